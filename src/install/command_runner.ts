/** Where a module's commands run: their environment, their log, sudo, and Ctrl-C. */
import { utf8, writeAll } from "../system/bytes.ts";
import { makePrivateFolder } from "../system/durable.ts";
import { Failure, failure } from "../system/errors.ts";
import { which } from "../system/machine.ts";
import { parent, type Path } from "../system/path.ts";
import { attach, capture, type Env, type Finished, spawn } from "../system/process.ts";
import { shellQuote } from "../system/words.ts";
import { Interrupted, type Ran } from "./failures.ts";
import type { Argv, Probe } from "./managers/manager.ts";

export interface CommandRunnerOptions {
  readonly home: Path;
  readonly env: Env;
  /** Whether there is a terminal at which sudo can ask. */
  readonly interactive: boolean;
  /** Gets the output of modules; with `verbose`, that of package managers too. */
  readonly show: (chunk: Uint8Array, stream: "stdout" | "stderr") => void;
  readonly verbose: boolean;
}

/** Where tools put themselves. They go last, so that nothing on the user's own `PATH` is hidden. */
const TOOL_FOLDERS = [
  "~/.local/bin",
  "~/bin",
  "~/.cargo/bin",
  "~/go/bin",
  "/opt/homebrew/bin",
  "/home/linuxbrew/.linuxbrew/bin",
];

const KEPT_OUTPUT = 64 * 1024;
const SUDO_REFRESH_MS = 60_000;
/** How long to go on reading after a command ends: a daemon that it started may hold the pipes for ever. */
const DRAIN_MS = 300;

export class CommandRunner implements Probe {
  readonly env: Record<string, string>;
  readonly home: Path;
  /** How many commands have run. While it stands still, what is installed has not changed. */
  commandsRun = 0;
  #logPath?: Path;
  #log?: Deno.FsFile;
  #running?: Deno.ChildProcess;
  #interrupted = false;
  #sudoTimer?: ReturnType<typeof setInterval>;
  readonly #cleanUp = new DisposableStack();

  constructor(private readonly options: CommandRunnerOptions) {
    this.home = options.home;
    this.env = { ...options.env, HOME: options.home };
    const prefixes = [this.env.CARGO_HOME, this.env.NPM_CONFIG_PREFIX, this.env.npm_config_prefix];
    this.addToPath([...TOOL_FOLDERS, ...prefixes.flatMap((prefix) => prefix ? `${prefix}/bin` : [])]);
  }

  addToPath(folders: readonly string[], where: "first" | "last" = "last"): void {
    const [old, added] = [
      this.env.PATH?.split(":") ?? [],
      folders.map((folder) => folder.replace(/^~(?=\/)/, () => this.home)),
    ];
    this.env.PATH = [...new Set(where === "first" ? [...added, ...old] : [...old, ...added])].join(":");
  }

  has(program: string): boolean {
    return which(program, this.env.PATH) !== undefined;
  }

  #locate(program: string): Path {
    const found = which(program, this.env.PATH);
    if (found) return found;
    throw new Failure(`${program} is not installed`, `install ${program} in an earlier module`);
  }

  /** In English, since its output is parsed. */
  ask = ([program, ...args]: Argv): Promise<Finished> =>
    capture(this.#locate(program!), args, { env: { ...this.env, LC_ALL: "C" } });

  /** Starts a new log, which is made when there is something to put in it. */
  useLog(path: Path): void {
    this.#log?.close();
    [this.#log, this.#logPath] = [undefined, path];
  }

  /** The log, if the current module has one. */
  get log(): Path | undefined {
    return this.#log && this.#logPath;
  }

  #write(bytes: Uint8Array): void {
    if (this.#logPath === undefined) return;
    try {
      if (!this.#log) makePrivateFolder(parent(this.#logPath), parent(parent(parent(this.#logPath))));
      writeAll(
        this.#log ??= Deno.openSync(this.#logPath, {
          write: true,
          create: true,
          truncate: true,
          mode: 0o600,
        }),
        bytes,
      );
    } catch (error) {
      throw failure(`write ${this.#logPath}`, error);
    }
  }

  /** From the first command on, a signal stops the run at that command instead of ending us without a word. */
  #catchSignals(): void {
    for (const signal of ["SIGINT", "SIGTERM"] as const) {
      const listener = (): void => {
        this.#interrupted = true;
        try {
          this.#running?.kill(signal);
        } catch {
          // It has ended already, or is sudo's and has had the signal from the terminal.
        }
      };
      Deno.addSignalListener(signal, listener);
      this.#cleanUp.defer(() => Deno.removeSignalListener(signal, listener));
    }
  }

  checkInterrupt(): void {
    if (this.#interrupted) throw new Interrupted();
  }

  /** Asks for the password once, and keeps sudo from asking again during a long install. */
  async #becomeRoot(what: string): Promise<Argv> {
    if (Deno.uid() === 0) return [];
    const { interactive } = this.options;
    if (!this.has("sudo")) {
      throw new Failure(
        `${what} needs root, and there is no sudo`,
        "run this as root, or have sudo installed",
      );
    }
    if (this.#sudoTimer === undefined) {
      const allowed = (await this.ask(["sudo", "-n", "true"])).ok ||
        (interactive && await attach(this.#locate("sudo"), ["-v"]) === 0);
      this.checkInterrupt();
      if (!allowed) {
        throw new Failure(
          `${what} needs root, and sudo ${interactive ? "refused" : "wants a password"}`,
          "run this at a terminal, as a user who may use sudo",
        );
      }
      this.#sudoTimer = setInterval(() => this.ask(["sudo", "-n", "true"]).catch(() => {}), SUDO_REFRESH_MS);
    }
    return interactive ? ["sudo"] : ["sudo", "-n"];
  }

  /** Runs a command into the log. A module's own command is `shown`, and may read the terminal. */
  async run(
    argv: Argv,
    options: { root?: string; shown?: boolean; env?: Env; label?: string } = {},
  ): Promise<Ran> {
    if (this.commandsRun++ === 0) this.#catchSignals();
    this.checkInterrupt();
    const [program, ...args] = [...options.root ? await this.#becomeRoot(options.root) : [], ...argv];
    this.#write(utf8(`$ ${options.label ?? [program!, ...args].map(shellQuote).join(" ")}\n`));
    const streams = { stdin: options.shown ? "inherit" : "null", stdout: "piped", stderr: "piped" } as const;
    const running = this.#running = spawn(this.#locate(program!), {
      args,
      env: { ...this.env, ...options.env },
      cwd: this.home,
      ...streams,
    });

    let output = "";
    const stop = new AbortController();
    const copies = Promise.allSettled(
      (["stdout", "stderr"] as const).map((stream) =>
        running[stream].pipeTo(
          new WritableStream({
            write: (chunk) => {
              this.#write(chunk);
              output = (output + new TextDecoder().decode(chunk)).slice(-KEPT_OUTPUT);
              if (options.shown || this.options.verbose) this.options.show(chunk, stream);
            },
          }),
          { signal: stop.signal },
        )
      ),
    );
    const { code, signal } = await running.status;
    const timer = setTimeout(() => stop.abort(), DRAIN_MS);
    await copies;
    clearTimeout(timer);
    this.#running = undefined;
    if (signal === "SIGINT") this.#interrupted = true;
    this.checkInterrupt();
    return { code, output };
  }

  [Symbol.dispose](): void {
    clearInterval(this.#sudoTimer);
    this.#log?.close();
    this.#cleanUp.dispose();
  }
}
