// SIGKILL at seeded moments of each kind of run, and of its recovery. `deno task kills` does 500.
import { assert, assertEquals } from "@std/assert";
import { faultAt, spellings } from "../support/faults.ts";
import { BIN, test } from "../support/machine.ts";
import { diceFor, everyByte, SCENES } from "../support/interrupted_runs.ts";

const KILLS = Number(Deno.env.get("DOTFILER_KILLS") ?? 30);
const CALLS = ["symlink", "link", "rename", "unlink", "mkdir", "rmdir", "chmod", "fsync", "write"];

/** Each of the calls that a whole run makes, as `[call, nth]`. */
function momentsOf(m, args) {
  m.exec("strace", ["-o", "../trace", "-e", `trace=${CALLS.map(spellings).join()}`, BIN, ...args]);
  const made = Deno.readTextFileSync(`${m.root}/trace`).match(/^\w+(?=\()/gm).map((name) =>
    name.replace(/at2?$/, "").replace("fchmod", "chmod")
  );
  return made.map((call, index) => [call, made.slice(0, index + 1).filter((other) => other === call).length]);
}

for (const [index, [name, scene]] of Object.entries(SCENES).entries()) {
  test(`killed during ${name}, and perhaps during recovery: nothing is lost, and the next run succeeds`, [
    "strace",
  ], (m) => {
    const dice = diceFor(index);
    const args = scene(m);
    const [before, bytes] = [m.snapshot(), everyByte(m)];
    const runs = m.json("history").length;
    m.sh("mkdir ../saved; cp -a ../home ../state ../saved");
    const restore = () => m.sh("rm -rf home state; cp -a saved/* .", { cwd: m.root });
    const moments = momentsOf(m, args);
    const done = m.snapshot();

    for (let kills = 0, tries = 0; kills < KILLS / Object.keys(SCENES).length; tries++) {
      assert(tries < KILLS * 2, "too few kills land");
      restore();
      const moment = moments[dice.below(moments.length)];
      if (faultAt(m, ...moment, "signal=KILL", args).signal !== "SIGKILL") continue;
      kills++;
      const where = `killed at ${moment.join(" ")}`;
      const kept = () => assertEquals([...bytes.difference(everyByte(m))], [], where);
      kept();
      // Unsetting what is not set changes nothing itself, so these runs do only the recovery.
      if (dice.below(2)) {
        if (
          faultAt(
            m,
            ["rename", "unlink", "symlink", "link"][dice.below(4)],
            1 + dice.below(4),
            "signal=KILL",
            [
              "config",
              "unset",
              "profile",
            ],
          ).signal
        ) kills++;
        kept();
      }
      m.ok("config", "unset", "profile");
      const committed = m.json("history").length > runs;
      assertEquals(m.snapshot(), committed ? done : before, where);
      if (!committed) m.ok(...args);
      assertEquals([m.snapshot(), m.git("fsck", "--no-dangling")], [done, ""], where);
      kept();
    }
  });
}
