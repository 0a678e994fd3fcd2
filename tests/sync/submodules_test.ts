import { assertEquals, assertMatch } from "@std/assert";
import { exists, snapshot, test } from "../support/machine.ts";
import { followHint, joins, onRemote, twoMachines } from "../support/pair.ts";

/** A project with a bare remote. `release` pushes a new text of its file `f`. */
function project(m, name) {
  const author = m.other(name).withRepo({ f: "1" });
  author.remote = author.publish();
  author.release = (text) => author.commit({ f: text }).git("push", "-q");
  return author;
}

/** Two machines whose repo has that project at `.sub`. */
function withSubmodule(m) {
  const plugin = project(m, "plugin");
  m.withRepo().git("submodule", "-q", "add", plugin.remote, ".sub");
  return [...twoMachines(m), plugin];
}
const bump = (m) => m.inRepo("git -C .sub pull -q origin main");
const pointer = (m) => onRemote(m, "rev-parse", "main:.sub");

test("an edit inside a submodule is named, and its commit is pushed before the pointer is", (m) => {
  const [a, b, plugin] = withSubmodule(m);
  assertMatch(b.edit(".sub/f", "mine").ok("sync").err, /edited inside the submodule/);
  b.git("-C", ".sub", "commit", "-qam", "Mine");
  plugin.release("has moved on");
  followHint(b, b.refuses(["sync"], /which its remote lacks/));
  a.ok("update");
  assertEquals([a.read(".sub/f"), joins(m, "c").read(".sub/f")], ["mine", "mine"]);
});

test("a submodule that a plain git pull left behind does not take the other machine's change back", (m) => {
  const [a, b, plugin] = withSubmodule(m);
  plugin.release("2");
  bump(a);
  a.ok("sync");
  const bumped = pointer(a);
  b.git("pull", "-q");
  const result = b.edit(".a", "b").ok("sync");
  assertEquals(pointer(a), bumped);
  followHint(b, result);
  assertEquals(b.read(".sub/f"), "2");
});

test("both machines move a submodule, or each adds one, and nobody is asked", (m) => {
  const [a, b, plugin] = withSubmodule(m);
  for (const [machine, text] of [[a, "2"], [b, "3"]]) {
    plugin.release(text);
    bump(machine);
    machine.git("submodule", "-q", "add", project(m, `new${text}`).remote, `.new${text}`);
  }
  for (const machine of [b, a, b]) machine.ok("sync");
  for (const machine of [a, b, joins(m, "c")]) {
    assertEquals([".sub/f", ".new2/f", ".new3/f"].map((name) => machine.read(name)), ["3", "1", "1"]);
    assertEquals(machine.git("status", "--porcelain"), "");
  }
});

test("a submodule whose address has changed is fetched from the new one, which git then knows too", (m) => {
  const [a, b, plugin] = withSubmodule(m);
  plugin.release("2");
  const moved = `${m.root}/moved.git`;
  Deno.renameSync(plugin.remote, moved);
  a.git("submodule", "--quiet", "set-url", ".sub", moved);
  bump(a);
  a.ok("sync");
  b.ok("update", "-D");
  assertEquals(b.git("config", "submodule..sub.url"), plugin.remote);
  b.ok("update");
  assertEquals([b.read(".sub/f"), b.git("-C", ".sub", "remote", "get-url", "origin")], ["2", moved]);
});

test("a relative address goes by the branch's own remote, and a dry run clones nothing into the repo", (m) => {
  const [a, b] = twoMachines(m);
  b.git("remote", "rename", "origin", "github");
  project(m, "plugin");
  a.git("submodule", "-q", "add", "../plugin/remote.git", ".sub");
  a.ok("sync");
  const preview = b.ok("update", "-D");
  assertEquals([exists(`${b.repo}/.git/modules`), b.git("config", "--list").includes("submodule..sub")], [
    false,
    false,
  ]);
  assertEquals([b.ok("update").lines, b.read(".sub/f")], [preview.lines, "1"]);
});

test("update = none leaves a submodule's files alone, and an entry with no address stays empty", (m) => {
  const [a, b, plugin] = withSubmodule(m);
  b.git("config", "submodule..sub.update", "none");
  plugin.release("2");
  bump(a);
  a.inRepo(
    `git submodule -q add ${plugin.remote} .never; git config -f .gitmodules submodule..never.update none
    git clone -q ${plugin.remote} .stray; git add -A 2>/dev/null; git commit -qm More; git push -q`,
  );
  const pushed = onRemote(a, "rev-parse", "main");
  assertMatch(b.ok("update").err, /\.stray came as a submodule with no address/);
  assertEquals([b.read(".sub/f"), snapshot(`${b.repo}/.never`), exists(`${b.repo}/.stray`)], ["1", {}, true]);
  b.ok("sync");
  assertEquals(onRemote(a, "rev-parse", "main"), pushed);
  assertEquals(joins(m, "c").read(".sub/f"), "2");
});

test("a submodule that moves and changes in one update follows, and undo takes both back", (m) => {
  const [a, b, plugin] = withSubmodule(m);
  plugin.release("2");
  bump(a);
  a.git("mv", ".sub", ".moved");
  a.ok("sync");
  b.ok("update");
  assertEquals([b.read(".moved/f"), b.has(".sub"), b.git("status", "--porcelain")], ["2", false, ""]);
  b.ok("undo");
  assertEquals([b.read(".sub/f"), b.has(".moved"), b.git("status", "--porcelain")], ["1", false, ""]);
});
