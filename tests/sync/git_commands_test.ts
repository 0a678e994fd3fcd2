import { assertEquals } from "@std/assert";
import { put, test } from "../support/machine.ts";
import { follower } from "../support/pair.ts";

test("add, commit, push and git work from anywhere, and a dry run does none of it", (m) => {
  m.withRepo({ ".a": "a", ".b": "b" }).ok("setup", "-u");
  m.sh("git init -q --bare ../remote.git; echo x >> .a; echo x >> .b");
  m.refuses(["push"], /has no remote/);
  m.ok("git", "remote", "add", "origin", `${m.root}/remote.git`);
  for (const args of [["add", "-D"], ["commit", "-D"], ["push", "-D"], ["-D", "git", "stash"]]) m.ok(...args);
  assertEquals([m.git("status", "--porcelain"), m.git("ls-remote")], ["M .a\n M .b", ""]);
  assertEquals(m.ok("add", "~/.a").lines, [`stage ${m.repo}/.a`]);
  m.ok("commit", "-m", "-- only a");
  m.ok("commit");
  assertEquals(m.ok("commit").out, "");
  m.ok("push");
  assertEquals(m.ok("git", "log", "-2", "--format=%s", "@{upstream}").lines, ["Update .b", "-- only a"]);
  assertEquals(m.run("git", "rev-parse", "nonsense").code, 128);
});

test("sync commits, combines, links what came, and pushes", (m) => {
  const origin = follower(m);
  origin.send({ ".theirs": "t" });
  put(m.repo, { ".a": "edited", ".new": "n" });
  const before = m.snapshot();
  const preview = m.ok("sync", "-D");
  assertEquals(m.snapshot(), before);
  assertEquals(m.ok("sync").lines, preview.lines);
  m.assertLinked(".theirs");
  assertEquals([m.git("status", "-sb"), m.git("worktree", "list").split("\n").length], [
    "## main...origin/main",
    1,
  ]);
  origin.ok("update");
  assertEquals([origin.read(".new"), m.ok("sync").out], ["n", ""]);
});

test("the first sync to an empty remote sets the upstream", (m) => {
  m.ok("init");
  m.put({ ".a": "a" }).sh(
    "git init -q --bare ../remote.git; git -C .dotfiles remote add origin ../../remote.git",
  );
  m.ok("ingest", ".a");
  m.ok("sync");
  assertEquals(m.git("status", "-sb"), "## main...origin/main");
});

test("a secret pasted into a tracked file is not staged unasked", (m) => {
  follower(m);
  put(m.repo, { ".a": `TOKEN=ghp_${"x1".repeat(18)}\n` });
  for (const command of ["add", "commit", "sync"]) m.refuses([command, "-y"], /refusing to stage a secret/);
  m.ok("sync", "--allow-secrets");
  m.sh("echo more >> .a");
  m.ok("sync");
});
