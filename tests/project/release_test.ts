// `deno task release`, get.sh, and update-self on what it installs. They are in one file to share one built release.
import { assert, assertEquals, assertMatch, assertRejects, assertStringIncludes } from "@std/assert";
import { newerRelease } from "../../src/sync/update_release.ts";
import { Failure } from "../../src/system/errors.ts";
import { VERSION } from "../../src/system/self.ts";
import { shellQuote } from "../../src/system/words.ts";
import { file, link, modeOf, PROJECT, put, snapshot, test } from "../support/machine.ts";
import {
  bareMachine,
  builtRelease,
  getSh,
  lightRelease,
  nameOf,
  PLATFORM,
  runRelease,
  serve,
  shell,
} from "../support/release.ts";
import { Terminal, until } from "../support/terminal.ts";
import { becomeUser, USER } from "../support/user.ts";

const PROGRAM = ".local/bin/dotfiler";
const TOP = ".local/lib/dotfiler";
const NEWER = ["98.0.0", "99.0.0-rc.1", "99.0.0"];

const dotfiler = (m, args, env) => shell(m, `exec ~/${PROGRAM} ${args}`, env);
const versionOn = (m) => m.exec(m.at(PROGRAM), ["--version"]).out.replace("dotfiler ", "").trim();
const namesIn = (folder) => [...Deno.readDirSync(folder)].map(({ name }) => name).sort();
const versionsKept = (m) =>
  namesIn(m.at(TOP)).filter((name) => name !== "current").map((name) => name.split("_")[1]);
const installedFiles = (m) => snapshot(m.home, (path) => path.endsWith("/cache"));

async function succeeds(running) {
  const result = await running;
  assertEquals(result.code, 0, result.err);
  return result;
}

function assertRefused({ code, err }, message) {
  assertEquals(code, 1, err);
  assertMatch(err, message);
  assertMatch(err, /^error: .*\nhint: /ms);
}

/** Installs this version, and returns the server that it came from. */
async function installed(m) {
  const server = serve(lightRelease());
  await succeeds(getSh(m, server));
  server.requests.length = 0;
  return server;
}

/** Sends half of the archive, and then leaves the rest to `afterwards`. */
const half = (afterwards) => (bytes) =>
  new Response(
    new ReadableStream({
      start: (stream) => stream.enqueue(bytes.slice(0, bytes.length / 2)),
      pull: afterwards,
    }),
    { headers: { "content-length": `${bytes.length}` } },
  );

const BAD_ARCHIVES = [
  [(bytes) => new Response(bytes.with(5000, bytes[5000] ^ 1)), /does not match its SHA-256/],
  [(bytes) => new Response(bytes.slice(0, -1)), /does not match its SHA-256/],
  [half((stream) => stream.close()), /cannot download .*\.tar\.gz/],
  [() => new Response(null, { status: 503 }), /cannot download .*\.tar\.gz/],
];
const brokenRelease = () => lightRelease("97.0.0", "rm main.js");

test("a release holds an archive, get.sh and their sums", ["shasum"], (m) => {
  const cwd = builtRelease();
  assertEquals(namesIn(cwd), ["SHA256SUMS", `${nameOf()}.tar.gz`, "get.sh"]);
  assertEquals(m.sh("shasum -a 256 -c SHA256SUMS", { cwd }), `${nameOf()}.tar.gz: OK\nget.sh: OK\n`);
});

test("release refuses bad arguments before it writes anything", (m) => {
  const cases = [
    [["windows"], /no platform "windows"\nhint: there are linux-x64/],
    [["--portabel"], /unknown flag "portabel"/],
    [["--url", "nowhere"], /--url needs an address/],
  ];
  for (const [args, message] of cases) {
    const { code, err } = runRelease(m, "--output", m.at("out"), ...args);
    assertEquals([code, m.has("out")], [2, false]);
    assertMatch(err, message);
  }
});

test(
  "one line takes a machine with only busybox and git to a linked home, and asks at the terminal",
  ["only in CI", "bwrap", "busybox", "tmux"],
  async (m) => {
    await using server = serve(m.at("../release"));
    await succeeds(
      runRelease(m, "--portable", "--url", `${server.url}/`, "--output", server.folder, PLATFORM),
    );
    const bare = m.other("a bare machine").put({ ".b": "mine\n" });
    const remote = bare.other("origin").withRepo({ ".a": "a\n", ".b": "b\n" }).publish();
    const line = `wget -qO- ${server.url}/get.sh | sh -s -- init ${shellQuote(remote)}`;
    const command = [...bareMachine(bare), "sh", "-c", `test ! -e '${PROJECT}' && ${line}`];
    put(m.root, { "run": `${command.map(shellQuote).join(" ")}; echo "[exit $?]"; exec sh` });
    using terminal = new Terminal(bare, ["sh", `${m.root}/run`]);
    await terminal.sees("Choose [");
    terminal.enter("r");
    await terminal.sees("[exit 0]");
    bare.assertLinked(".a");
    bare.assertLinked(".b");
  },
);

test("the arm64 archive unpacks the starter", ["only in CI", "npm", "qemu-aarch64-static"], async (m) => {
  await succeeds(runRelease(m, "--portable", "--output", m.root, "linux-arm64"));
  const name = nameOf(VERSION, "linux-arm64");
  m.sh(`tar -xzf ${name}.tar.gz; mv ${name}/libexec/dotfiler/deno .`, { cwd: m.root });
  // The kernel may not know to hand it to qemu.
  const emulated = `#!/bin/sh\nexec qemu-aarch64-static -L /usr/aarch64-linux-gnu '${m.root}/deno' "$@"`;
  put(m.root, { [`${name}/libexec/dotfiler/deno`]: file(emulated, 0o755) });
  m.sh(`cp -R '${PROJECT}/examples/starter' .dotfiles; ../${name}/bin/dotfiler setup -u`);
  assertEquals(modeOf(m.at(".ssh/config")), 0o600);
  m.ok("status", "--check");
});

test("get.sh installs the program, its manual and its completions, and a second run changes nothing", async (m) => {
  m = m.other("with a space");
  await using server = serve(lightRelease());
  const first = await succeeds(getSh(m, server, { args: "--version" }));
  assertEquals(first.out, `dotfiler ${VERSION}\n`);
  assertMatch(first.err, /\.local\/bin is not on PATH\nhint: .*export PATH=/);
  for (
    const [path, source] of [["man/man1", "man/dotfiler.1"], ["zsh/site-functions", "completions/_dotfiler"]]
  ) {
    const name = source.split("/")[1];
    assertEquals(m.read(`.local/share/${path}/${name}`), Deno.readTextFileSync(`${PROJECT}/${source}`));
  }

  const before = installedFiles(m);
  server.requests.length = 0;
  const second = await succeeds(getSh(m, server, { env: { PATH: `${m.at(".local/bin")}:${m.env.PATH}` } }));
  assertEquals(second.err, `dotfiler ${VERSION} is already installed.\n`);
  assertEquals([installedFiles(m), server.requests], [before, ["SHA256SUMS"]]);

  m.sh(`rm ${TOP}/current/libexec/dotfiler/main.js`);
  await succeeds(getSh(m, server));
  m.sh("mv ../home ../renamed");
  m.home = `${m.root}/renamed`;
  assertEquals(versionOn(m), VERSION);
});

for (
  const [downloader, hasher, umask] of [["curl", "shasum", "000"], ["wget", "openssl", "377"], [
    "wget",
    "sha256sum",
    "077",
  ]]
) {
  test(
    `get.sh works with ${downloader} and ${hasher}, under umask ${umask}`,
    [downloader, hasher],
    async (m) => {
      await using server = serve(lightRelease());
      const usual = "cat date grep gzip head id ln mkdir mv readlink rm rmdir sed sort sync tar tr uname";
      m.sh(
        `mkdir ../few; for tool in ${usual} ${downloader} ${hasher}; do ln -s "$(command -v $tool)" ../few; done`,
      );
      await succeeds(getSh(m, server, { first: `umask ${umask}`, env: { PATH: `${m.root}/few` } }));
      assertEquals(versionOn(m), VERSION);
      assertEquals(m.sh("find .local ! -type l \\( -perm -002 -o -perm -020 -o ! -perm -600 \\)"), "");
    },
  );
}

for (const sh of ["busybox sh", "bash --posix"]) {
  test(`get.sh replaces one version with another in ${sh}`, [sh.split(" ")[0]], async (m) => {
    await using server = serve(lightRelease());
    for (const version of NEWER.slice(1)) {
      server.folder = lightRelease(version);
      const script = `cat '${server.folder}/get.sh' | ${sh}`;
      const { err } = await succeeds(shell(m, script, { DOTFILER_RELEASE_URL: server.url }));
      assertEquals([versionOn(m), err.includes("the newer")], [version, false]);
    }
  });
}

test("a spoilt, cut or missing download, or a program that does not start, installs nothing", async (m) => {
  await using server = serve(lightRelease());
  const assertNothing = async (message) => {
    assertRefused(await getSh(m, server, { args: "--version" }), message);
    assertEquals([m.sh("find . ! -type d"), m.has(TOP)], ["", false]);
  };
  for (const [archive, message] of BAD_ARCHIVES) {
    server.archive = archive;
    await assertNothing(message);
  }
  Object.assign(server, { archive: undefined, folder: brokenRelease() });
  await assertNothing(/97\.0\.0 does not start on this machine.*dotfiler export/s);
  server.url += "/elsewhere";
  await assertNothing(/cannot download .*elsewhere\/SHA256SUMS/);
  server.url = "";
  await assertNothing(/does not know the address.*\nhint: .*DOTFILER_RELEASE_URL=/);
});

test("get.sh cut at any byte does nothing", ["dash"], async (m) => {
  await using server = serve(lightRelease());
  const size = Deno.statSync(`${server.folder}/get.sh`).size;
  // A shell for each cut would take a minute, so one shell reads them all. The last few go through a pipe too.
  put(m.root, {
    cut: `text=$(cat "$1"); cuts=0
      while [ -n "$text" ]; do
        text=\${text%?}; cuts=$((cuts + 1))
        [ $cuts -gt 50 ] || printf %s "$text" | sh
        command eval "$text"
      done
      echo $cuts`,
  });
  const env = { DOTFILER_RELEASE_URL: server.url };
  const { out } = await shell(m, `dash ../cut '${server.folder}/get.sh' 2>/dev/null`, env);
  assertEquals([out, server.requests, m.snapshot().home], [`${size}\n`, [], {}]);
});

test("on musl, an old glibc or another processor, get.sh says so and points to export", async (m) => {
  await using server = serve(lightRelease());
  const cases = [
    ["x86_64", "echo 'musl libc (x86_64)' >&2; exit 1", /has musl/],
    ["x86_64", "echo 'ldd (GNU libc) 2.17'", /glibc 2\.27 or newer, and this machine has 2\.17/],
    ["aarch64", "echo 'ldd (Debian GLIBC 2.9-1) 2.9'", /has 2\.9\n/],
    ["riscv64", "", /this is Linux riscv64/],
  ];
  for (const [processor, ldd, message] of cases) {
    put(m.root, {
      "bin/ldd": file(`#!/bin/sh\n${ldd}`, 0o755),
      "bin/uname": file(`#!/bin/sh\nif [ "$1" = -s ]; then echo Linux; else echo ${processor}; fi`, 0o755),
    });
    const result = await getSh(m, server, { env: { PATH: `${m.root}/bin:${m.env.PATH}` } });
    assertRefused(result, message);
    assertMatch(result.err, /^hint: .*dotfiler export/m);
  }
  assertEquals([server.requests, m.snapshot().home], [[], {}]);
});

test(
  "get.sh moves a user's own program only when told to, and leaves their other files",
  ["tmux"],
  async (m) => {
    await using server = serve(lightRelease());
    const manual = ".local/share/man/man1/dotfiler.1";
    m.put({ "elsewhere/dotfiler": "mine", ".local/bin": link("../elsewhere"), [manual]: "notes" });
    const before = m.snapshot();
    assertRefused(await getSh(m, server), /bin\/dotfiler is not from this installer/);
    assertEquals(m.snapshot(), before);

    const script = `cat '${server.folder}/get.sh' | sh; echo "[exit $?]"; exec sh`;
    using terminal = new Terminal(m, ["sh", "-c", script], { env: { DOTFILER_RELEASE_URL: server.url } });
    await terminal.sees("[y/N]");
    terminal.enter("y");
    await terminal.sees("[exit 0]");
    assertEquals([m.read(`${PROGRAM}.old`), m.read(manual), versionOn(m)], ["mine", "notes", VERSION]);
  },
);

test("what root installs in a user's home is the user's", ["root", "setpriv"], async (m) => {
  const root = becomeUser(m);
  await succeeds(getSh(root, { folder: lightRelease(), url: `file://${lightRelease()}` }));
  assertEquals([root.sh(`find . ! -user ${USER}`), versionOn(m)], ["", VERSION]);
});

test("the portable launcher needs no working folder, hands DENO_DIR back, and finds a cache", async (m) => {
  await using _server = await installed(m);
  m.withRepo({ ".a": "a" });
  m.sh(`mkdir gone; cd gone; rmdir ../gone; ~/${PROGRAM} setup -u`);
  m.assertLinked(".a");

  m.commit({ ".nounpack/install/10-env.toml": '[[run]]\ncommand = "env > ~/seen"' });
  await succeeds(dotfiler(m, "install -y", { DENO_DIR: "/mine" }));
  assertEquals(m.read("seen").match(/^(DENO_DIR|DOTFILER_(LAUNCHER|CALLER_DENO)).*/gm), ["DENO_DIR=/mine"]);
  assertStringIncludes(m.read("seen"), `DOTFILER_EXECUTABLE=${m.at(TOP)}/current/bin/dotfiler\n`);

  m.sh(`chmod -R a-w ${TOP}`);
  assertEquals(m.execUnprivileged(m.at(PROGRAM), ["--version"]).code, 0);
  assert(namesIn(`${m.root}/cache/dotfiler/compiled`).some((name) => name.includes("code_cache")));
});

test("update-self previews and swaps; stored paths last, and old versions go", ["bash"], async (m) => {
  await using server = await installed(m);
  const origin = m.other("origin").withRepo({ ".a": "a" });
  m.sh(`git clone -q ${origin.publish()} .dotfiles`);
  await succeeds(dotfiler(m, "hook install bash"));
  // The bundled module makes the link anew.
  await succeeds(shell(m, `rm ${PROGRAM}; ${TOP}/current/bin/dotfiler install-module dotfiler-install -y`));
  assertEquals((await succeeds(dotfiler(m, "update-self"))).out, "");

  server.folder = lightRelease(NEWER[0]);
  const before = installedFiles(m);
  const preview = await succeeds(dotfiler(m, "update-self -D"));
  assertEquals(preview.out, `update ${m.at(TOP)} (${VERSION} to ${NEWER[0]})\n`);
  assertEquals([installedFiles(m), server.requests], [before, ["SHA256SUMS", "SHA256SUMS"]]);
  const checking = { DOTFILER_UPDATE_CHECK_SELF: "" };
  assertMatch((await succeeds(dotfiler(m, "check-updates -f", checking))).err, /a newer dotfiler is out/);
  assertEquals((await succeeds(dotfiler(m, "update-self"))).out, preview.out);
  assertEquals((await succeeds(dotfiler(m, "check-updates", checking))).err, "");
  for (const version of NEWER.slice(1)) {
    server.folder = lightRelease(version);
    await succeeds(dotfiler(m, "update-self"));
    assertEquals(versionOn(m), version);
  }
  assertEquals(versionsKept(m), NEWER.slice(1));

  origin.commit({ ".b": "b" }).git("push", "-q");
  m.exec("bash", ["-ic", "true"], { env: { DOTFILER_UPDATE_MODE: "auto", DOTFILER_UPDATE_FREQUENCY: "0" } });
  m.assertLinked(".b");
});

test("a dotfiler that runs through two updates still loads the rest of its code", async (m) => {
  await using server = await installed(m);
  // The hook runs before the code of `ingest` is loaded.
  const wait = "touch ~/waiting; until [ -e ~/go ]; do sleep 0.1; done";
  m.withRepo({ "dotfiler.toml": `hooks.before_ingest = "${wait}"` }).put({ ".a": "a" });
  const running = dotfiler(m, "ingest .a");
  try {
    await until(() => m.has("waiting"));
    for (const version of NEWER.slice(0, 2)) {
      server.folder = lightRelease(version);
      await succeeds(dotfiler(m, "update-self"));
    }
    assertEquals(versionsKept(m), [VERSION, ...NEWER.slice(0, 2)]);
  } finally {
    m.put({ go: "" });
  }
  await succeeds(running);
  m.assertLinked(".a");
});

test("an update that fails or is killed leaves the old version working", async (m) => {
  await using server = await installed(m);
  const before = installedFiles(m);
  const assertUnchanged = async (message, env) => {
    assertRefused(await dotfiler(m, "update-self", env), message);
    assertEquals(installedFiles(m), before);
  };
  await assertUnchanged(/answered 404/, { DOTFILER_RELEASE_URL: `${server.url}/elsewhere` });
  server.folder = brokenRelease();
  await assertUnchanged(/97\.0\.0 does not start on this machine.*main\.js/);
  server.folder = lightRelease(NEWER[0]);
  for (const [archive, message] of BAD_ARCHIVES) {
    server.archive = archive;
    await assertUnchanged(message);
  }

  server.archive = half(() => new Promise(() => {}));
  const running = m.command(m.at(PROGRAM), ["update-self"]).spawn();
  const unfinished = await until(() => namesIn(m.at(TOP)).find((name) => name.includes(NEWER[0])));
  // The installer leads a process group, and its id ends the name of its folder.
  const installer = unfinished.split("_").at(-1);
  running.kill("SIGKILL");
  m.exec("sh", ["-c", `kill -s KILL -- -${installer}`]);
  await running.output();
  await until(() => m.exec("sh", ["-c", `kill -0 ${installer}`]).code !== 0);
  assertEquals(versionOn(m), VERSION);
  server.archive = undefined;
  await succeeds(dotfiler(m, "update-self"));
  assertEquals([versionOn(m), versionsKept(m)], [NEWER[0], [VERSION, NEWER[0]]]);
});

test("update-self does not go back to an older release, and says how to", async (m) => {
  await using server = await installed(m);
  server.folder = lightRelease("0.9.0");
  const refusal = await dotfiler(m, "update-self");
  assertRefused(refusal, /has dotfiler 0\.9\.0, which is older/);
  assertEquals(versionOn(m), VERSION);
  const { err } = await succeeds(shell(m, /run: (.*)/.exec(refusal.err)[1]));
  assertStringIncludes(err, `in place of the newer ${VERSION}`);
  assertEquals(versionOn(m), "0.9.0");
});

test("update-self says what to do with no address, or in an archive that was unpacked by hand", async (m) => {
  await using server = await installed(m);
  m.sh(`rm ${TOP}/current/url; tar -xzf '${server.folder}/${nameOf()}.tar.gz'`);
  assertRefused(await dotfiler(m, "update-self"), /not known\nhint: .*DOTFILER_RELEASE_URL=/);
  assertRefused(await shell(m, `${nameOf()}/bin/dotfiler update-self`), /not installed by get\.sh/);
});

test("newerRelease asks once, and only for an install by get.sh", async (m) => {
  await using server = serve(lightRelease(NEWER[0]));
  m.put({ url: server.url });
  const self = { executable: m.at(PROGRAM), release: { folder: m.home, installedIn: m.root } };
  assertEquals(await newerRelease({ executable: self.executable }, undefined), undefined);
  assertEquals([await newerRelease(self, undefined), server.requests], [NEWER[0], ["SHA256SUMS"]]);
  for (const version of [VERSION, "0.9.0"]) {
    server.folder = lightRelease(version);
    assertEquals(await newerRelease(self, undefined), undefined);
  }

  using silent = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  m.put({ url: `http://127.0.0.1:${silent.addr.port}` });
  await assertRejects(() => newerRelease(self, Date.now() + 100), Failure, "did not answer in time");
});
