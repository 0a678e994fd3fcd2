// A machine for one test: a temporary home, with real files, real git and the real program.
import { assert, assertEquals } from "@std/assert";

export const PROJECT = Deno.realPathSync(new URL("../..", import.meta.url));
export const BIN = Deno.env.get("DOTFILER_BIN") ?? `${PROJECT}/dotfiler`;

const decoder = new TextDecoder();
const dirname = (path) => path.slice(0, path.lastIndexOf("/"));

export const link = (to) => ({ link: to });
export const file = (text, mode) => ({ text, mode });
export const folder = (mode = 0o755) => ({ folder: mode });

/** Writes a tree: each value is text, bytes, `file`, `link` or `folder`. What is at a path is replaced. */
export function put(top, tree) {
  for (const [name, value] of Object.entries(tree)) {
    const path = `${top}/${name}`;
    Deno.mkdirSync(dirname(path), { recursive: true });
    if (value.folder !== undefined) {
      Deno.mkdirSync(path, { recursive: true });
      Deno.chmodSync(path, value.folder);
      continue;
    }
    if (exists(path)) Deno.removeSync(path);
    if (typeof value.link === "string") Deno.symlinkSync(value.link, path);
    else {
      const data = value.text ?? value;
      Deno.writeFileSync(path, typeof data === "string" ? new TextEncoder().encode(data) : data);
      Deno.chmodSync(path, value.mode ?? 0o644);
    }
  }
}

export function exists(path) {
  try {
    return !!Deno.lstatSync(path);
  } catch {
    return false;
  }
}

export const modeOf = (path) => Deno.statSync(path).mode & 0o777;

/** Every path below `top` with its kind, mode and bytes. `.git` is left out. */
export function snapshot(top, skip = (_path) => false) {
  const seen = {};
  const visit = (prefix) => {
    for (const { name } of Deno.readDirSync(`${top}/${prefix}`)) {
      const [relative, path] = [prefix + name, `${top}/${prefix}${name}`];
      if (name === ".git" || skip(path) || !exists(path)) continue;
      const info = Deno.lstatSync(path);
      const mode = (info.mode & 0o7777).toString(8);
      if (info.isSymlink) seen[relative] = `link ${Deno.readLinkSync(path)}`;
      else if (info.isFile) {
        seen[relative] = `file ${mode} ${new TextDecoder("latin1").decode(Deno.readFileSync(path))}`;
      } else seen[relative] = `${info.isDirectory ? "folder" : "special"} ${mode}`;
      if (info.isDirectory) visit(`${relative}/`);
    }
  };
  if (exists(top)) visit("");
  return seen;
}

export function finished({ code, signal, stdout, stderr }) {
  const [out, err] = [decoder.decode(stdout), decoder.decode(stderr)];
  return { code, signal, out, err, lines: out.split("\n").slice(0, -1) };
}

export class Machine {
  /** dotfiler's own folders are outside the home, so that a snapshot of the home is exact. */
  constructor(root) {
    this.root = root;
    this.home = `${root}/home`;
    this.repo = `${this.home}/.dotfiles`;
    this.state = `${root}/state`;
    Deno.mkdirSync(this.home, { recursive: true });
    put(root, {
      gitconfig:
        '[user]\nname = Test\nemail = test@example.com\n[init]\ndefaultBranch = main\n[protocol "file"]\nallow = always\n',
      tmp: folder(),
    });
    this.env = {
      HOME: this.home,
      PATH: Deno.env.get("PATH"),
      LANG: "C.UTF-8",
      TERM: "xterm",
      TMPDIR: `${root}/tmp`,
      XDG_STATE_HOME: this.state,
      XDG_DATA_HOME: `${root}/data`,
      XDG_CACHE_HOME: `${root}/cache`,
      GIT_CONFIG_GLOBAL: `${root}/gitconfig`,
      GIT_CONFIG_NOSYSTEM: "1",
      // No test may reach a server that is not its own.
      GIT_ALLOW_PROTOCOL: "file",
      DOTFILER_UPDATE_CHECK_SELF: "false",
    };
  }

  command(program, args, { env = {}, cwd = this.home, ...streams } = {}) {
    const whole = Object.fromEntries(
      Object.entries({ ...this.env, ...env }).filter(([, value]) => value !== undefined),
    );
    return new Deno.Command(program, {
      args,
      cwd,
      env: whole,
      clearEnv: true,
      stdin: "null",
      stdout: "piped",
      stderr: "piped",
      ...streams,
    });
  }

  exec(program, args, options) {
    return finished(this.command(program, args, options).outputSync());
  }

  /** Runs dotfiler. The last argument may be `{ env, cwd }`. */
  run(...args) {
    const options = typeof args.at(-1) === "object" ? args.pop() : {};
    return this.exec(BIN, args, options);
  }

  /** Like `run`, without blocking: for commands side by side, or beside a server in this process. */
  async start(...args) {
    const options = typeof args.at(-1) === "object" ? args.pop() : {};
    return finished(await this.command(BIN, args, options).output());
  }

  /** Runs dotfiler without root's power to ignore file modes. */
  runUnprivileged(...args) {
    return this.execUnprivileged(BIN, args);
  }

  execUnprivileged(program, args) {
    if (Deno.uid() !== 0) return this.exec(program, args);
    return this.exec("setpriv", ["--bounding-set=-dac_override,-dac_read_search,-fowner", program, ...args]);
  }

  /** Runs dotfiler with a user id that is not 0. */
  asUser(unshare, ...args) {
    return Deno.uid() === 0 ? this.exec(unshare, ["--map-user=1000", BIN, ...args]) : this.run(...args);
  }

  ok(...args) {
    const result = this.run(...args);
    assertEquals(result.code, 0, `dotfiler ${args.join(" ")}\n${result.out}${result.err}`);
    return result;
  }

  /** Expects a worded refusal that changes nothing. */
  refuses(args, message, code = 1) {
    const before = this.snapshot();
    const result = this.run(...args);
    assertEquals(result.code, code, result.out + result.err);
    assert(message.test(result.err), `${message} is not in: ${result.err}`);
    assert(/^error: /m.test(result.err) && /^hint: /m.test(result.err), result.err);
    assert(!/^\s+at /m.test(result.err), result.err);
    assertEquals(this.snapshot(), before);
    return result;
  }

  json(...args) {
    return JSON.parse(this.ok(...args, "--json").out);
  }

  /** The state of every path, by its name in the home. */
  states(...args) {
    const { entries } = this.json("status", "--all", ...args);
    return Object.fromEntries(entries.map(({ path, state }) => [path.replace(`${this.home}/`, ""), state]));
  }

  git(...args) {
    const result = this.exec("git", ["-C", this.repo, ...args]);
    assertEquals(result.code, 0, result.err);
    return result.out.trim();
  }

  sh(script, options) {
    const result = this.exec("sh", ["-ec", script], options);
    assertEquals(result.code, 0, result.err);
    return result.out;
  }

  /** Makes the repo, with these files committed. */
  withRepo(tree = {}) {
    Deno.mkdirSync(this.repo, { recursive: true });
    this.git("init", "-q");
    return this.commit(tree);
  }

  commit(tree = {}, subject = "Change") {
    put(this.repo, tree);
    this.git("add", "-A");
    this.git("commit", "-q", "--allow-empty", "-m", subject);
    return this;
  }

  put(tree) {
    put(this.home, tree);
    return this;
  }

  /** Writes into a file of the home where it lives, through any link. */
  edit(name, text) {
    Deno.writeFileSync(this.at(name), typeof text === "string" ? new TextEncoder().encode(text) : text);
    return this;
  }

  /** Runs a shell script in the repo. */
  inRepo(script) {
    return this.sh(script, { cwd: this.repo });
  }

  at(name) {
    return `${this.home}/${name}`;
  }

  read(name) {
    return Deno.readTextFileSync(this.at(name));
  }

  has(name) {
    return exists(this.at(name));
  }

  /** Where a link in the home points; undefined if it is not a link. */
  linkOf(name) {
    return this.has(name) && Deno.lstatSync(this.at(name)).isSymlink
      ? Deno.readLinkSync(this.at(name))
      : undefined;
  }

  assertLinked(name, source = name) {
    assertEquals(this.linkOf(name), `${this.repo}/${source}`);
  }

  /** The home, the repo and git's index. */
  snapshot() {
    const index = exists(`${this.repo}/.git`) ? this.git("ls-files", "--stage") : "";
    return { home: snapshot(this.home, (path) => path === this.repo), repo: snapshot(this.repo), index };
  }

  /** The folder of this home's record, journal and backups. */
  get store() {
    return `${this.state}/dotfiler/${[...Deno.readDirSync(`${this.state}/dotfiler`)][0].name}`;
  }

  /** Another machine, which is cleaned up with this one. */
  other(name = "other") {
    return new Machine(`${this.root}/${name}`);
  }

  /** Gives the repo a bare remote, pushes to it, and returns its path. */
  publish() {
    const remote = `${this.root}/remote.git`;
    this.git("init", "-q", "--bare", remote);
    this.git("remote", "add", "origin", remote);
    this.git("push", "-q", "-u", "origin", "HEAD");
    return remote;
  }
}

export async function withMachine(body) {
  const root = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "dotfiler-test-" }));
  try {
    return await body(new Machine(root));
  } finally {
    new Deno.Command("chmod", { args: ["-R", "u+rwx", root] }).outputSync();
    Deno.removeSync(root, { recursive: true });
  }
}

const onPath = (program) => Deno.env.get("PATH").split(":").some((folder) => exists(`${folder}/${program}`));
const CONDITIONS = {
  root: () => Deno.uid() === 0,
  "only in CI": () => !!Deno.env.get("CI"),
  "/dev/shm": () => exists("/dev/shm"),
  sprig: () => exists("/usr/share/gocode/src/github.com/Masterminds/sprig"),
};

/** A test on a fresh machine. `needs` names programs or conditions; without one it is skipped, and that is logged. */
export function test(name, ...rest) {
  const [body, needs = []] = rest.reverse();
  const missing = needs.filter((need) => !(CONDITIONS[need]?.() ?? onPath(need)));
  const log = Deno.env.get("DOTFILER_TEST_SKIPS");
  if (missing.length > 0 && log) {
    Deno.writeTextFileSync(log, `${name}: needs ${missing.join(", ")}\n`, { append: true });
  }
  Deno.test({ name, ignore: missing.length > 0, fn: () => withMachine(body) });
}
