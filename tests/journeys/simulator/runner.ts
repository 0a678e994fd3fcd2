// Plays a sequence on three fresh machines, and tells the story if it fails.
import { withMachine } from "../../support/machine.ts";
import { checkFiles, checkNothingLeaked } from "./checks.ts";
import { Dice } from "../../support/dice.ts";
import { KINDS, sequenceFor } from "./sequence.ts";
import { settle } from "./settle.ts";
import { shrink } from "./shrink.ts";
import { World } from "./world.ts";

/** Returns the story, the steps that were reached, and the failure if there was one. */
function play({ seed, features, steps }, keepIn) {
  return withMachine((host) => {
    const world = new World(host, features);
    const reached = [];
    try {
      world.setClock(0);
      world.start();
      for (const step of steps) {
        reached.push(step);
        const m = world.computer(step.machine);
        const [perform] = KINDS[step.kind];
        world.setClock(Number(step.number));
        perform({ m, dice: new Dice(`${seed} step ${step.number}`), number: step.number });
        checkFiles(m);
        checkNothingLeaked(world);
      }
      world.setClock(100);
      settle(world, new Dice(`${seed} end`));
      return { story: world.story, reached };
    } catch (error) {
      const promise = error.promise ?? "the simulator can go on";
      const message = world.shorten(error.promise ? error.message : `${promise}\n${error.stack}`);
      return { story: world.story, reached, failure: { promise, message } };
    } finally {
      if (keepIn) host.exec("cp", ["-a", host.root, keepIn], { cwd: Deno.cwd() });
    }
  });
}

function report({ seed, features }, { story, reached, failure }) {
  const used = Object.keys(features).filter((name) => features[name]);
  return [
    `Seed ${seed}${used.length > 0 ? ` (${used.join(", ")})` : ""}:`,
    ...story,
    failure ? `It does not hold that ${failure.message}` : "Everything holds.",
    `Replay: deno task soak --seed ${seed} --steps ${reached.map(({ number }) => number).join() || "none"}`,
  ].join("\n");
}

/** Plays one seed. `only` lists the numbers of the steps to play; `keepIn` gets a copy of the machines. */
export async function simulate(seed, { only, shrinking = true, keepIn } = {}) {
  const sequence = sequenceFor(seed);
  const steps = sequence.steps.filter(({ number }) => !only || only.includes(Number(number)));
  let outcome = await play({ ...sequence, steps }, keepIn);
  if (outcome.failure && shrinking) {
    const { promise } = outcome.failure;
    await shrink(outcome.reached, async (steps) => {
      const shorter = await play({ ...sequence, steps });
      if (shorter.failure?.promise !== promise) return false;
      outcome = shorter;
      return true;
    });
  }
  return { broken: outcome.failure?.promise, report: report(sequence, outcome) };
}
