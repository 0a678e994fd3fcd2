// `add`, `commit` and `push` with words that only git knows.
import { assertEquals, assertMatch } from "@std/assert";
import { put, test } from "../support/machine.ts";
import { onRemote, remoteObjects, twoMachines } from "../support/pair.ts";
import { Terminal } from "../support/terminal.ts";

const TOKEN = `ghp_${"x1".repeat(18)}`;

test("git gets the flags that dotfiler does not know, and a dry run does nothing", (m) => {
  twoMachines(m, { ".a": "a\n", ".b": "b\n" });
  m.edit(".a", "A\n").edit(".b", "B\n");
  put(m.repo, { ".new": "" });
  const before = m.snapshot();
  for (const args of ["add -u -D", "add -uD", "-D commit --amend --no-edit", "push -D origin main:other"]) {
    m.ok(...args.split(" "));
  }
  assertEquals([m.snapshot(), m.git("rev-list", "--count", "HEAD"), onRemote(m, "branch")], [
    before,
    "1",
    "* main",
  ]);

  m.ok("add", "-u", "~/.a", { cwd: "/" });
  assertEquals(m.git("status", "--porcelain"), "M  .a\n M .b\n?? .new");
  m.ok("commit", "--amend", "-m", "-D is only text here");
  assertEquals(m.run("push", "origin", "main").code, 1);
  m.ok("push", "--force-with-lease");
  assertEquals(onRemote(m, "log", "--format=%s", "main"), "-D is only text here");
  m.ok("commit", "-m", "Only b", "--", m.at(".b"));
  assertEquals(m.git("show", "--name-only", "--format=%s"), "Only b\n\n.b");
});

test("a flag that git does not know either is a usage error", (m) => {
  twoMachines(m);
  for (const verb of ["add", "commit", "push"]) m.refuses([verb, "--nonsense"], /nonsense/, 2);
});

test("a secret gets no further by way of git's flags", (m) => {
  twoMachines(m);
  m.edit(".a", `TOKEN=${TOKEN}\n`);
  for (const args of ["add -u", "commit -a --no-edit --amend", "commit -m x .a"]) {
    m.refuses(args.split(" "), /refusing to stage a secret/);
  }
  m.git("commit", "-qam", "With git itself");
  m.git("tag", "v1");
  for (
    const args of ["origin main", "--force", "origin HEAD:refs/heads/other", "--tags", "--all", "--no-verify"]
  ) {
    m.refuses(["push", ...args.split(" ")], /secret/);
  }
  assertEquals(remoteObjects(m).includes(TOKEN), false);
  m.ok("push", "origin", "main", "--allow-secrets");
  assertMatch(onRemote(m, "show", "main:.a"), /TOKEN/);
});

test("add -p has the terminal", ["tmux"], async (m) => {
  m.withRepo({ ".a": "a\n" });
  put(m.repo, { ".a": "b\n" });
  using terminal = Terminal.dotfiler(m, ["add", "-p"]);
  await terminal.sees("Stage this hunk");
  terminal.enter("y");
  await terminal.sees("[exit 0]");
  assertEquals(m.git("status", "--porcelain"), "M  .a");
});
