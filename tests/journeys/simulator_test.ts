// The simulator's quick set. `deno task soak` plays 300 sequences; tests/journeys/simulator/README.md explains them.
import { assert, assertEquals } from "@std/assert";
import { simulate } from "./simulator/runner.ts";
import { sequenceFor } from "./simulator/sequence.ts";
import { shrink } from "./simulator/shrink.ts";
import { test } from "../support/machine.ts";

const SEEDS = [1, 3, 4, 7];

for (const seed of SEEDS) {
  test(`three machines lose nothing and end up agreeing: seed ${seed}`, ["age", "strace"], async () => {
    const { broken, report } = await simulate(seed, { shrinking: false });
    assert(!broken, `${report}\nShrink: deno task soak --seed ${seed}`);
  });
}

Deno.test("the quick set has a filter, eol and a sparse checkout", () => {
  for (const feature of ["filter", "eol", "sparse"]) {
    assert(SEEDS.some((seed) => sequenceFor(seed).features[feature]), feature);
  }
});

Deno.test("the quick set takes edits back, with an app's writes, an undo and a kill around that", () => {
  const kinds = SEEDS.flatMap((seed) => sequenceFor(seed).steps).map(({ kind }) => kind);
  for (const kind of ["editCopy", "appWrites", "syncChanged", "takeBackAndUndo", "killTakingBack"]) {
    assert(kinds.includes(kind), kind);
  }
});

Deno.test("the quick set starts to own keys, and edits a var in both places", () => {
  const kinds = SEEDS.flatMap((seed) => sequenceFor(seed).steps).map(({ kind }) => kind);
  for (const kind of ["ingestKeys", "changeVar", "editVarInHome"]) assert(kinds.includes(kind), kind);
});

Deno.test("shrinking leaves only the steps that a failure needs", async () => {
  const steps = [...Array(36).keys()];
  assertEquals(await shrink(steps, (rest) => [3, 17, 35].every((step) => rest.includes(step))), [3, 17, 35]);
  assertEquals(await shrink(steps, () => true), []);
});

Deno.test("shrinking drops a step that was needed only by another that has gone", async () => {
  const stillFails = (rest) => rest.includes("fault") && (rest.includes("mend") || !rest.includes("break"));
  assertEquals(await shrink(["break", "fault", "mend"], stillFails), ["fault"]);
});
