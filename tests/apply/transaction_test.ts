// Faults at every step of a transaction: errors in this process, and real kills from strace.
import { assert, assertEquals, assertMatch, assertRejects } from "@std/assert";
import { checkPlan } from "../../src/apply/check.ts";
import { loadRecord } from "../../src/apply/record_file.ts";
import { storeFor } from "../../src/apply/store.ts";
import { transact } from "../../src/apply/transaction.ts";
import { Draft } from "../../src/plan/draft.ts";
import { planIngest } from "../../src/plan/ingest.ts";
import { planUnpack } from "../../src/plan/unpack.ts";
import { destinationOf } from "../../src/source/destination.ts";
import { Rules } from "../../src/source/rules.ts";
import { mirrorLayout, readWanted } from "../../src/source/wanted.ts";
import { RealDisk } from "../../src/system/real_disk.ts";
import { faultAt } from "../support/faults.ts";
import { file, folder, link, snapshot, test } from "../support/machine.ts";

/** A home and a repo whose next run has every kind of step. */
function everyKindOfStep(m) {
  m.withRepo({ ".stale/x": "x", ".turns": "a file for now" }).ok("setup", "-u");
  m.sh("rm -r .dotfiles/.stale .dotfiles/.turns");
  m.commit({
    ".a": "a",
    ".dir": "d",
    ".l": "l",
    ".new/n": "n",
    ".turns/t": "t",
    ".nounpack/permissions.toml": '[modes]\n".a" = "600"',
  });
  m.put({
    ".a": file("mine", 0o640),
    ".dir/in": "in",
    ".l": link("x"),
    ".take": folder(0o700),
    ".take/me": file("me", 0o600),
  });
  return ["setup", "-uy", "-i", ".take"];
}

const everything = (
  m,
) => [
  m.snapshot(),
  loadRecord(storeFor(`${m.state}/dotfiler`, m.home)),
  Object.keys(snapshot(m.store)).filter((name) => name !== "backups").sort(),
];

async function apply(m) {
  const store = storeFor(`${m.state}/dotfiler`, m.home);
  const { record } = loadRecord(store);
  const draft = new Draft(
    new RealDisk(),
    { home: m.home, repos: [m.repo], stateFolder: m.state, umask: 0o22 },
    record,
    () => "replace",
  );
  const rules = new Rules([]);
  const layout = () => mirrorLayout(draft, m.repo, m.home, rules);
  const wanted = () => readWanted(draft, [layout()]);
  const destination = (target, isFolder) => destinationOf(layout(), m.home, target, isFolder);
  await planIngest(draft, {
    paths: [m.at(".take")],
    destination,
    wanted: await wanted(),
    link: true,
    own: [],
    local: [],
  });
  await planUnpack(draft, await wanted());
  return await transact(store, { actions: (await checkPlan(draft.plan())).actions, record, command: "test" });
}

/** Runs `work` with the nth call that writes failing. The others are real. */
async function failingAt(nth, work) {
  const names = [
    "symlinkSync",
    "linkSync",
    "renameSync",
    "mkdirSync",
    "removeSync",
    "chmodSync",
    "copyFileSync",
    "openSync",
    "writeFileSync",
    "utimeSync",
  ];
  const real = Object.fromEntries(names.map((name) => [name, Deno[name]]));
  let calls = 0;
  for (const name of names) {
    Deno[name] = (...args) => {
      const writes = name !== "openSync" || args[1]?.write;
      if (writes && ++calls === nth) throw Object.assign(new Error("injected"), { code: "EIO" });
      return real[name](...args);
    };
  }
  try {
    return await work();
  } finally {
    Object.assign(Deno, real);
  }
}

test("an error at any write leaves home, repo, index and record as they were", async (m) => {
  everyKindOfStep(m);
  let [failures, before] = [0, everything(m)];
  for (let nth = 1, unharmed = 0; unharmed < 4; nth++) {
    try {
      await failingAt(nth, () => apply(m));
      // Some faults have a way round, as a copy is for a hard link; past the last write there is no fault at all.
      assertEquals(new Set(Object.values(m.states())), new Set(["ok"]));
      m.ok("undo");
      assertEquals(m.snapshot(), before[0]);
      before = everything(m);
      unharmed++;
    } catch (error) {
      assertMatch(
        error.message,
        /the disk reported an error; nothing was changed/,
        `at write ${nth}: ${error.stack}`,
      );
      assertEquals(everything(m), before, `at write ${nth}`);
      failures++;
      unharmed = 0;
    }
  }
  assert(failures > 40, `only ${failures} writes were tried`);
});

test("a file that changes between plan and write stops the run", async (m) => {
  m.withRepo({ ".a": "a", ".b": "b" }).put({ ".b": "mine" }).ok("setup", "-un", ".b");
  const store = storeFor(`${m.state}/dotfiler`, m.home);
  const draft = new Draft(
    new RealDisk(),
    { home: m.home, repos: [m.repo], stateFolder: m.state, umask: 0o22 },
    new Map(),
    () => "replace",
  );
  await planUnpack(draft, await readWanted(draft, [mirrorLayout(draft, m.repo, m.home, new Rules([]))]));
  const before = m.put({ ".b": "edited meanwhile" }).snapshot();
  await assertRejects(
    () => transact(store, { actions: draft.plan().actions, record: new Map(), command: "" }),
    Error,
    "changed while",
  );
  assertEquals(m.snapshot(), before);
});

test(
  "after a kill at any step, the next changing command rolls the run back and says so",
  ["strace"],
  (m) => {
    const args = everyKindOfStep(m);
    const before = m.snapshot();
    let kills = 0;
    for (const call of ["symlink", "rename", "unlink", "mkdir", "chmod"]) {
      for (let nth = 1; faultAt(m, call, nth, "signal=KILL", args).code !== 0; nth++) {
        const { err } = m.ok("ingest", "--changed", ".new", "-n");
        if (m.json("history")[0].command === args.join(" ") && m.json("history")[0].state === "done") {
          m.ok(
            "undo",
          );
        } else if (/rolled back an interrupted run: dotfiler setup -uy/.test(err)) kills++;
        assertEquals(m.snapshot(), before, `killed at ${call} ${nth}`);
      }
      m.ok("undo");
    }
    assert(kills > 20, `only ${kills} kills landed in the transaction`);
    assertEquals(m.git("status", "--porcelain"), "");
  },
);

test("recovery leaves what was changed after the kill, and history shows the backup", ["strace"], (m) => {
  m.withRepo({ ".a": "a", ".b": "b" }).put({ ".a": "mine" });
  faultAt(m, "symlink", 2, "signal=KILL", ["setup", "-uy"]);
  assertMatch(m.ok("status").err, /interrupted/);
  m.put({ ".a": "written after the kill" });
  assertMatch(m.ok("setup", "-un").err, /left as they are: .*\.a/);
  const run = m.json("history").find(({ state }) => state === "rolled back");
  assertEquals([m.read(".a"), Deno.readTextFileSync(`${run.backups}/home/.a`)], [
    "written after the kill",
    "mine",
  ]);
});

test("an error among thousands of links rolls them all back", ["strace"], (m) => {
  m.withRepo().sh("cd .dotfiles; for d in $(seq 40); do mkdir $d; (cd $d; touch $(seq 100)); done");
  assertMatch(
    faultAt(m, "symlink", 50, "error=ENOSPC", ["setup", "-u"], { everyThread: true }).err,
    /the disk is full; nothing was changed/,
  );
  assertEquals(m.snapshot().home, {});
});

test("somebody else's index.lock is respected", (m) => {
  m.withRepo().put({ ".a": "a", ".dotfiles/.git/index.lock": "" });
  m.refuses(["ingest", ".a"], /index is locked/);
  assert(m.has(".dotfiles/.git/index.lock"));
});

test("recovery does not take an original for a later step's work", ["strace"], (m) => {
  m.withRepo({ ".a": "committed" }).ok("setup", "-u");
  const before = (m.sh("echo uncommitted > .a"), m.snapshot());
  for (let nth = 1; faultAt(m, "rename", nth, "signal=KILL", ["ingest", "--copy", ".a"]).signal; nth++) {
    m.ok("config", "unset", "profile");
    assertEquals(m.snapshot(), before, `killed at rename ${nth}`);
  }
});
