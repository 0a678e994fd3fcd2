import * as fc from "fast-check";

/** Seeded, so that a failure repeats. DOTFILER_SEED and DOTFILER_RUNS (a multiplier) search further. */
export function check(property, runs) {
  const seed = Number(Deno.env.get("DOTFILER_SEED") ?? 20261220);
  return fc.assert(property, {
    seed,
    numRuns: runs * Number(Deno.env.get("DOTFILER_RUNS") ?? 1),
    includeErrorInReport: true,
  });
}

export const textOf = (parts, maxLength, minLength = 1) =>
  fc.array(fc.constantFrom(...parts), { minLength, maxLength }).map((list) => list.join(""));
