// `[externals]`, against a server on loopback and local git remotes.
import { assert, assertEquals, assertMatch } from "@std/assert";
import { fileServer } from "../support/file_server.ts";
import { file, link, modeOf, put, snapshot, test } from "../support/machine.ts";
import { followHint, joins, onRemote, twoMachines } from "../support/pair.ts";
import { assertPromises } from "../support/promises.ts";
import { Terminal } from "../support/terminal.ts";

const LOCK = ".dotfiles/.nounpack/externals.lock";
const TREE = { "top/a": "a\n", "top/bin/run": file("#!/bin/sh\n", 0o755), "top/é b/link": link("../a") };

const external = (keys, target = "~/ext") => `[externals."${target}"]\n${keys}\n`;
const manifest = (...parts) => ({ "dotfiler.toml": parts.join(""), ".own": "own" });

/** Packs TREE, with `more`, by the real tar and zip. */
function pack(m, { folder }, name, more = {}) {
  put(`${m.root}/tree`, { ...TREE, ...more });
  const command = name.endsWith(".zip") ? "zip -qry" : "tar -caf";
  m.sh(`rm -f ${folder}/${name}; ${command} ${folder}/${name} top`, { cwd: `${m.root}/tree` });
}

const packed = (m) => snapshot(`${m.root}/tree/top`);
const upstream = (m) => m.other("upstream").withRepo(TREE);

for (const name of ["x.tar", "x.tar.gz", "x.zip", "x.tar.xz"]) {
  test(
    `${name} is placed with its modes and links, previewed exactly, and undone`,
    ["zip", "xz"],
    async (m) => {
      await using server = await fileServer(m);
      pack(m, server, name);
      m.withRepo(manifest(external(`url = "${server.url}/${name}"\nstrip = 1`)));
      if (name === "x.zip") assertPromises(m, ["setup", "-u"]);
      m.ok("setup", "-u");
      assertEquals(snapshot(m.at("ext")), packed(m));
    },
  );
}

test("a file comes through a redirect, and after that needs no connection", async (m) => {
  await using server = await fileServer(m);
  put(server.folder, { tool: "one" });
  m.withRepo(manifest(external(`url = "${server.url}/moved/tool"\nexecutable = true`, "~/bin/tool")));
  assertMatch(m.ok("status").err, /has not been fetched yet/);
  assertEquals(server.connections(), 0);
  m.ok("setup", "-u");
  assertEquals([m.read("bin/tool"), modeOf(m.at("bin/tool")), m.ok("list", "bin").out.split(" ")[0]], [
    "one",
    0o755,
    "external",
  ]);
  const connections = server.connections();
  m.ok("unlink");
  m.ok("setup", "-u");
  assertEquals([m.read("bin/tool"), m.ok("setup", "-u").out, server.connections()], ["one", "", connections]);
});

test("a new external and its pin leave in one sync, and later machines get those bytes", (m) => {
  const [laptop, desktop] = twoMachines(m);
  const source = upstream(m);
  put(m.repo, manifest(external(`git = "${source.repo}"\nref = "main"\nstrip = 1`)));
  laptop.ok("sync");
  assert(onRemote(m, "show", "main:.nounpack/externals.lock").includes(source.git("rev-parse", "HEAD")));
  assertEquals(laptop.git("status", "--porcelain"), "");
  source.commit({ "top/a": "newer\n" });
  desktop.ok("update");
  for (const machine of [desktop, joins(m, "third")]) {
    assertEquals(snapshot(machine.at("ext")), snapshot(m.at("ext")));
  }

  laptop.ok("update", "--externals");
  laptop.ok("sync");
  desktop.ok("update");
  assertEquals([desktop.read("ext/a"), desktop.git("status", "--porcelain")], ["newer\n", ""]);
});

test("update --externals moves the pin, and its undo needs no network", async (m) => {
  await using server = await fileServer(m);
  pack(m, server, "x.tgz", { "top/old": "old" });
  m.withRepo(manifest(external(`url = "${server.url}/x.tgz"\nstrip = 1`))).ok("setup", "-u");
  m.commit().put({ "ext/mine": "mine" });
  const before = m.snapshot();
  Deno.removeSync(`${m.root}/tree/top/old`);
  pack(m, server, "x.tgz", { "top/a": "b\n" });
  assertPromises(m, ["update", "--externals"]);
  m.ok("update", "--externals", "ext");
  assertEquals([m.read("ext/a"), m.has("ext/old"), m.read("ext/mine")], ["b\n", false, "mine"]);
  await server.stop();
  m.refuses(["update", "--externals"], /cannot get the external ~\/ext/);
  m.ok("undo");
  assertEquals([m.snapshot(), m.ok("setup", "-u").out], [before, ""]);
});

test("with no network or a changed digest, what is placed stays, and the rest goes on", async (m) => {
  await using server = await fileServer(m);
  pack(m, server, "x.tgz");
  m.withRepo(manifest(external(`url = "${server.url}/x.tgz"\nstrip = 1`))).ok("setup", "-u");
  const placed = snapshot(m.at("ext"));
  Deno.removeSync(`${m.root}/cache`, { recursive: true });
  pack(m, server, "x.tgz", { "top/a": "changed\n" });
  const changed = m.commit({ ".new": "" }).run("setup", "-u");
  assertMatch(changed.err, /it has changed: its SHA-256 is \w+, and the lock has/);
  assertEquals([changed.code, snapshot(m.at("ext")), m.has(".new")], [1, placed, true]);
  followHint(m, changed);
  assertEquals(m.read("ext/a"), "changed\n");

  await server.stop();
  Deno.removeSync(`${m.root}/cache`, { recursive: true });
  const offline = m.commit({ ".newer": "" }).run("setup", "-u");
  assertMatch(offline.err, /cannot get the external ~\/ext from http.*refused/i);
  assertEquals([offline.code, m.read("ext/a"), m.has(".newer")], [1, "changed\n", true]);
});

const MAKE_BAD_ARCHIVES = `
import io, tarfile, zipfile
def tar(name, *members):
    with tarfile.open(name + ".tar.gz", "w:gz") as archive:
        for path, kind, to in [("good", tarfile.REGTYPE, ""), *members]:
            member = tarfile.TarInfo(path)
            member.type, member.linkname = kind, to
            archive.addfile(member, io.BytesIO())
FILE, LINK = tarfile.REGTYPE, tarfile.SYMTYPE
tar("up", ("a/../../escaped", FILE, ""))
tar("absolute", ("/tmp/escaped", FILE, ""))
tar("link-up", ("a/link", LINK, "../../.ssh"))
tar("link-absolute", ("link", LINK, "/etc"))
tar("link-chain", ("a", LINK, "."), ("b", LINK, "A/.."))
tar("behind-link", ("a", LINK, "good"), ("a/b", FILE, ""))
tar("hard-link", ("a", tarfile.LNKTYPE, "../.own"))
tar("device", ("a", tarfile.CHRTYPE, ""))
tar("file-and-folder", ("good/b", FILE, ""))
claim = tarfile.TarInfo("big")
claim.size = 2 ** 32
open("big.tar", "wb").write(claim.tobuf() + bytes(2048))
open("short.tar.gz", "wb").write(open("up.tar.gz", "rb").read()[:40])
open("page.zip", "w").write("<html>Please sign in</html>")
with zipfile.ZipFile("up.zip", "w") as archive: archive.writestr("../escaped", "")
with zipfile.ZipFile("many.zip", "w") as archive:
    for index in range(50001): archive.writestr(f"{index}/", "")
`;

const REFUSALS = {
  "up.tar.gz": /points outside the target/,
  "absolute.tar.gz": /points outside the target/,
  "link-up.tar.gz": /is a link to .* outside the target/,
  "link-absolute.tar.gz": /is a link to .* outside the target/,
  "link-chain.tar.gz": /is a link to .* outside the target/,
  "behind-link.tar.gz": /behind a link/,
  "hard-link.tar.gz": /hard link .* outside the target/,
  "device.tar.gz": /FIFO or a device/,
  "file-and-folder.tar.gz": /both a file and a folder/,
  "big.tar": /limit of 512 MiB/,
  "huge/up.zip": /limit of 512 MiB/,
  "many.zip": /limit of 50,000 entries/,
  "short.tar.gz": /cut off, damaged/,
  "page.zip": /no tar or zip archive/,
  "up.zip": /points outside the target/,
  "cut/big.tar": /download was cut off/,
  "absent.zip": /answered 404/,
};

test(
  "each bad download is named, places nothing, is not pinned, and lets the rest go on",
  ["python3"],
  async (m) => {
    await using server = await fileServer(m);
    assertEquals(m.exec("python3", ["-c", MAKE_BAD_ARCHIVES], { cwd: server.folder }).err, "");
    const externals = Object.keys(REFUSALS).map((name, index) =>
      external(`url = "${server.url}/${name}"`, `~/e${index}`)
    );
    const { code, err } = m.withRepo(manifest(...externals)).run("setup", "-u");
    for (const [name, reason] of Object.entries(REFUSALS)) {
      assertMatch(
        err.split("\n").find((line) => line.includes(`${server.url}/${name}: `)) ?? `${name}: ${err}`,
        reason,
      );
    }
    assertEquals([code, Object.keys(m.snapshot().home), m.has(LOCK)], [1, [".own"], false]);
  },
);

test("a digest in the manifest is the pin, and a wrong one places nothing", async (m) => {
  await using server = await fileServer(m);
  put(server.folder, { tool: "one" });
  const withDigest = (digest) => manifest(external(`url = "${server.url}/tool"\nsha256 = "${digest}"`));
  assertMatch(m.withRepo(withDigest("0".repeat(64))).run("setup", "-u").err, /the manifest has 0{64}/);
  m.commit(withDigest(m.sh(`sha256sum ${server.folder}/tool`).slice(0, 64))).ok("setup", "-u");
  assertEquals([m.read("ext"), m.has(LOCK)], ["one", false]);
});

test("a long download shows its progress", ["tmux"], async (m) => {
  await using server = await fileServer(m);
  put(server.folder, { big: new Uint8Array(2_000_000) });
  m.withRepo(manifest(external(`url = "${server.url}/slow/big"`)));
  using terminal = Terminal.dotfiler(m, ["setup", "-u"]);
  await terminal.sees(/Fetching ~\/ext: [\d.]+ \w+ of /);
  put(server.folder, { go: "" });
  await terminal.sees("[exit 0]");
});

test("the repo's own files win, then the deeper external; include, when and tags pick", (m) => {
  const git = `git = "${upstream(m).repo}"\nstrip = 1\n`;
  m.withRepo({
    ...manifest(
      '[profiles.work]\ntags = ["work"]\n',
      external(git),
      external(`${git}include = "/a"\nexecutable = "a"`, "~/ext/bin"),
      external(`${git}tags = "work"`, "~/work"),
      external(`${git}when = { os = "plan9" }`, "~/never"),
    ),
    "ext/a": "the repo's",
  }).ok("setup", "-u");
  m.assertLinked("ext/a");
  assertEquals([modeOf(m.at("ext/bin/a")), m.has("ext/bin/run"), m.has("work"), m.has("never")], [
    0o755,
    true,
    false,
    false,
  ]);
  m.ok("setup", "-u", "--profile", "work", "--tag", "work");
  assertEquals(m.read("work/a"), "a\n");
  m.ok("setup", "-u");
  assertEquals(m.has("work"), false);
});

test("an edit to an external's file shows, stays out of the repo, and outlives the external", (m) => {
  const entry = external(`git = "${upstream(m).repo}"\nstrip = 1`);
  const [laptop, desktop] = twoMachines(m, manifest(entry));
  laptop.ok("sync");
  assertEquals(laptop.edit("ext/a", "b\n").states()["ext/a"], "modified");
  assertMatch(laptop.ok("sync", "--changed").err, /left out .*ext\/a: it comes from the external/);
  for (const command of [["ingest"], ["ingest", "--copy"], ["setup", "-x"], ["edit"]]) {
    laptop.refuses([...command, "ext/a"], /comes from the external/);
  }
  put(desktop.repo, manifest("# A remark.\n", entry));
  desktop.ok("sync");
  laptop.ok("update");
  laptop.commit(manifest()).ok("setup", "-u");
  assertEquals(Object.keys(snapshot(m.at("ext"))), ["a"]);
});

test("a damaged cache is fetched again, and export has an external's files", (m) => {
  m.withRepo(manifest(external(`git = "${upstream(m).repo}"\nstrip = 1`)));
  m.ok("export", "-o", "x.tar");
  assertEquals([m.sh("tar -xOf x.tar ext/a"), m.has(LOCK)], ["a\n", false]);
  m.ok("setup", "-u");
  m.sh(`truncate -s -1 ${m.root}/cache/dotfiles/externals/*/*; rm -r ext`);
  m.ok("setup", "-u");
  assertEquals(m.read("ext/a"), "a\n");
});

test("a mistake in an external or in the lock is named", (m) => {
  const git = `git = "${upstream(m).repo}"\n`;
  m.withRepo();
  for (
    const [keys, message] of [
      ["strip = 1", /needs either git or url/],
      ['url = "example.com/a"', /is not an address/],
      ['url = "https://example.invalid/a"\nref = "b"', /ref does not go with url/],
    ]
  ) m.commit(manifest(external(keys))).refuses(["setup", "-u"], message);
  assertMatch(
    m.commit(manifest(external(`${git}ref = "nope"`))).run("setup", "-u").err,
    /no branch, tag or commit nope/,
  );
  assertMatch(
    m.commit(manifest(external(`${git}strip = 5`))).run("setup", "-u").err,
    /leave none of its files\nhint: it holds top\/a/,
  );
  m.commit({ ".nounpack/externals.lock": '[pins."~/ext"]\nx = "../a"' }).refuses(
    ["setup", "-u"],
    /expected a commit/,
  );
});

test("an update that could not get an external tries again, and its scripts wait for it", (m) => {
  const source = upstream(m);
  const [laptop, desktop] = twoMachines(m);
  put(
    m.repo,
    manifest(
      external(`git = "${source.repo}"\nstrip = 1`),
      '[scripts.s]\ncommand = "cp ~/ext/a ~/copy || :"\nrun = "once"',
    ),
  );
  laptop.ok("sync");
  Deno.renameSync(source.repo, `${source.repo}.away`);
  assertEquals([desktop.run("update").code, desktop.run("update").code], [1, 1]);
  Deno.renameSync(`${source.repo}.away`, source.repo);
  desktop.ok("update");
  assertEquals(desktop.read("copy"), "a\n");
});

test("an external that gets another target keeps its pin", (m) => {
  const source = upstream(m);
  const git = `git = "${source.repo}"\nstrip = 1`;
  m.withRepo(manifest(external(git))).ok("setup", "-u");
  source.commit({ "top/a": "newer\n" });
  m.commit(manifest(external(git, "~/moved"), external(`${git}\nref = "main"`, "~/new"))).ok("setup", "-u");
  assertEquals([m.read("moved/a"), m.read("new/a"), m.has("ext")], ["a\n", "newer\n", false]);
  assertEquals(m.read(LOCK).match(/~\/\w+/g).sort(), ["~/moved", "~/new"]);
});
