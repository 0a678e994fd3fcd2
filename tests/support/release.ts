// Portable releases, a server for them on loopback, and a machine with next to nothing on it.
import { assertEquals } from "@std/assert";
import { digestOf } from "../../src/system/bytes.ts";
import { VERSION } from "../../src/system/self.ts";
import { finished, link, Machine, PROJECT, put } from "./machine.ts";

export const PLATFORM = `${Deno.build.os === "darwin" ? "macos" : "linux"}-${
  Deno.build.arch === "aarch64" ? "arm64" : "x64"
}`;
export const nameOf = (version = VERSION, platform = PLATFORM) => `dotfiler-${version}-${platform}`;

/** Runs `deno task release` as the caller would, whose settings name npm's registry. */
export function runRelease(m, ...args) {
  // The fastest compression takes a third of the time.
  const env = { ...Deno.env.toObject(), GZIP: "-1" };
  return m.exec(Deno.execPath(), ["task", "--quiet", "release", ...args], { cwd: PROJECT, env });
}

let builder;

/** The folder of a real release for this platform, with no address in it. It is built once. */
export function builtRelease() {
  if (builder === undefined) {
    builder = new Machine(Deno.realPathSync(Deno.makeTempDirSync({ prefix: "dotfiler-release-" })));
    addEventListener("unload", () => Deno.removeSync(builder.root, { recursive: true }));
    const { code, err } = runRelease(builder, "--portable", "--output", builder.at("built"), PLATFORM);
    assertEquals(code, 0, err);
    builder.sh(`tar -xzf built/${nameOf()}.tar.gz`);
  }
  return builder.at("built");
}

/**
 * The folder of that release under another version. Its Deno is a link, which makes it quick to install.
 * `change` is a shell script that is run in its bundle first.
 */
export function lightRelease(version = VERSION, change = "") {
  const [built, name] = [builtRelease(), nameOf(version)];
  const folder = builder.at(`light-${version}`);
  if (builder.has(`light-${version}`)) return folder;
  const bundle = `${folder}/${name}/libexec/dotfiler`;
  builder.sh(`mkdir -p '${folder}/${name}'; cp '${built}/get.sh' '${folder}'
    tar -cf - --exclude deno -C ${nameOf()} . | tar -xf - -C '${folder}/${name}'`);
  put(bundle, { deno: link(Deno.execPath()) });
  for (const { name } of [...Deno.readDirSync(bundle)].filter(({ name }) => name.endsWith(".js"))) {
    const text = Deno.readTextFileSync(`${bundle}/${name}`);
    Deno.writeTextFileSync(`${bundle}/${name}`, text.replaceAll(`"${VERSION}"`, `"${version}"`));
  }
  builder.sh(change, { cwd: bundle });
  builder.sh(`tar -czf ${name}.tar.gz ${name}`, { cwd: folder });
  put(folder, { SHA256SUMS: `${digestOf({ file: `${folder}/${name}.tar.gz` })}  ${name}.tar.gz\n` });
  return folder;
}

/** Serves `server.folder`. `server.archive(bytes)`, if set, gives the answer to a request for an archive. */
export function serve(folder) {
  const stop = new AbortController();
  const options = { hostname: "127.0.0.1", port: 0, signal: stop.signal, onListen() {} };
  const http = Deno.serve(options, ({ url }) => {
    const name = new URL(url).pathname.slice(1);
    server.requests.push(name);
    if (![...Deno.readDirSync(server.folder)].some((entry) => entry.name === name)) {
      return new Response(null, { status: 404 });
    }
    const bytes = Deno.readFileSync(`${server.folder}/${name}`);
    return server.archive && name.endsWith(".tar.gz") ? server.archive(bytes) : new Response(bytes);
  });
  const server = {
    folder,
    url: `http://127.0.0.1:${http.addr.port}`,
    requests: [],
    archive: undefined,
    async [Symbol.asyncDispose]() {
      stop.abort();
      await http.finished;
    },
  };
  return server;
}

/** Runs a shell script without blocking the server, and with no terminal. */
export async function shell(m, script, env = {}) {
  return finished(await m.command("/bin/sh", ["-c", script], { env, detached: true }).spawn().output());
}

/** Pipes the server's get.sh to a shell, after the commands in `first`. */
export function getSh(m, { folder, url }, { first = ":", args = "", env = {} } = {}) {
  return shell(m, `${first}; cat '${folder}/get.sh' | /bin/sh -s -- ${args}`, {
    DOTFILER_RELEASE_URL: url,
    ...env,
  });
}

/** The start of a command that sees only busybox, git, their libraries and those of Deno, and the machine's folder. */
export function bareMachine(m) {
  const [busybox, git] = m.sh("command -v busybox; command -v git").trim().split("\n");
  const helpers = m.sh("git --exec-path").trim();
  const libraries = new Set(m.sh(`ldd '${git}' '${Deno.execPath()}'`).match(/\/\S+(?= \(0x)/g));
  const applets = m.sh("busybox --list").trim().split("\n").filter((name) => name !== "busybox");
  return [
    "bwrap",
    ...[...libraries, helpers].flatMap((path) => ["--ro-bind", path, path]),
    ...["--ro-bind", busybox, "/bin/busybox", "--ro-bind", git, "/usr/bin/git"],
    ...applets.flatMap((name) => ["--symlink", "busybox", `/bin/${name}`]),
    ...["--dev", "/dev", "--proc", "/proc", "--bind", m.root, m.root, "--setenv", "PATH", "/bin:/usr/bin"],
  ];
}
