/** Where a module's commands run: their environment, their log, sudo, and Ctrl-C. */
import { utf8, writeAll } from "../system/bytes.ts";
import { makePrivateFolder } from "../system/durable.ts";
import { Failure, failure } from "../system/errors.ts";
import { which } from "../system/machine.ts";
import { parent, type Path } from "../system/path.ts";
import { attach, capture, type Env, type Finished, spawn } from "../system/process.ts";
import { handleSignals } from "../system/signals.ts";
import { shellQuote } from "../system/words.ts";
import { Interrupted, type Ran } from "./failures.ts";
import type { Argv, Probe } from "./managers/manager.ts";
import { SearchPath } from "./search_path.ts";

export interface CommandRunnerOptions {
  readonly home: Path;
  readonly env: Env;
  /** Whether there is a terminal at which sudo can ask. */
  readonly interactive: boolean;
  /** Gets the output of modules; with `verbose`, that of package managers too. */
  readonly show: (chunk: Uint8Array, stream: "stdout" | "stderr") => void;
  readonly verbose: boolean;
}

const KEPT_OUTPUT = 64 * 1024;
const SUDO_REFRESH_MS = 60_000;
/** How long to go on reading after a command ends: a daemon that it started may hold the pipes for ever. */
const DRAIN_MS = 300;

/** Some managers can be set to colour even what they print to a pipe. */
function withoutColour(text: string): string {
  // deno-lint-ignore no-control-regex
  return text.replace(/\x1b\[[\d;]*m/g, "");
}

export class CommandRunner implements Probe {
  readonly env: Record<string, string>;
  readonly home: Path;
  /** How many commands have run. While it stands still, what is installed has not changed. */
  commandsRun = 0;
  readonly #path: SearchPath;
  #logPath?: Path;
  #log?: Deno.FsFile;
  #running?: Deno.ChildProcess;
  #interrupted = false;
  /** Whether sudo has the password. Homebrew makes it forget, and any command of a module's may call Homebrew. */
  #sudoIsReady = false;
  #sudoTimer?: ReturnType<typeof setInterval>;
  readonly #cleanUp = new DisposableStack();

  constructor(private readonly options: CommandRunnerOptions) {
    this.home = options.home;
    this.env = { ...options.env, HOME: options.home };
    this.#path = new SearchPath(this.env, options.home);
    Object.assign(this.env, this.#path.variables());
  }

  /** Puts folders at the start of `PATH`. */
  addToPath(folders: readonly string[], { hadToolFolders = false } = {}): void {
    this.#path.addFirst(folders, { hadToolFolders });
    Object.assign(this.env, this.#path.variables());
  }

  withoutToolFolders(): Env {
    return this.#path.withoutToolFolders();
  }

  pathToFind(programs: readonly string[]): string {
    return this.#path.toFind(programs);
  }

  #find(program: string): Path | undefined {
    return which(program, this.pathToFind([program]));
  }

  has(program: string): boolean {
    return this.#find(program) !== undefined;
  }

  #locate(program: string): Path {
    const found = this.#find(program);
    if (found) return found;
    throw new Failure(`${program} is not installed`, `install ${program} in an earlier module`);
  }

  /** In English, since its output is parsed. */
  ask = async ([program, ...args]: Argv): Promise<Finished> => {
    // A guard, which runs in sh, may call brew.
    if (program === "brew" || program === "sh") this.#sudoIsReady = false;
    const finished = await capture(this.#locate(program!), args, { env: { ...this.env, LC_ALL: "C" } });
    return { ...finished, stdout: withoutColour(finished.stdout), stderr: withoutColour(finished.stderr) };
  };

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
    this.#cleanUp.use(handleSignals((signal) => {
      this.#interrupted = true;
      try {
        this.#running?.kill(signal);
      } catch {
        // It has ended already, or is sudo's and has had the signal from the terminal.
      }
    }));
  }

  checkInterrupt(): void {
    if (this.#interrupted) throw new Interrupted();
  }

  /** Asks for the password if sudo lacks it, and keeps sudo from forgetting it during a long install. */
  async #becomeRoot(what: string): Promise<Argv> {
    if (Deno.uid() === 0) return [];
    const { interactive } = this.options;
    if (!this.has("sudo")) {
      throw new Failure(
        `${what} needs root, and there is no sudo`,
        "run this as root, or have sudo installed",
      );
    }
    if (!this.#sudoIsReady) {
      const allowed = (await this.ask(["sudo", "-n", "true"])).ok ||
        (interactive && await attach(this.#locate("sudo"), ["-v"]) === 0);
      this.checkInterrupt();
      if (!allowed) {
        throw new Failure(
          `${what} needs root, and sudo ${interactive ? "refused" : "wants a password"}`,
          "run this at a terminal, as a user who may use sudo",
        );
      }
      this.#sudoIsReady = true;
      this.#sudoTimer ??= setInterval(
        () => this.ask(["sudo", "-n", "true"]).catch(() => {}),
        SUDO_REFRESH_MS,
      );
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
    if (!options.root || options.shown) this.#sudoIsReady = false;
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
    return { code, output: withoutColour(output) };
  }

  [Symbol.dispose](): void {
    clearInterval(this.#sudoTimer);
    this.#log?.close();
    this.#cleanUp.dispose();
  }
}
