import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { BIN, file, folder, link, modeOf, put, snapshot, test } from "../support/machine.ts";
import { Terminal } from "../support/terminal.ts";

test("unpack links file by file, adopts right links however spelled, and keeps no history of nothing", (m) => {
  m.withRepo({ ".a": "a", ".config/b/c": "c", ".gitignore": "x", "README.md": "r", ".nounpack/x": "x" });
  m.put({ ".a": link(".dotfiles/./.a") });
  assertEquals(m.ok("setup", "-u").lines, [
    `mkdir ${m.at(".config")}`,
    `mkdir ${m.at(".config/b")}`,
    `link ${m.at(".config/b/c")} -> ${m.repo}/.config/b/c`,
    `link ${m.at(".gitignore")} -> ${m.repo}/.gitignore`,
  ]);
  assertEquals([m.ok("setup", "-u").out, m.json("history").length, m.linkOf(".a")], [
    "",
    1,
    ".dotfiles/./.a",
  ]);
  Deno.removeSync(`${m.repo}/.a`);
  assertEquals(m.ok("setup", "-u").lines, [`remove ${m.at(".a")} (stale)`]);
});

test("only the empty folders that we made are removed", (m) => {
  m.withRepo({ ".mine/a": "a", ".ours/b/c": "c", ".shared/d": "d" }).put({ ".mine": folder() }).ok(
    "setup",
    "-u",
  );
  m.put({ ".shared/theirs": "t" }).sh("rm -r .dotfiles/.mine .dotfiles/.ours .dotfiles/.shared");
  m.ok("setup", "-u");
  assertEquals(Object.keys(m.snapshot().home).sort(), [".mine", ".shared", ".shared/theirs"]);
});

test("a source may change between file and folder", (m) => {
  m.withRepo({ ".a": "file", ".b/inner": "inner" }).ok("setup", "-u");
  m.sh("cd .dotfiles; rm -r .a .b; mkdir .a; echo x > .a/inner; echo y > .b");
  m.ok("setup", "-u");
  assertEquals(m.states(), { ".a/inner": "ok", ".b": "ok" });
});

test("conflicts: -n keeps, -y backs up, neither exits 1, and the same bytes need no question", (m) => {
  m.withRepo({ ".a": "repo", ".same": "same", ".new": "n" }).put({ ".a": "mine", ".same": "same" });
  const { code, err } = m.run("setup", "-u");
  assertEquals([code, m.states()], [1, { ".a": "conflict", ".new": "ok", ".same": "ok" }]);
  assertMatch(err, /^error: conflict at .*\.a: a different file is there\nhint: .*-y/);
  assertMatch(m.ok("setup", "-un").out, /^keep .*\.a/);
  assertEquals([m.ok("setup", "-uyq").out, m.read(".a")], ["", "repo"]);
  assertEquals(modeOf(m.json("history")[0].backups), 0o700);
});

test("a terminal gets the diff and a choice", ["tmux"], async (m) => {
  const names = [".a", ".b", ".c", ".d", ".e"];
  m.withRepo(Object.fromEntries(names.map((name) => [name, "repo\n"])));
  m.put(Object.fromEntries(names.map((name) => [name, "mine\n"])));
  using terminal = Terminal.dotfiler(m, ["setup", "-u"]);
  await terminal.sees(/\(1\/5\) ~\/\.a[^]*-mine\n\+repo/);
  assertEquals(m.ok("undo").out, "", "no lock is held at the question");
  for (const answer of ["?", "k", "t", "R"]) terminal.enter(answer);
  assertMatch(await terminal.sees("[exit 0]"), /Done: .*dotfiler undo 1/);
  assertEquals(names.map((name) => m.read(name)), ["mine\n", "mine\n", "repo\n", "repo\n", "repo\n"]);
  assertEquals(names.map((name) => !!m.linkOf(name)), [false, true, true, true, true]);
});

test("quitting at a question changes nothing", ["tmux"], async (m) => {
  const before = m.withRepo({ ".a": "repo", ".b": "b" }).put({ ".a": "mine" }).snapshot();
  using terminal = Terminal.dotfiler(m, ["setup", "-u"]);
  await terminal.sees("Choose");
  terminal.enter("q");
  await terminal.sees("[exit 1]");
  assertEquals(m.snapshot(), before);
});

test("a terminal gets colour unless it is turned off", ["tmux"], async (m) => {
  m.withRepo({ ".a": "a" });
  for (
    const [args, env, coloured] of [[[], {}, true], [["--no-color"], {}, false], [
      [],
      { NO_COLOR: "1" },
      false,
    ]]
  ) {
    using terminal = Terminal.dotfiler(m, ["status", ...args], { env });
    await terminal.sees(/missing +~\/\.a[^]*\[exit 0\]/);
    assertEquals(terminal.screen("-e").includes("\x1b[33m"), coloured);
  }
});

test("paths narrow an unpack, by their name in the home or in the repo", (m) => {
  m.withRepo({ ".a": "a", ".b/c": "c", ".d": "d", ".e": "e" });
  m.ok("setup", "-u", "~/.a", `${m.repo}/.b`);
  m.ok("setup", "-u", ".d", { cwd: "/" });
  assertEquals(m.states(), { ".a": "ok", ".b/c": "ok", ".d": "ok", ".e": "missing" });
});

test("-U ignores exclusions but for the reserved names, and what it placed stays", (m) => {
  m.withRepo({
    dotfiles_exclude: ".x/\n",
    ".x/a": "a",
    "README.md": "r",
    ".nounpack/n": "n",
    "dotfiler.toml": "",
  });
  m.refuses(["setup", "-u", ".x/a"], /not tracked\nhint: .*excluded/);
  m.ok("setup", "-U");
  put(m.repo, { ".x/later": "l" });
  assertEquals(m.ok("setup", "-u").out, "");
  assertEquals(m.states(), { ".x/a": "ok", "README.md": "ok" });
});

test("exclusions come in layers, and --why names the rule", (m) => {
  m.withRepo({
    always_exclude: "*.log\n",
    dotfiles_exclude: "# keep\n!keep.log   # this one\n!/README.md\n",
  });
  m.commit({ "a.log": "", "keep.log": "", "README.md": "", "b.swp": "", c: "", D: "" }).put({
    more: "c\nd\n",
  });
  assertEquals(Object.keys(m.states()), ["D", "README.md", "c", "keep.log"]);
  assertEquals(Object.keys(m.states("--excludes", "more", "--ignore", "!a.log")), [
    "D",
    "README.md",
    "a.log",
    "keep.log",
  ]);
  assertStringIncludes(m.ok("status", "--why", "a.log").out, `excluded by ${m.repo}/always_exclude:1: *.log`);
  assertStringIncludes(m.ok("status", "--why", "keep.log").out, "dotfiles_exclude:2: !keep.log\n");
  assertEquals(m.json("status", "--why", "b.swp").rule.file, "built-in");
  assertStringIncludes(m.ok("status", "--why", ".git/config").out, "never linked");
});

test("-t copies without linking, and -x leaves the real file", (m) => {
  m.withRepo().put({ ".a": "a", ".b/c": file("c", 0o600) });
  m.ok("setup", "-t", ".a", "-i", ".b");
  assertEquals([m.linkOf(".a"), m.git("ls-files")], [undefined, ".a\n.b/c\n.nounpack/permissions.toml"]);
  m.ok("setup", "-x", ".a", ".b");
  assertEquals(m.snapshot().home, { ".a": "file 644 a", ".b": "folder 755", ".b/c": "file 600 c" });
  assertEquals(Object.keys(snapshot(m.repo)), [".nounpack", ".nounpack/permissions.toml"]);
  assert(!m.read(".dotfiles/.nounpack/permissions.toml").includes(".b/c"));
});

test("ingest asks before it overwrites the repo's different file", (m) => {
  m.withRepo({ ".a": "repo" }).put({ ".a": "mine" });
  m.refuses(["ingest", ".a"], /already has a different file/);
  m.ok("ingest", ".a", "-y");
  assertEquals([m.read(".dotfiles/.a"), m.states()], ["mine", { ".a": "ok" }]);
});

test("ingest asks before a file over 50 MiB", (m) => {
  m.withRepo().put({ big: "" });
  Deno.truncateSync(m.at("big"), 51 * 1024 * 1024);
  assertMatch(m.run("ingest", "big").err, /51 MiB/);
  assertEquals(m.states(), {});
  assertMatch(m.ok("ingest", "big", "-yD").out, /^ingest /);
});

const KEY = `-----BEGIN OPENSSH ${"PRIVATE"} KEY-----\nabc\n`;

test("secrets are refused and named, whatever -y says", (m) => {
  const token = `ghp_${"a1".repeat(18)}`;
  m.withRepo().put({
    ".ssh/config": "Host *",
    ".ssh/work": KEY,
    ".netrc": "machine x",
    ".zshrc": `${"x\n".repeat(32760)}T=${token}`,
  });
  assert(
    !m.refuses(["ingest", "-y", ".zshrc", ".netrc"], /GitHub token.*credential file\nhint: .*--encrypt/).err
      .includes(token),
  );
  assertMatch(m.ok("ingest", "-y", ".ssh").err, /left out .*work: it holds a private key/);
  assertEquals(m.states(), { ".ssh/config": "ok" });
  m.ok("ingest", "--allow-secrets", ".netrc");
  m.assertLinked(".netrc");
});

test("private modes are noted, restored, and reported when they drift", (m) => {
  m.withRepo({ ".gnupg/gpg.conf": "g" }).put({
    ".vault": folder(0o700),
    ".vault/a": "a",
    ".token": file("t", 0o600),
  });
  m.ok("ingest", ".vault", ".token");
  const other = m.other();
  other.sh(`umask 002; "${BIN}" init "${m.commit().repo}"`);
  assertEquals([".vault", ".dotfiles/.vault", ".token", ".gnupg"].map((name) => modeOf(other.at(name))), [
    0o700,
    0o700,
    0o600,
    0o700,
  ]);
  Deno.chmodSync(other.at(".token"), 0o644);
  assertEquals([other.states()[".token"], other.run("status", "--check").code], ["permissions", 1]);
  other.ok("setup", "-u");
  other.ok("status", "--check");
});

test("-s offers configuration and passes over the rest", (m) => {
  m.withRepo().put({
    ".zshrc": "z",
    ".config/kitty/kitty.conf": "k",
    ".config/kitty/Cache/blob": "c",
    ".config/chromium/Prefs": "p",
    ".zsh_history": "h",
    ".cache/x": "c",
    ".plugin/.git/HEAD": "h",
    ".plugin/file": "f",
    ".ssh/config": "c",
    ".ssh/work": KEY,
    ".binary": new Uint8Array([1, 0, 2]),
    "notes.txt": "n",
  });
  assertEquals(
    m.ok("setup", "-s").lines.map((line) => line.split(" ")[1]),
    [".config/kitty", ".ssh", ".zshrc"].map((name) => m.at(name)),
  );
  assertEquals(m.ok("setup", "-sn").out, "");
  m.ok("setup", "-s", "-y");
  assertEquals(m.states(), { ".config/kitty/kitty.conf": "ok", ".ssh/config": "ok", ".zshrc": "ok" });
});

test("diff is a patch from the home to the repo, and describes what is not text", (m) => {
  m.withRepo({ ".a": "one\n\ttwo\n", ".bin": new Uint8Array([0, 1]), ".new": "n\n", ".l": "l" });
  m.put({ ".a": "one\n\x1b[2J", ".bin": new Uint8Array([0, 2]), ".l": link("x") });
  const { out } = m.ok("setup", "-d");
  assertStringIncludes(
    out,
    `--- ${
      m.at(".a")
    }\n+++ ${m.repo}/.a\n@@ -1,2 +1,2 @@\n one\n-\\x1b[2J\n\\ No newline at end of file\n+\ttwo\n`,
  );
  assertMatch(out, /Binary[^]*# conflict .*a link to x[^]*--- \/dev\/null\n.*\n@@ -0,0 \+1,1 @@/);
  assertEquals(m.ok("diff", ".new").lines.length, 4);
});

test("thousands of links are all made, and all undone", (m) => {
  m.withRepo().sh("cd .dotfiles; for d in $(seq 40); do mkdir $d; (cd $d; touch $(seq 100)); done");
  m.ok("setup", "-u");
  assertEquals(m.json("status").counts.ok, 4000);
  m.ok("undo");
  assertEquals(m.snapshot().home, {});
});

test("a path that means something in the working folder is never read from the home", (m) => {
  m.withRepo({ ".a": "a" }).put({ "work/.a": "another" }).ok("setup", "-u");
  for (const path of [".", ".a", "./.a"]) {
    m.refuses(["setup", "-x", path, { cwd: m.at("work") }], /not tracked/);
  }
});

test("links inside the repo never leave a dead link in the home", (m) => {
  m.withRepo({
    ".nounpack/rc": "rc",
    ".zshrc": link(".nounpack/rc"),
    ".bashrc": "b",
    ".profile": link(".bashrc"),
  });
  m.ok("setup", "-u");
  m.refuses(["setup", "-x", ".bashrc"], /a link to a file that would leave the repo/);
  m.ok("setup", "-x", ".bashrc", ".profile", ".zshrc");
  assertEquals(m.snapshot().home, {
    ".zshrc": "file 644 rc",
    ".bashrc": "file 644 b",
    ".profile": "link .bashrc",
  });
});

test("replacing a file with the same bytes says so if its mode is lost", (m) => {
  m.withRepo({ ".a": "a" }).put({ ".a": file("a", 0o600) });
  assertMatch(m.ok("setup", "-u").out, /its mode goes from 600 to 644/);
});

test("state that a linked folder puts inside the repo is neither linked nor committed", (m) => {
  delete m.env.XDG_STATE_HOME;
  m.withRepo({ ".local/bin/x": "x", ".a": "a" }).put({ ".local": link(".dotfiles/.local"), ".a": "mine" });
  m.ok("setup", "-uy");
  assertEquals([Object.keys(m.states()), m.git("status", "--porcelain")], [[".a", ".local/bin/x"], ""]);
});
