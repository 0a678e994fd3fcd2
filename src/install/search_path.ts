/** The `PATH` of a run's commands. */
import type { Env } from "../system/process.ts";
import { windowsFolderTest } from "./windows_folders.ts";

/** Where tools put themselves. They go after the user's own folders, so that they hide nothing there. */
const TOOL_FOLDERS = [
  "~/.local/bin",
  "~/bin",
  "~/.cargo/bin",
  "~/go/bin",
  "/opt/homebrew/bin",
  "/home/linuxbrew/.linuxbrew/bin",
];

export class SearchPath {
  #folders: readonly string[];
  /** The tool folders that neither the user nor a module has put on `PATH`. */
  readonly #unasked: Set<string>;
  readonly #isWindows: (folder: string) => boolean;

  constructor(env: Env, private readonly home: string) {
    const prefixes = [env.CARGO_HOME, env.NPM_CONFIG_PREFIX, env.npm_config_prefix];
    const toolFolders = this.#expand([
      ...TOOL_FOLDERS,
      ...prefixes.flatMap((prefix) => prefix ? `${prefix}/bin` : []),
    ]);
    const users = env.PATH?.split(":") ?? [];
    this.#folders = [...users, ...toolFolders];
    this.#unasked = new Set(toolFolders).difference(new Set(users));
    const isOnWindowsDrive = windowsFolderTest(env);
    // The home itself may be on such a drive.
    this.#isWindows = (folder) => isOnWindowsDrive(folder) && !toolFolders.includes(folder);
  }

  #expand(folders: readonly string[]): string[] {
    return folders.map((folder) => folder.replace(/^~(?=\/)/, () => this.home));
  }

  /** With `hadToolFolders`, these are the `PATH` of a module that was given those. */
  addFirst(folders: readonly string[], { hadToolFolders }: { hadToolFolders: boolean }): void {
    const added = this.#expand(folders);
    this.#folders = [...added, ...this.#folders];
    if (!hadToolFolders) added.forEach((folder) => this.#unasked.delete(folder));
  }

  /** For the zsh tool's modules, which look at `PATH` to tell the user what to add to it. */
  withoutToolFolders(): Env {
    return {
      PATH: joined(this.#whole().split(":").filter((folder) => !this.#unasked.has(folder))),
      DOTFILER_TOOL_PATH: joined([...this.#unasked]),
    };
  }

  #ownFolders(): string[] {
    return this.#folders.filter((folder) => !this.#isWindows(folder));
  }

  /** Without a last slash, which shells differ in keeping when they say where a program is. */
  #windowsFolders(): string[] {
    return this.#folders.filter(this.#isWindows).map((folder) => folder.replace(/\/+$/, ""));
  }

  /** Windows' folders go last, so that a module can still call their programs and they hide none of Linux's. */
  #whole(): string {
    return joined([...this.#ownFolders(), ...this.#windowsFolders()]);
  }

  /** Where to look for these programs. Windows' folders count only for a name such as `clip.exe`. */
  toFind(programs: readonly string[]): string {
    return programs.some((program) => program.endsWith(".exe")) ? this.#whole() : joined(this.#ownFolders());
  }

  /** `PATH`, and what `command_exists` needs to tell Windows' programs. */
  variables(): Env {
    return { PATH: this.#whole(), DOTFILER_WINDOWS_PATH: joined(this.#windowsFolders()) };
  }
}

function joined(folders: readonly string[]): string {
  return [...new Set(folders)].join(":");
}
