// A home on a file system that ignores case and Unicode form, beside a machine whose file system does not.
import { assertEquals, assertMatch } from "@std/assert";
import { faultAt } from "../support/faults.ts";
import { PROJECT, test } from "../support/machine.ts";
import { follower, remoteFiles } from "../support/pair.ts";
import { assertPromises } from "../support/promises.ts";

const [COMPOSED, DECOMPOSED] = ["NFC", "NFD"].map((form) => ".café".normalize(form));

function testOnMac(name, body) {
  test(`where case is ignored, ${name}`, ["root", "fusermount", "strace"], (m) => {
    m.sh(`mkdir backing; /usr/bin/python3 '${PROJECT}/tests/support/folding_fs.py' "$PWD/backing" home`, {
      cwd: m.root,
    });
    try {
      body(m);
    } finally {
      m.sh("umount home", { cwd: m.root });
    }
  });
}

const names = (m) => Object.keys(m.snapshot().home);

testOnMac("a path is stored as it is on disk, however it was typed", (m) => {
  m.remote = m.withRepo().publish();
  m.put({ ".config/Code/a": "a", ".config/Code/B": "b", [COMPOSED]: "c" });
  m.ok("ingest", ".config/Code/a");
  assertPromises(m, ["ingest", ".CONFIG/code/b", DECOMPOSED]);
  m.ok("ingest", ".CONFIG/code/b", DECOMPOSED);
  m.git("config", "core.quotePath", "false");
  assertEquals(m.git("ls-files").split("\n"), [COMPOSED, ".config/Code/B", ".config/Code/a"]);
  assertEquals(m.states(".config/CODE/A"), { ".config/Code/a": "ok" });
  m.ok("setup", "-x", ".config/code/A", DECOMPOSED);
  m.ok("sync");
  assertEquals(remoteFiles(m), [".config/Code/B"]);
});

testOnMac("a folder that the home spells otherwise keeps the repo's spelling in git", (m) => {
  m.put({ ".App/new": "new" });
  follower(m, { ".app/old": "old" });
  m.ok("ingest", ".App/new");
  assertEquals([m.git("ls-files"), m.states()], [".app/new\n.app/old", {
    ".app/new": "ok",
    ".app/old": "ok",
  }]);
});

testOnMac("an update renames files and folders by case or by form, and can be undone", (m) => {
  const origin = follower(m, {
    "dotfiler.toml": 'copy = [".rc"]',
    ".x": "x",
    ".rc": "rc",
    ".app/a": "a",
    [COMPOSED]: "c",
  });
  origin.inRepo(`git mv .x .X; git mv .rc .RC; git mv .app .App; git mv ${COMPOSED} ${DECOMPOSED}`);
  origin.send({ "dotfiler.toml": 'copy = [".RC"]' });
  assertPromises(m, ["update"]);
  m.ok("update");
  assertEquals(names(m).sort(), [".App", ".App/a", ".RC", ".X", DECOMPOSED]);
  assertEquals([m.read(".X"), m.read(".RC"), m.read(".App/a"), m.git("status", "--porcelain")], [
    "x",
    "rc",
    "a",
    "",
  ]);
  m.ok("status", "--check");
});

testOnMac("a rename by case that was made here is followed, and sent", (m) => {
  m.remote = follower(m, { ".x": "x" }).remote;
  m.inRepo("git mv .x .y; git mv .y .X");
  assertPromises(m, ["setup", "-u"]);
  m.ok("sync");
  assertEquals([names(m), m.read(".X"), remoteFiles(m)], [[".X"], "x", [".X"]]);
});

testOnMac("a kill in the middle of a rename by case loses nothing", (m) => {
  const origin = follower(m, { ".x": "x" });
  origin.inRepo("git mv .x .X");
  origin.send({});
  const before = m.snapshot();
  for (const [call, nth] of [["link", 1], ["rename", 2], ["symlink", 1]]) {
    assertEquals(faultAt(m, call, nth, "signal=KILL", ["update"]).signal, "SIGKILL");
    assertMatch(m.ok("undo").err, /^warning: rolled back an interrupted run: dotfiler update\n$/);
    assertEquals(m.snapshot(), before);
  }
});

testOnMac("two entries that differ only by case do not take turns at one path", (m) => {
  m.withRepo({ "dotfiler.toml": "[packages.a]\n[packages.b]", "a/.rc": "a", "b/.RC": "b" });
  for (let run = 0; run < 2; run++) {
    assertMatch(m.run("setup", "-uy").err, /conflict at .*\.rc: .*\.RC .*same place/);
  }
  assertEquals([m.read(".rc"), m.json("history").length], ["b", 1]);
});

for (const [fate, script] of [["removed", "git rm -q .x"], ["renamed", "git mv .X .y"]]) {
  testOnMac(`twins in the repo are never sent or overwritten, until one is ${fate}`, (m) => {
    const origin = follower(m, { ".X": "upper", ".x": "lower", ".a": "a" });
    assertMatch(m.edit(".a", "edited").ok("sync").err, /\.X, .*\.x are one name .*no change to them is sent/);
    origin.ok("update");
    assertEquals(origin.inRepo("cat .X .x .a"), "upperloweredited");
    origin.send({ ".x": "lower again" });
    for (const command of ["update", "sync"]) m.refuses([command], /one name on this file system; nothing/);
    origin.inRepo(script);
    origin.send({});
    m.ok("sync");
    const everything = "git status --porcelain; git ls-files | xargs tail";
    assertEquals(m.inRepo(everything), origin.inRepo(everything));
    m.ok("status", "--check");
  });
}

testOnMac("twins that arrive are refused by name", (m) => {
  follower(m).send({ ".X": "upper", ".x": "lower" });
  m.refuses(["update"], /\.X, .*\.x are one name on this file system.*\nhint: rename or remove one/);
});
