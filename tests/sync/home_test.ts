// No edit in the home is overwritten unasked, and afterwards the home matches the repo, or the difference is named.
import { assertEquals, assertMatch } from "@std/assert";
import { exists, file, folder, modeOf, put, test } from "../support/machine.ts";
import { followHint, onRemote, twoMachines } from "../support/pair.ts";

/** As an app saves: a new file, renamed over the link. */
const saveByRename = (m, name, text) => m.put({ [name]: text });

for (const [how, take] of [["sync", (m) => m.run("sync")], ["git's own pull", (m) => m.git("pull", "-q")]]) {
  test(`a replaced link whose source then changes, by ${how}, is a conflict`, (m) => {
    const [a, b] = twoMachines(m);
    saveByRename(b, ".a", "b's edit\n");
    a.edit(".a", "a's edit\n").ok("sync");
    take(b);
    assertEquals(b.run("ingest", "--changed").code, 1);
    b.run("sync");
    saveByRename(b, ".a", "b's next edit\n");
    assertEquals([b.states()[".a"], b.run("ingest", "--changed").code], ["conflict", 1]);
    assertEquals([b.read(".a"), onRemote(a, "show", "main:.a")], ["b's next edit\n", "a's edit"]);
    b.ok("ingest", "--changed", "-y");
    b.assertLinked(".a");
  });
}

test("a link that was replaced with no edit just follows, and an edit with no rival is just taken", (m) => {
  const [a, b] = twoMachines(m, { ".a": "one\n", ".b": "b\n" });
  saveByRename(b, ".a", "one\n");
  saveByRename(b, ".b", "edited\n");
  a.edit(".a", "two\n").ok("sync");
  assertMatch(b.ok("sync").err, /not sent: [^,]*\.b\n/);
  b.ok("ingest", "--changed");
  assertEquals([b.read(".a"), b.read(".b"), b.states()], ["two\n", "edited\n", { ".a": "ok", ".b": "ok" }]);
});

test("an edit to a hard link that has broken survives the next change to its source", (m) => {
  const [a, b] = twoMachines(m, {
    "dotfiler.toml": '[packages.p]\nmode = "hardlink"',
    "p/.rc": "1\n",
    "p/.ok": "1\n",
  });
  b.edit(".ok", "through the link\n").inRepo(
    "sed -i.old s/1/2/ p/.rc; rm p/.rc.old; git commit -qam Edit; git push -q",
  );
  b.edit(".rc", "my edit\n");
  a.ok("update");
  a.edit(".rc", "3\n").edit(".ok", "3\n").ok("sync");
  assertMatch(b.run("update").err, /conflict at .*\.rc/);
  assertEquals([b.read(".rc"), b.read(".ok"), b.states()], ["my edit\n", "3\n", {
    ".ok": "ok",
    ".rc": "conflict",
  }]);
});

test("sync places what the machine's own git did, but not what was unlinked, and names that", (m) => {
  const [a] = twoMachines(m, { ".a": "a", ".b": "b", ".c": "c" });
  a.ok("unlink", ".c");
  a.inRepo("git mv .a .moved; git commit -qm Move; git push -q; git rm -q .b; echo n > .taken");
  const { err } = a.put({ ".taken": "mine" }).ok("sync", "-y");
  assertMatch(
    err,
    /still not as the repo wants: .*\.c \(it was unlinked\), .*\.taken \(a different file is there\)/,
  );
  assertEquals(a.states(), { ".c": "missing", ".moved": "ok", ".taken": "conflict" });
  assertEquals([a.has(".a"), a.has(".b")], [false, false]);
});

test("a template whose command var read the old files is named, and the hint mends it", (m) => {
  const manifest = 'templates = ["*.tmpl"]\n[command_vars]\nv = "cat .nounpack/v"';
  const [a, b] = twoMachines(m, { "dotfiler.toml": manifest, ".nounpack/v": "1", ".v.tmpl": "{{ v }}" });
  a.commit({ ".nounpack/v": "2" }).ok("sync");
  const result = b.ok("update");
  assertMatch(result.err, /before the new files were in place: .*\.v\n/);
  followHint(b, result);
  assertEquals([a.read(".v"), b.read(".v")], ["2", "2"]);
});

test("a second home on the repo is named when it falls behind, from either side", (m) => {
  const [a, b] = twoMachines(m);
  const second = `${b.root}/second`;
  b.ok("setup", "-u", "--link-dest", second);
  a.commit({ ".new": "n" }).ok("sync");
  const result = b.ok("update");
  assertMatch(b.ok("update", "--link-dest", second).err, /from another home: .*second\/\.new/);
  followHint(b, result);
  assertEquals(exists(`${second}/.new`), true);
});

test("a linked file that becomes a secret which will not open here keeps its text, and no link into the repo", (m) => {
  const [a, b] = twoMachines(m, { ".db": "user=me\n" });
  a.ok("ingest", "--encrypt", "-y", ".db");
  a.edit(".db", "newer\n").ok("ingest", "--changed");
  a.ok("sync");
  assertMatch(b.ok("update").err, /cannot decrypt .*\.db\.age/);
  assertEquals([b.linkOf(".db"), b.read(".db"), modeOf(b.at(".db"))], [undefined, "user=me\n", 0o600]);
  b.ok("undo");
  b.git("pull", "-q");
  b.ok("setup", "-u");
  assertEquals(b.has(".db"), false);
});

test("hooks that ran with nobody watching are named, and are in the run's history", (m) => {
  const [a, b] = twoMachines(m);
  put(a.repo, {
    "dotfiler.toml": '[hooks]\nafter_update = "touch ~/one"\n[packages.p]\nafter = "touch ~/two"',
    "p/.x": "x",
  });
  a.ok("sync");
  b.ok("config", "set", "update.mode", "background");
  b.ok("hook", "check", { env: { DOTFILER_UPDATE_FREQUENCY: "0" } });
  assertMatch(
    b.ok("hook", "report").out,
    /ran touch ~\/two \(after p\)\n.*ran touch ~\/one \(after the command\)/,
  );
  assertMatch(
    b.ok("history", String(b.json("history")[0].id)).out,
    /^run touch ~\/two .*\nrun touch ~\/one /m,
  );

  a.commit({ ".b": "b" }).ok("sync");
  assertMatch(b.ok("update").err, /^ran touch ~\/one/m);
  assertEquals(b.json("history")[0].counts.run, 1);
});

test("commits that would leave git unable to read its own config are refused", (m) => {
  const [a, b] = twoMachines(m, { ".gitconfig": "[user]\nname = me\n" });
  a.commit({ ".gitconfig": '[core]\neditor = "unclosed\n' }).git("push", "-q");
  for (const args of [["update", "-D"], ["update"], ["sync"]]) {
    b.refuses(args, /git would reject .*\.gitconfig/);
  }
});

test("commits that turn a file into a link to itself are refused", (m) => {
  const [a, b] = twoMachines(m, { ".a": "text" });
  a.inRepo(`ln -sf '${b.repo}/.a' .a; git commit -qam Link; git push -q`);
  b.refuses(["sync"], /links that lead to themselves: .*\.a/);
  assertEquals(b.read(".a"), "text");
});

test("a private file, and a private folder, stay private on every machine after git mv", (m) => {
  const [a, b] = twoMachines(m);
  a.put({ ".p": file("private file", 0o600), ".d": folder(0o700), ".d/in": "in a private folder" }).ok(
    "ingest",
    ".p",
    ".d",
  );
  a.ok("sync");
  a.inRepo("git mv .p .p2; git mv .d .d2");
  a.ok("sync");
  b.ok("update");
  assertEquals([modeOf(b.at(".p2")), modeOf(b.at(".d2")), a.git("status", "--porcelain")], [
    0o600,
    0o700,
    "",
  ]);
});

test("a lower layer that is out of step is named, and the hint syncs it", (m) => {
  const [a] = twoMachines(m);
  a.ok("repo", "add", "top", m.other("top").withRepo({ ".t": "t" }).publish());
  followHint(a, a.edit(".a", "edited").ok("sync"));
  assertEquals(onRemote(a, "show", "main:.a"), "edited");
});

test("ingest --changed says why it leaves a named file that dotfiler never placed", (m) => {
  m.withRepo({ ".a": "the repo's\n" }).put({ ".a": "mine\n" });
  assertMatch(
    m.ok("ingest", "--changed", ".a").err,
    /did not place it.*\nhint: .*run: dotfiler ingest \S*\.a/,
  );
  assertEquals(m.read(".dotfiles/.a"), "the repo's\n");
});

test("a new hard link that was edited, and then broken by git, is linked again", (m) => {
  const [a] = twoMachines(m, { "dotfiler.toml": '[packages.p]\nmode = "hardlink"', "p/.ok": "" });
  a.put({ ".rc": "1\n" }).ok("ingest", "--package", "p", ".rc");
  a.commit().edit(".rc", "2\n").inRepo("git stash -q; git stash pop -q; git commit -qam Edit");
  a.ok("sync");
  assertEquals([a.read(".rc"), a.states()], ["2\n", { ".ok": "ok", ".rc": "ok" }]);
});
