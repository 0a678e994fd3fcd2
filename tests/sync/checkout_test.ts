// The repo's files are what git's own checkout would give.
import { assert, assertEquals, assertMatch } from "@std/assert";
import { exists, file, put, snapshot, test } from "../support/machine.ts";
import {
  followHint,
  joins,
  onRemote,
  remoteFiles,
  remoteObjects,
  spaced,
  twoMachines,
} from "../support/pair.ts";

test("incoming files are written by the incoming attributes, through a filter that is a script of the repo", (m) => {
  const [a, b] = twoMachines(m, {
    ".nounpack/box": file('#!/bin/sh\nbase64 "$@"', 0o755),
    "d/.gitattributes": "* eol=crlf",
  });
  for (const machine of [a, b]) {
    machine.inRepo(
      "git config filter.box.clean .nounpack/box; git config filter.box.smudge '.nounpack/box -d'",
    );
  }
  put(a.repo, {
    ".gitattributes": ".two filter=box\n*.bat eol=crlf\n",
    ".two": "second\n",
    "x.bat": "x\n",
    "d/lf": "y\n",
  });
  a.inRepo("rm d/.gitattributes");
  a.ok("sync");
  b.ok("update");
  assertEquals([b.read(".two"), b.read("x.bat"), b.read("d/lf")], ["second\n", "x\r\n", "y\n"]);
  assertEquals([b.git("status", "--porcelain"), b.ok("sync").out], ["", ""]);
});

test("in a clone that git made under autocrlf, CRLF stays out of commits and comes with checkouts", (m) => {
  const remote = m.remote = m.withRepo({ ".a": "a\n", ".b": "b\n" }).publish();
  const b = m.other();
  b.sh(`git config --global core.autocrlf true; git clone -q ${remote} .dotfiles`);
  m.commit({ ".b": "new\n" }).git("push", "-q");
  put(b.repo, { ".a": "a\r\nc\r\n" });
  b.ok("sync");
  assertEquals([onRemote(m, "show", "main:.a"), b.read(".b"), b.git("status", "--porcelain")], [
    "a\nc",
    "new\r\n",
    "",
  ]);
});

/** Two machines with git-crypt unlocked. `.s` is encrypted. */
function withGitCrypt(m) {
  m.withRepo().inRepo(`git-crypt init; git-crypt export-key ${m.root}/key`);
  const [a, b] = twoMachines(m, { ".gitattributes": ".s filter=git-crypt\n", ".s": spaced() });
  b.inRepo(`git-crypt unlock ${m.root}/key`);
  return [a, b];
}
const alsoEncrypt = (m, name) => m.inRepo(`echo '${name} filter=git-crypt' >> .gitattributes`);

test(
  "git-crypt: edits to one file merge, and a new rule covers what the other machine wrote",
  ["git-crypt"],
  (m) => {
    const [a, b] = withGitCrypt(m);
    alsoEncrypt(a, "*.key");
    put(a.repo, { "a.key": "hush-a" });
    a.edit(".s", spaced({ top: "hush-a" })).ok("sync");
    b.commit({ "b.key": "hush-b" }).edit(".s", spaced({ bottom: "hush-b" })).ok("sync");
    a.ok("update");
    for (const machine of [a, b]) {
      assertEquals([".s", "a.key", "b.key"].map((name) => machine.read(name)), [
        spaced({ top: "hush-a", bottom: "hush-b" }),
        "hush-a",
        "hush-b",
      ]);
      assertEquals(machine.git("status", "--porcelain"), "");
    }
    assert(!remoteObjects(a).includes("hush"));
  },
);

test(
  "git-crypt: a credential behind it is no plain secret, and one that missed it is",
  ["git-crypt"],
  (m) => {
    const [a] = withGitCrypt(m);
    alsoEncrypt(a, ".netrc");
    a.put({ ".netrc": "password hush" }).ok("ingest", ".netrc");
    a.edit(".netrc", `password ghp_${"x1".repeat(18)}`).ok("add");
    a.ok("sync");
    assert(!a.run("doctor").out.includes("plain text"));

    a.commit({ ".late": "hush" });
    alsoEncrypt(a, ".late");
    followHint(a, a.refuses(["sync"], /\.late \(it has not been through the filter git-crypt\)/));
    assertEquals([remoteFiles(a).includes(".late"), remoteObjects(a).includes("hush")], [true, false]);
  },
);

test("git-crypt: a locked machine is told so, and cannot send plain text", ["git-crypt"], (m) => {
  const [a] = withGitCrypt(m);
  const locked = m.other("locked");
  assertMatch(locked.ok("init", a.remote).err, /git-crypt is locked here.*\.s\n/);
  a.edit(".s", "new").ok("sync");
  assertMatch(locked.ok("update").err, /git-crypt is locked here/);
  locked.edit(".s", "hush").refuses(["sync"], /not been through the filter git-crypt/);
});

test("Git LFS: files travel whole, a dry run stores none, a secret is seen, and a pointer is named", [
  "git-lfs",
], (m) => {
  m.remote = m.withRepo({ ".a": "a" }).publish();
  const b = m.other();
  for (const machine of [m, b]) machine.sh("git lfs install --skip-repo");
  m.inRepo(`git lfs install; git remote set-url origin file://${m.remote}`);
  b.ok("init", `file://${m.remote}`);
  m.inRepo("git lfs track '*.big'; echo large > x.big");
  const stored = () => snapshot(`${m.repo}/.git/lfs/objects`);
  const before = stored();
  m.ok("sync", "-D");
  assertEquals(stored(), before);
  m.ok("sync");
  b.edit(".a", "b").ok("sync", "-D");
  b.ok("sync");
  assertEquals([b.read("x.big"), b.git("status", "--porcelain")], ["large\n", ""]);
  assertMatch(onRemote(m, "show", "main:x.big"), /^version https/);

  m.edit("x.big", "-----BEGIN RSA PRIVATE KEY-----").refuses(["sync"], /x\.big \(it holds a private key\)/);
  assertMatch(m.other("plain").ok("init", m.remote).err, /only Git LFS pointers.*x\.big/);
});

for (const [mode, patterns] of [["patterns", "--no-cone '/*' '!/.desk/'"], ["a cone", "--cone .in"]]) {
  test(`a sparse checkout with ${mode} gets and sends only what it has, and loses nothing`, (m) => {
    const [a, b] = twoMachines(m, { ".desk/conf": "1", ".desk/old": "1", ".in/x": "1", ".a": "1" });
    b.inRepo(`git sparse-checkout set ${patterns}`);
    a.inRepo("rm .desk/old; for f in .desk/conf .desk/new .in/x .in/new; do echo 2 > $f; done");
    a.ok("sync");
    b.edit(".a", "b").ok("sync");
    assertEquals([exists(`${b.repo}/.desk`), b.has(".desk"), b.read(".in/new")], [false, false, "2\n"]);
    assertEquals(b.git("ls-files", "-t", ".desk"), "S .desk/conf\nS .desk/new");
    a.edit(".desk/conf", "3").ok("sync");
    b.ok("update");
    b.ok("undo");
    assertEquals([b.git("status", "--porcelain"), remoteFiles(a).length], ["", 5]);
  });
}

for (const [mark, tag] of [["skip-worktree", "S"], ["assume-unchanged", "h"]]) {
  test(`a file marked ${mark} is updated while unedited, and its edit is neither sent nor overwritten`, (m) => {
    const [a, b] = twoMachines(m, { ".a": spaced() });
    b.git("update-index", `--${mark}`, ".a");
    a.edit(".a", spaced({ top: "1" })).ok("sync");
    b.ok("update");
    assertEquals([b.read(".a"), b.git("ls-files", "-v")], [spaced({ top: "1" }), `${tag} .a`]);
    assertEquals(b.edit(".a", spaced({ top: "1", bottom: "private" })).ok("sync").out, "");
    a.edit(".a", spaced({ top: "2" })).ok("sync");
    followHint(b, b.refuses(["sync"], /would overwrite your uncommitted work/));
    assertEquals(b.read(".a"), spaced({ top: "2", bottom: "private" }));
  });
}

for (const marks of [["skip-worktree"], ["assume-unchanged"], ["skip-worktree", "assume-unchanged"]]) {
  const marked = (m, tree) => {
    const machines = twoMachines(m, { ".a b": "shared", ".other": "", ...tree });
    for (const mark of marks) m.git("update-index", `--${mark}`, ".a b");
    m.edit(".a b", "private");
    return machines;
  };

  test(`a file marked ${marks} is untracked, and an undo gives its mark back`, (m) => {
    const [a] = marked(m);
    const index = a.git("ls-files", "-v");
    a.ok("setup", "-x", ".a b");
    a.ok("undo");
    assertEquals(a.git("ls-files", "-v"), index);
    a.ok("setup", "-x", ".a b");
    a.ok("sync");
    assertEquals([remoteFiles(a), a.read(".a b"), remoteObjects(a).includes("private")], [
      [".other"],
      "private",
      false,
    ]);
  });

  test(`a file marked ${marks} is converted only once the mark is off`, (m) => {
    const [a, b] = marked(m);
    a.refuses(["ingest", "--package", "app", "-D", ".a b"], /your edits to it would be sent/);
    followHint(a, a.refuses(["ingest", "--template", ".a b"], /your edits to it would be sent/));
    a.ok("ingest", "--template", ".a b");
    a.ok("sync");
    b.ok("sync");
    assertEquals([remoteFiles(a), b.read(".a b")], [[".a b.tmpl", ".other", "dotfiler.toml"], "private"]);
  });

  test(`an edit that is taken into a source marked ${marks} is said to stay here`, (m) => {
    const [a, b] = marked(m, { "dotfiler.toml": 'copy = ["*"]' });
    const taken = a.ok("ingest", ".a b");
    assertMatch(taken.err, /so this change is not sent/);
    assertEquals([a.read(".dotfiles/.a b"), a.ok("sync").out], ["private", ""]);
    followHint(a, taken);
    a.ok("sync");
    b.ok("sync");
    assertEquals(b.read(".a b"), "private");
  });
}

test("odd names, and a repo whose path has a colon, go through a merge", (m) => {
  const names = [":a", "*", "-x", 'q"uote', "new\nline", "é ü/日本"];
  const tree = (text) => Object.fromEntries(names.map((name) => [name, text]));
  const [a] = twoMachines(m, tree(spaced()));
  const b = joins(m, "with:colon");
  a.commit(tree(spaced({ top: "a" }))).ok("sync");
  put(b.repo, tree(spaced({ bottom: "b" })));
  b.ok("sync");
  assertEquals(names.map((name) => b.read(name)), names.map(() => spaced({ top: "a", bottom: "b" })));
});

test(
  "git-crypt: a file that a rename takes out of its rule does not leave in plain text",
  ["git-crypt"],
  (m) => {
    const [a, b] = withGitCrypt(m);
    a.edit(".s", spaced({ top: "hush" })).ok("sync");
    b.ok("ingest", "--template", ".s");
    const refusal = b.refuses(["sync"], /\.s\.tmpl \(it has the text that git-crypt kept encrypted in \.s\)/);
    alsoEncrypt(b, ".s.tmpl");
    followHint(b, refusal);
    assertEquals([b.read(".s"), remoteObjects(a).includes("hush")], [spaced({ top: "hush" }), false]);
  },
);

test("a fresh clone is judged by the result's attributes, when another machine gives a new secret a filter", [
  "age",
], (m) => {
  const [a, b] = twoMachines(m);
  for (const machine of [a, b]) {
    machine.inRepo("git config filter.box.clean base64; git config filter.box.smudge 'base64 -d'");
  }
  a.commit({ ".gitattributes": ".s* filter=box -text\n" }).ok("sync");
  b.put({ ".s": "text" }).ok("ingest", "--encrypt", "-y", ".s");
  b.ok("sync");
  assertMatch(atob(onRemote(a, "show", "main:.s.age")), /age-encryption|BEGIN AGE/);
});
