import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { file, modeOf, put, test } from "../support/machine.ts";
import { follower } from "../support/pair.ts";
import { assertPromises } from "../support/promises.ts";

const head = (m) => m.git("rev-parse", "HEAD");

test("update is previewed exactly, applies what changed, and is undone with its branch", (m) => {
  const origin = follower(m, { ".a": "one\n", ".gone/x": "x", ".turns": "file", ".kept": "k" });
  origin.sh("rm -r .dotfiles/.gone .dotfiles/.turns");
  origin.send({
    ".a": "two\n",
    ".turns/in": "in",
    "bin/tool": file("t", 0o755),
    ".key": "k",
    ".nounpack/permissions.toml": '[modes]\n".key" = "600"',
  });
  m.ok("unlink", ".kept");
  const start = head(m);
  assertPromises(m, ["update"]);
  assertEquals([head(m), m.git("status", "--porcelain")], [start, ""]);

  m.ok("update");
  assertEquals([head(m), m.git("status", "--porcelain"), m.read(".a")], [head(origin), "", "two\n"]);
  assertEquals(m.states(), {
    ".a": "ok",
    ".kept": "missing",
    ".key": "ok",
    ".turns/in": "ok",
    "bin/tool": "ok",
  });
  assertEquals([m.has(".gone"), modeOf(m.at(".key")), modeOf(m.at("bin/tool"))], [false, 0o600, 0o755]);
});

test("local work that does not overlap is kept, staged or not", (m) => {
  follower(m, { ".a": "a", ".b": "b" }).send({ ".a": "new" });
  m.put({ ".c": "c" }).ok("ingest", ".c");
  Deno.writeTextFileSync(m.at(".b"), "edited");
  m.ok("update");
  assertEquals([m.read(".a"), m.git("status", "--porcelain")], ["new", "M .b\nA  .c"]);
});

for (
  const [name, local, message] of [
    [
      "an overlapping edit",
      "echo mine > .a",
      /uncommitted work in .*\.a; nothing was changed\nhint: dotfiler sync/,
    ],
    [
      "an edit that git was told not to look at",
      "echo mine > .a; git update-index --assume-unchanged .a",
      /uncommitted work/,
    ],
    ["an untracked file in the way", "mkdir .new; echo mine > .new/b", /uncommitted work in .*\.new\/b/],
    [
      "an ignored file where a folder must go",
      "echo .new > .git/info/exclude; echo mine > .new",
      /uncommitted work in .*\.new/,
    ],
    ["a commit of its own", "git commit -q --allow-empty -m mine", /have diverged.*\nhint: dotfiler sync/],
    ["a detached HEAD", "git checkout -q --detach", /on no branch/],
    ["no upstream", "git branch --unset-upstream", /follows no remote branch\nhint: dotfiler push/],
    ["no remote", "git remote remove origin", /has no remote/],
    ["a remote that is gone", "git remote set-url origin /nowhere", /git fetch failed/],
  ]
) {
  test(`update refuses ${name}, and names the way out`, (m) => {
    follower(m).send({ ".a": "two\n", ".new/b": "b" });
    m.sh(local, { cwd: m.repo });
    const before = head(m);
    m.refuses(["update", "-y"], message);
    assertEquals([head(m), m.git("stash", "list")], [before, ""]);
    assert(JSON.parse(m.run("check-updates", "-f", "--json").out).state !== "current");
  });
}

test("a force-pushed remote is named as such, and sync does not push the dropped commit back", (m) => {
  const origin = follower(m);
  origin.send({ ".oops": "x" });
  m.ok("update");
  origin.git("reset", "-q", "--hard", "HEAD^");
  origin.commit({ ".b": "b" }).git("push", "-qf");
  m.commit({ ".mine": "m" }).refuses(["update"], /was rewritten.*\nhint: .*reset --keep origin\/main/);
  m.ok("sync");
  assertEquals([m.git("ls-tree", "--name-only", "origin/main"), m.has(".oops")], [".a\n.b\n.mine", false]);
});

test("an update that cannot be applied leaves the branch where it was", (m) => {
  follower(m).send({ ".b": "b", ".nounpack/permissions.toml": "not toml" });
  const before = head(m);
  m.refuses(["update"], /permissions.toml:1/);
  assertEquals(head(m), before);
});

test("a clone with no commits, and a shallow one, both update", (m) => {
  const origin = m.other("origin");
  origin.sh("git init -q --bare ../remote.git");
  const remote = `${origin.root}/remote.git`;
  m.ok("init", remote);
  m.refuses(["update"], /couldn't find remote ref/);
  origin.withRepo({ ".a": "a" }).commit({ ".b": "b" }).git("push", "-q", remote, "main");
  assertPromises(m, ["update"]);

  const shallow = m.other("shallow");
  shallow.sh(`git clone -q --depth 1 file://${remote} .dotfiles`);
  origin.commit({ ".c": "c" }).git("push", "-q", remote, "main");
  shallow.ok("update");
  shallow.assertLinked(".c");
});

test("submodules, nested ones too, arrive, follow and leave with an update, and each can be undone", (m) => {
  const inner = m.other("inner").withRepo({ deep: "1" });
  const outer = m.other("outer").withRepo({ plug: "1" });
  outer.git("submodule", "-q", "add", inner.repo, "lib");
  outer.commit();
  const origin = follower(m);
  const step = (script, check) => {
    origin.sh(script, { cwd: origin.repo });
    origin.send();
    assertPromises(m, ["update"]);
    m.ok("update");
    check();
    assertEquals(m.git("status", "--porcelain"), "");
    assertEquals(m.git("submodule", "status", "--recursive").match(/^[-+U]/m), null);
  };
  step(
    "git submodule -q add ../../outer/home/.dotfiles .vim/outer; git submodule -q update --init --recursive",
    () => assertEquals(m.read(".vim/outer/lib/deep"), "1"),
  );
  inner.commit({ deep: "2", more: "m" });
  outer.sh("git -C lib pull -q; git commit -qam bump", { cwd: outer.repo });
  step(
    "git -C .vim/outer pull -q; git submodule -q foreach git submodule -q update",
    () => assertEquals(m.read(".vim/outer/lib/more"), "m"),
  );
  step(
    "git mv .vim/outer .vim/moved",
    () => assertEquals([m.read(".vim/moved/plug"), m.has(".vim/outer")], ["1", false]),
  );
  step(
    "git rm -q .vim/moved",
    () => assertEquals([m.has(".vim"), m.has(".dotfiles/.vim")], [false, false]),
  );
});

test("a global autocrlf makes no difference in our own clone, nor do a caller's GIT_DIR and git's language", (m) => {
  const origin = follower(m);
  origin.send({ ".a": "two\nlines\n" });
  m.sh("git config --global core.autocrlf true");
  const env = {
    GIT_DIR: `${origin.repo}/.git`,
    GIT_WORK_TREE: origin.repo,
    GIT_INDEX_FILE: "/nowhere",
    LANGUAGE: "de",
    LC_ALL: "de_DE.UTF-8",
  };
  m.ok("update", { env });
  assertEquals([m.read(".a"), head(m)], ["two\nlines\n", head(origin)]);
});

test("-c and -r replay without pulling", (m) => {
  const origin = follower(m);
  for (const name of [".b", ".c", ".d"]) origin.send({ [name]: name });
  m.git("pull", "-q");
  origin.send({ ".later": "l" });
  assertEquals(m.ok("update", "-c", "HEAD~2").lines, [`link ${m.at(".b")} -> ${m.repo}/.b`]);
  assertEquals(m.ok("update", "-r", "HEAD~1..HEAD").lines.length, 1);
  assertEquals(m.states(), { ".a": "ok", ".b": "ok", ".c": "missing", ".d": "ok" });
  m.refuses(["update", "-c", "nonsense"], /no commit "nonsense"/);
});

test("undo refuses to move a branch that has newer commits", (m) => {
  follower(m).send({ ".b": "b" });
  m.ok("update");
  m.commit({ ".c": "c" }).refuses(["undo"], /no longer on main/);
});

test("update says when install modules changed", (m) => {
  follower(m).send({ ".nounpack/install/01-x.sh": "true" });
  assertMatch(m.ok("update").err, /install modules have changed\nhint: run: dotfiler install/);
});

test("components are asked with `check` and updated with `update`", (m) => {
  follower(m);
  const script = (body) => file(`#!/bin/sh\necho "\${0##*/} $1" >> "$HOME/calls"\n${body}\n`, 0o755);
  m.put({
    ".config/dotfiler/hooks/new": script("exit 0"),
    ".config/dotfiler/hooks/old": script("exit 1"),
    ".config/dotfiler/hooks/notes": "x",
  });
  m.ok("update", "-D");
  m.ok("update", "--no-hooks");
  assert(!m.has("calls"));
  const { state, components } = m.json("check-updates", "-f");
  assertEquals([state, components], ["behind", ["new"]]);
  m.ok("update");
  assertEquals(m.read("calls").match(/.* update/g), ["new update"]);
  m.put({ ".config/dotfiler/hooks/new": script('[ "$1" = check ]') });
  assertMatch(m.run("update").err, /component new failed/);
});

test("status shows what is uncommitted, ahead and incoming, with subjects as text", (m) => {
  follower(m).send({ ".b": "b" }, "Add $(touch pwned) %F \x1b[31m");
  put(m.commit().repo, { ".a": "edited" });
  assertEquals(m.json("status").repos[0].behind, 0);
  const { out } = m.ok("status", "--fetch");
  assertStringIncludes(out, "(main, 1 uncommitted, 1 ahead, 1 behind)");
  assertStringIncludes(out, "Add $(touch pwned) %F \\x1b[31m");
  assertEquals(m.json("status").lastCheck.state, "behind");
});
