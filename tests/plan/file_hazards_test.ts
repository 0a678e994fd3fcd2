// Situations that have cost users of other dotfile managers their files.
import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { faultAt } from "../support/faults.ts";
import { exists, file, folder, link, put, snapshot, test } from "../support/machine.ts";

test("a folder linked into the repo: unpack, force and untrack all spare the repo's file", (m) => {
  m.withRepo({ ".app/conf": "precious" }).put({ ".app": link(`${m.repo}/.app`) });
  const before = m.snapshot();
  for (const args of [["setup", "-u", "-y"], ["setup", "-U", "-y"], ["ingest", ".app/conf"], ["unlink"]]) {
    m.ok(...args);
  }
  m.refuses(["setup", "-x", ".app/conf", "-y"], /linked folder/);
  assertEquals(m.snapshot(), before);
  assertEquals(m.states(), { ".app/conf": "ok" });
});

test("a folder linked to another part of the repo is never written through", (m) => {
  m.withRepo({ ".app/conf": "a", ".other/conf": "b" }).put({ ".app": link(`${m.repo}/.other`) });
  m.refuses(["setup", "-u", "-y", ".app"], /leads into the repo/);
});

test("ingesting a file twice, or a folder of our links, changes nothing", (m) => {
  m.withRepo().put({ ".app/a": "a", ".app/b": "b" });
  m.ok("ingest", ".app/a", ".app/a", ".app");
  const before = m.snapshot();
  assertEquals(m.ok("ingest", ".app/a").out + m.ok("ingest", ".app").out, "");
  assertEquals(m.snapshot(), before);
  assertEquals([m.read(".app/a"), m.json("history").length], ["a", 1]);
});

test("the repo's files and the home's share a folder", (m) => {
  m.withRepo({ ".app/sub/a": "a" }).put({ ".app/sub/b": "b" });
  m.ok("setup", "-u");
  assertEquals([m.read(".app/sub/a"), m.read(".app/sub/b")], ["a", "b"]);
});

test("the user's own folder link stays, and the file lands inside it", (m) => {
  put(m.root, { elsewhere: folder() });
  m.withRepo({ "bin/tool": "tool" }).put({ bin: link("../elsewhere") });
  m.ok("setup", "-u");
  assertEquals(m.linkOf("bin"), "../elsewhere");
  assertEquals(snapshot(`${m.root}/elsewhere`), { tool: `link ${m.repo}/bin/tool` });
  Deno.removeSync(`${m.repo}/bin`, { recursive: true });
  m.ok("setup", "-u");
  assertEquals([m.linkOf("bin"), snapshot(`${m.root}/elsewhere`)], ["../elsewhere", {}]);
});

test("the user's own link is a conflict; replacing it backs up the link and spares its file", (m) => {
  m.withRepo({ ".a": "same" }).put({ real: "same", ".a": link("real") });
  m.refuses(["setup", "-u"], /conflict at .*\.a: a link to real/);
  m.ok("setup", "-u", "-y");
  m.assertLinked(".a");
  assertEquals([m.read("real"), Deno.readLinkSync(`${m.json("history")[0].backups}/home/.a`)], [
    "same",
    "real",
  ]);
});

test("special entries in an ingested folder stay and are named", (m) => {
  m.withRepo().put({
    ".app/conf": "c",
    ".app/dead": link("nowhere"),
    ".app/alias": link("conf"),
    ".app/plug/x": "x",
  });
  m.sh("mkfifo .app/fifo; git init -q .app/plug");
  using _socket = Deno.listen({ transport: "unix", path: m.at(".app/socket") });
  const { err } = m.ok("ingest", ".app");
  for (const name of ["dead", "fifo", "socket", "plug"]) {
    assertStringIncludes(err, `left out ${m.at(`.app/${name}`)}:`);
  }
  assertEquals(snapshot(m.repo), {
    ".app": "folder 755",
    ".app/alias": "link conf",
    ".app/conf": "file 644 c",
  });
  assertEquals([m.linkOf(".app/dead"), m.linkOf(".app/plug/x"), m.read(".app/alias")], [
    "nowhere",
    undefined,
    "c",
  ]);
});

test("dotfiler's own state, hooks and identity stay out of the repo", (m) => {
  delete m.env.XDG_STATE_HOME;
  delete m.env.XDG_DATA_HOME;
  m.withRepo({ ".a": "a" }).ok("setup", "-u");
  m.put({
    ".local/bin/tool": "t",
    ".local/share/dotfiler/check_update.zsh": "hook",
    ".config/dotfiler/identity.txt": "key",
    ".config/dotfiler/hooks/zdot": "hook",
    ".config/app/conf": "c",
  });
  m.ok("ingest", ".local", ".config", "--allow-secrets", "-y");
  assertEquals(m.git("ls-files").split("\n"), [".a", ".config/app/conf", ".local/bin/tool"]);
  assertMatch(m.run("ingest", ".config/dotfiler/identity.txt", "--allow-secrets").err, /own files/);
});

test("a file saved over our link is `replaced`, shows a diff, and is never dropped", (m) => {
  m.withRepo({ ".a": "old\n" }).ok("setup", "-u");
  m.sh("echo new > .a.tmp; mv .a.tmp .a");
  assertEquals(m.states(), { ".a": "replaced" });
  assertStringIncludes(m.ok("diff").out, "-new\n+old\n");
  m.refuses(["setup", "-u"], /took the place of the link/);
  m.ok("setup", "-u", "-y");
  assertEquals(Deno.readTextFileSync(`${m.json("history")[0].backups}/home/.a`), "new\n");
  m.ok("undo");
  m.ok("ingest", "--changed");
  m.assertLinked(".a");
  assertEquals(m.read(".a"), "new\n");
});

test("after a move, a deletion or a rename our links are mended or removed, and no one else's", (m) => {
  m.withRepo({ ".a": "a", ".gone/b": "b", ".c": "c", ".d": "d" }).ok("setup", "-u");
  m.put({ ".theirs": link(`${m.repo}/.missing`), ".d": link("/nowhere") });
  m.sh("mv .dotfiles moved; cd moved; rm -r .gone .d; mv .c .renamed");
  m.repo = m.env.DOTFILER_REPO = m.at("moved");
  assertEquals(m.states(), { ".a": "outdated", ".c": "stale", ".gone/b": "stale", ".renamed": "missing" });
  m.ok("setup", "-u");
  assertEquals(m.snapshot().home, {
    ".a": `link ${m.repo}/.a`,
    ".renamed": `link ${m.repo}/.renamed`,
    ".d": "link /nowhere",
    ".theirs": `link ${m.home}/.dotfiles/.missing`,
  });
});

test("unpacking a second repo does not remove the first one's links", (m) => {
  m.withRepo({ ".a": "a" }).ok("setup", "-u");
  put(m.root, { "second/.b": "b" });
  m.ok("setup", "-u", "--repo-dir", `${m.root}/second`);
  m.assertLinked(".a");
});

test("odd names are exact, in the home and in git", (m) => {
  const names = [
    "a b",
    "*",
    "[x]",
    "-rf",
    `it's "so"`,
    "café",
    "e\u0301",
    ":(top)x",
    "new\nline",
    "back\\slash",
    "$(x)",
  ];
  m.withRepo().put(Object.fromEntries(names.map((name) => [name, name])));
  put(m.repo, { x: "untracked, and matched by the globs" });
  assertStringIncludes(m.ok("ingest", "--", ...names).out, "new\\nline");
  assertEquals(m.git("ls-files", "-z").split("\0").slice(0, -1).sort(), names.toSorted());
  for (const name of names) m.assertLinked(name);
  m.ok("setup", "-x", "--", ...names);
  assertEquals([m.git("ls-files"), names.map((name) => m.read(name))], ["", names]);
});

test("a name that is not UTF-8 is skipped and named", (m) => {
  m.withRepo({ ".a": "a", ".\uFFFD": "a real replacement character" });
  m.sh(
    `echo x > "$(printf '.dotfiles/caf\\351')"; mkdir .app; echo x > "$(printf '.app/caf\\351')"; echo y > .app/y`,
  );
  assertMatch(m.ok("setup", "-u").err, /skipped .*caf\uFFFD: its name is not UTF-8/);
  assertMatch(m.ok("ingest", ".app").err, /left out .*caf\uFFFD/);
  assertEquals(Object.keys(m.states()), [".a", ".app/y", ".\uFFFD"]);
});

test("the user is told when git will not carry an ingested file", (m) => {
  m.withRepo({ ".gitignore": "*.secret\n" }).put({
    ".config/git/ignore": ".env\n",
    ".env": "e",
    "a.secret": "s",
    ".b": "b",
  });
  const { err } = m.ok("ingest", ".env", "a.secret", ".b");
  assertEquals(err.match(/git will not carry/g).length, 2);
  assertEquals(m.git("diff", "--cached", "--name-only"), ".b");
});

test("flags are read as a person means them, and a dry run is never lost", (m) => {
  m.withRepo({ ".vimrc": "v", ".zshrc": "z" }).put({ a: "a", b: "b" });
  const before = m.snapshot();
  const count = (line) => m.ok(...line.split(" ")).lines.length;
  assertEquals(
    ["setup -uD", "setup -Du", "-D setup -u", "setup --unpack --dry-run", "setup -UD"].map(count),
    [2, 2, 2, 2, 2],
  );
  assertEquals(
    ["setup -u -D .vimrc", "setup -uD .vimrc", "setup .vimrc -u -D", "setup -u .vimrc -D"].map(count),
    [1, 1, 1, 1],
  );
  assertEquals(["setup -D -i a -i b", "setup -iD a b"].map(count), [3, 3]);
  m.refuses(["setup", "-u", "--repo-dir", "-D"], /--repo-dir needs a folder/, 2);
  assertEquals(m.snapshot(), before);
  assert(!exists(m.state), "a dry run writes nothing, not even state");
  m.ok("setup", "-i", "a", "-i", "b");
  assertEquals(m.states(), { ".vimrc": "missing", ".zshrc": "missing", a: "ok", b: "ok" });
});

test("a disk that fills halfway rolls the run back and is named", ["strace"], (m) => {
  m.withRepo({ ".a": "a", ".b/c": "c", ".d": "d", ".e": "e" }).put({ ".a": file("mine", 0o640) });
  const before = m.snapshot();
  const { code, err } = faultAt(m, "symlink", "3+", "error=ENOSPC", ["setup", "-uy"]);
  assertEquals(code, 1);
  assertMatch(err, /\.d: the disk is full; nothing was changed\nhint: free some space/);
  assertEquals([m.snapshot(), m.json("history")], [before, []]);
});

test("a read-only folder stops the run before its first write", ["setpriv"], (m) => {
  m.withRepo({ ".a": "a", ".locked/b": "b" }).put({ ".locked": folder(0o555) });
  const before = m.snapshot();
  for (const flags of ["-u", "-uD"]) {
    const { code, err } = m.runUnprivileged("setup", flags);
    assertEquals(code, 1);
    assertMatch(err, /cannot write in .*\.locked: permission denied/);
  }
  assertEquals(m.snapshot(), before);
});

for (
  const [name, damage] of Object.entries({
    empty: () => "",
    "cut short": (text) => text.slice(0, -10),
    "cut at a line end": (text) => text.replace(/.*\n$/, ""),
    junk: () => "null\n[1]\n",
  })
) {
  test(`a record that is ${name} is rebuilt from the disk`, (m) => {
    m.withRepo({ ".a": "a", ".b": "b" }).ok("setup", "-u");
    const [before, record] = [m.snapshot(), `${m.store}/record.jsonl`];
    Deno.writeTextFileSync(record, damage(Deno.readTextFileSync(record)));
    assertMatch(m.ok("setup", "-u").err, /warning: the record .* is damaged/);
    assertEquals([m.snapshot(), m.ok("setup", "-u").err], [before, ""]);
    Deno.removeSync(`${m.repo}/.b`);
    assertEquals(m.states(), { ".a": "ok", ".b": "stale" });
  });
}

test("a record from a newer version is refused", (m) => {
  m.withRepo({ ".a": "a" }).ok("setup", "-u");
  Deno.writeTextFileSync(`${m.store}/record.jsonl`, '{"version":99}\n');
  m.commit({ ".b": "b" }).refuses(["setup", "-u"], /format 99, from a newer dotfiler/);
});

test("a link in the repo that points back at the home's file never becomes a loop", (m) => {
  m.withRepo({ ".a": link("../.a") }).put({ ".a": "the only copy" });
  m.refuses(["setup", "-u", "-y"], /is a link back to it/);
});

test("a folder that another entry reaches through a link is not replaced", (m) => {
  m.withRepo({ ".a/x": "x", d: "a file" }).put({ "d/mine": "m", ".a": link("d") });
  assertMatch(m.run("setup", "-uy").err, /conflict at .*\/d: a linked folder/);
  assertEquals([m.read(".a/x"), m.read("d/mine")], ["x", "m"]);
});

test("a repo cannot replace itself or the state", (m) => {
  delete m.env.XDG_STATE_HOME;
  m.withRepo({ ".dotfiles": "x", ".local": "y" });
  const { code, err } = m.run("setup", "-u", "-y");
  assertEquals([code, m.read(".dotfiles/.local")], [1, "y"]);
  assertMatch(err, /into the repo[^]*own state/);
});

test("where a linked folder gives two copies one place, neither is taken in over the other's source", (m) => {
  m.withRepo({ "dotfiler.toml": 'copy = ["conf"]\n', ".a/conf": "a\n", ".b/conf": "b\n" }).ok("setup", "-u");
  m.sh("rm -r .b && ln -s .a .b");
  m.ok("ingest", "--changed");
  assertEquals([m.read(".dotfiles/.a/conf"), m.read(".dotfiles/.b/conf")], ["a\n", "b\n"]);
  assertEquals(m.states(), { ".a/conf": "ok", ".b/conf": "conflict" });
});

test("one of the manifest's links that leads to the manifest does not let untrack remove it", (m) => {
  m.withRepo({ "dotfiler.toml": '[links]\n"~/.manifest" = "~/.dotfiles/dotfiler.toml"\n' }).ok("setup", "-u");
  m.refuses(["setup", "-x", ".manifest"], /one of the manifest's links/);
});
