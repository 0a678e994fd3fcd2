// The disk is stopped at seeded moments of each kind of run, and just after its end. `deno task kills` does 200.
import { assert, assertEquals } from "@std/assert";
import { spellings } from "../support/faults.ts";
import { diceFor, everyByte, SCENES, usedHome } from "../support/interrupted_runs.ts";
import { LoopDisk } from "../support/loop_disk.ts";
import { BIN, exists, Machine, test } from "../support/machine.ts";

const CALLS = ["symlink", "link", "rename", "unlink", "mkdir", "fsync", "syncfs", "write"].map(spellings)
  .join();

const ALL_SCENES = {
  ingest: SCENES.ingest,
  unpack: SCENES.unpack,
  update(m) {
    usedHome(m).send({
      ".a": "their a",
      ".copy": "their copy",
      ".t.tmpl": "theirs",
      ".new/one": "their one",
    });
    return ["update", "-y"];
  },
  sync(m) {
    usedHome(m).send({ ".a": "their a", ".copy": "their copy" });
    m.edit(".d/e", "my e").ok("ingest", ".new");
    return ["sync"];
  },
  undo: SCENES.undo,
  "an ingest of many files"(m) {
    usedHome(m);
    m.sh("mkdir .many; for n in $(seq 70); do echo many $n > .many/$n; done");
    return ["ingest", ".many"];
  },
};

const CASES = [
  ...Object.entries(ALL_SCENES).map(([name, scene]) => ({ name, scene, disks: 1 })),
  { name: "unpack, with the state on a second disk", scene: SCENES.unpack, disks: 2 },
  { name: "undo, with the state on a second disk", scene: SCENES.undo, disks: 2 },
];
const CUTS_EACH = Math.ceil(Number(Deno.env.get("DOTFILER_POWER_CUTS") ?? 16) / CASES.length);

/** Runs dotfiler, calling `onWrite` with a count each time that it or its git changes something under `folder`. */
async function watch(m, args, folder, onWrite) {
  // Each call is held for a moment, so that a cut lands right after it.
  const flags = ["-fqy", "--seccomp-bpf", "-e", `trace=${CALLS}`, "-e", `inject=${CALLS}:delay_exit=1000`];
  const running = m.command("strace", [...flags, BIN, ...args], { cwd: "/", stdout: "null" }).spawn();
  let [count, rest] = [0, ""];
  for await (const text of running.stderr.pipeThrough(new TextDecoderStream())) {
    const lines = (rest + text).split("\n");
    rest = lines.pop();
    // Git names its files from the repo's folder.
    for (const line of lines) if (line.includes(folder) || line.includes('".git/')) onWrite(++count);
  }
  return { count, code: (await running.status).code };
}

for (const [index, { name, scene, disks: diskCount }] of CASES.entries()) {
  test(`a power cut during or just after ${name} loses nothing, and the next command works`, [
    "root",
    "strace",
    "mkfs.ext4",
  ], async (outside) => {
    using stack = new DisposableStack();
    const disks = Array.from(
      { length: diskCount },
      (_, n) => stack.use(new LoopDisk(outside, `${outside.root}/disk${n}`)),
    );
    const m = new Machine(disks[0].path);
    m.other = (name) => outside.other(name);
    m.env.TMPDIR = outside.env.TMPDIR;
    m.env.XDG_STATE_HOME = m.state = `${disks.at(-1).path}/state`;

    const dice = diceFor(index);
    const args = scene(m);
    const [before, bytes, runs] = [m.snapshot(), everyByte(m), m.json("history").length];
    for (const disk of disks) disk.save();
    outside.sh("cp -a ../origin/remote.git ../saved.git");
    const { count: writes } = await watch(m, args, `${outside.root}/disk`, () => {});
    const done = m.snapshot();

    for (let cut = 0; cut < CUTS_EACH; cut++) {
      for (const disk of disks) disk.restore();
      outside.sh("rm -rf ../origin/remote.git; cp -a ../saved.git ../origin/remote.git");
      const moment = cut % 8 === 1 ? Infinity : 1 + dice.below(writes);
      const keepsJournal = disks.map(() => dice.below(2) === 0);
      const where = `cut at write ${moment} of ${writes}, journal kept: ${keepsJournal}`;
      let isCut = false;
      const cutPower = () => {
        if (!isCut) disks.forEach((disk, n) => disk.cutPower(keepsJournal[n]));
        isCut = true;
      };
      const { code } = await watch(
        m,
        args,
        `${outside.root}/disk`,
        (count) => count === moment && cutPower(),
      );
      const hadEnded = !isCut;
      assert(!hadEnded || code === 0, where);
      cutPower();
      for (const disk of disks) {
        disk.unmount();
        disk.mount();
      }

      const nothingIsLost = () => assertEquals([...bytes.difference(everyByte(m))], [], where);
      nothingIsLost();
      // Unsetting what is not set changes nothing itself, so this run does only the recovery.
      m.ok("config", "unset", "profile");
      const committed = m.json("history").length > runs;
      assert(committed || !hadEnded, `a run that had ended was lost; ${where}`);
      assertEquals([m.snapshot(), m.git("fsck", "--no-dangling")], [committed ? done : before, ""], where);
      if (!committed || args[0] === "sync") m.ok(...args);
      assertEquals([m.snapshot(), m.git("fsck", "--no-dangling")], [done, ""], where);
      nothingIsLost();
      m.git("commit", "-qam", "Git itself can go on", "--allow-empty");
      assert(!exists(`${m.store}/pending.jsonl`), where);
    }
  });
}
