// Undo and recovery around a sync.
import { assert, assertEquals, assertMatch } from "@std/assert";
import { faultAt } from "../support/faults.ts";
import { exists, file, put, snapshot, test } from "../support/machine.ts";
import { follower, followHint, onRemote, remoteFiles, spaced, twoMachines } from "../support/pair.ts";
import { standIns } from "../support/stand_ins.ts";

test("undo puts the machine back, staged and unstaged work as it was, and the push stands", (m) => {
  const [a, b] = twoMachines(m, { ".a": spaced() });
  b.edit(".a", spaced({ top: "b" })).ok("sync");
  a.commit({ ".committed": "c" }).put({ ".staged": "s" }).ok("ingest", ".staged");
  a.edit(".a", spaced({ bottom: "a" }));
  const before = [a.snapshot(), a.git("rev-parse", "HEAD")];
  a.ok("sync");
  const [after, pushed] = [a.snapshot(), onRemote(a, "rev-parse", "main")];
  assertMatch(a.ok("undo").err, /the push stands/);
  assertEquals([a.snapshot(), a.git("rev-parse", "HEAD")], before);
  a.ok("sync");
  assertEquals([a.snapshot(), onRemote(a, "rev-parse", "main")], [after, pushed]);
});

test("after undoing a sync, only what has changed since is sent, and it clashes with nothing", (m) => {
  const [a, b] = twoMachines(m, { ".a": spaced(), ".b": spaced() });
  a.edit(".a", spaced({ top: "tpyo", middle: "first" })).edit(".b", spaced({ top: "oops" })).ok("sync");
  a.ok("undo");
  b.ok("update");
  b.edit(".a", spaced({ top: "tpyo", middle: "second" })).ok("sync");
  a.edit(".a", spaced({ top: "typo", middle: "first" })).edit(".b", spaced()).ok("sync");
  b.ok("update");
  assertEquals([b.read(".a"), b.read(".b")], [spaced({ top: "typo", middle: "second" }), spaced()]);
});

test("a sync that only pushes is a run, so undo does not reach past it", (m) => {
  const [a] = twoMachines(m);
  a.put({ ".v": "v" }).ok("ingest", ".v");
  a.ok("commit");
  a.ok("sync");
  assertMatch(a.ok("undo").err, /the push stands/);
  a.assertLinked(".v");
  assertMatch(a.ok("undo", "-D").err, /the next sync removes from other machines: .*\.v\n/);
});

test("undoing an ingest as well as the sync that sent it takes nothing from other machines, and says so", (m) => {
  const [a] = twoMachines(m);
  a.put({ ".v": file("v", 0o600) }).ok("ingest", ".v");
  a.ok("sync");
  a.ok("undo");
  assertMatch(a.ok("undo").err, /other machines keep it, and the next sync brings back here: .*\.v/);
  a.ok("sync");
  assertEquals(remoteFiles(a), [".a", ".nounpack/permissions.toml", ".v"]);
  a.assertLinked(".v");
});

for (
  const [how, breakGit, mendGit] of [
    [
      "is not installed",
      (m) => (standIns(m, {}), Deno.removeSync(`${m.env.PATH}/git`)),
      (m) => m.env.PATH = Deno.env.get("PATH"),
    ],
    [
      "rejects its config",
      (m) => m.sh("cp ../gitconfig ../good; echo '[' >> ../gitconfig"),
      (m) => m.sh("mv ../good ../gitconfig"),
    ],
  ]
) {
  test(`undo gives the files back when git ${how}, and the branch follows later`, (m) => {
    const [a, b] = twoMachines(m);
    const before = [b.snapshot(), b.git("rev-parse", "HEAD")];
    a.commit({ ".a": "two\n", ".new": "n" }).ok("sync");
    b.ok("update");
    breakGit(b);
    assertMatch(b.ok("undo").err, /the files are back, but git's branch and index/);
    assertEquals([b.read(".a"), b.has(".new")], ["one\n", false]);
    b.ok("setup", "-u");
    mendGit(b);
    b.ok("setup", "-u");
    assertEquals([b.snapshot(), b.git("rev-parse", "HEAD")], before);
  });
}

/** Kills an update of `b` just before the rename that would commit it. */
function killedAtTheEnd(b) {
  b.sh("cp -a ../home ../saved-home; cp -a ../state ../saved-state");
  for (let nth = 1; nth < 40; nth++) {
    b.sh("rm -rf home state; cp -a saved-home home; cp -a saved-state state", { cwd: b.root });
    const head = b.git("rev-parse", "HEAD");
    faultAt(b, "rename", nth, "signal=KILL", ["update"]);
    if (b.git("rev-parse", "HEAD") !== head) return assert(exists(`${b.store}/pending.jsonl`));
  }
  assert(false, "no kill landed");
}

test(
  "a killed update is rolled back without git, and is kept if the user has committed on top",
  ["strace"],
  (m) => {
    const [a, b] = twoMachines(m);
    a.edit(".a", "two\n").ok("sync");
    killedAtTheEnd(b);
    b.sh(
      "cp -a ../home ../killed-home; cp -a ../state ../killed-state; cp ../gitconfig ../good; echo '[' >> ../gitconfig",
    );
    assertMatch(b.ok("setup", "-u").err, /rolled back an interrupted run[^]*the files are back/);
    assertEquals([b.read(".a"), exists(`${b.store}/pending.jsonl`)], ["one\n", false]);

    b.sh("rm -rf home state; mv killed-home home; mv killed-state state; mv good gitconfig", { cwd: b.root });
    put(b.repo, { ".b": "b" });
    assertMatch(b.commit().ok("sync").err, /kept an interrupted run/);
    assertEquals([onRemote(a, "show", "main:.a"), b.read(".a")], ["two", "two\n"]);
  },
);

test("after an undo, update does not let an edit be sent again that another machine has since removed", (m) => {
  const [a, b] = twoMachines(m);
  a.edit(".a", "one\noops\n").ok("sync");
  a.ok("undo");
  b.ok("update");
  b.edit(".a", "one\n").ok("sync");
  followHint(a, a.refuses(["update"], /the sync that you undid/));
  assertEquals([a.read(".a"), onRemote(a, "show", "main:.a")], ["one\n", "one"]);
});

test("updates keep no backups of what git holds, but for the newest, and all can be undone and redone", (m) => {
  const origin = follower(m, { "dotfiler.toml": 'copy = [".copy"]', ".a": "a0", ".copy": "c0" });
  m.put({ ".b": "mine" });
  for (const n of [1, 2, 3]) {
    origin.send({ ".a": `a${n}`, ".copy": `c${n}`, ".b": "theirs" });
    m.ok("update", "-y");
  }
  const backedUp = Object.values(snapshot(`${m.store}/backups`)).filter((seen) => seen.startsWith("file"));
  assertEquals(backedUp.map((seen) => seen.split(" ")[2]).sort(), ["a2", "c2", "c2", "mine"]);
  assertMatch(m.ok("doctor").out, /^ok size of the state \([\d.]+ kB for 4 runs/m);
  for (const n of [2, 1, 0]) {
    m.ok("undo");
    assertEquals([m.read(".a"), m.read(".copy"), m.git("status", "--porcelain")], [`a${n}`, `c${n}`, ""]);
  }
  assertEquals(m.read(".b"), "mine");
  m.ok("undo", "7");
  assertEquals(m.read(".a"), "a1");
});
