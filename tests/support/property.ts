import { assert } from "@std/assert";
import * as fc from "fast-check";
import { Failure } from "../../src/system/errors.ts";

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

export const nasty = textOf(
  [..."ab '\"\\$`(){}%#*?[]!~=;&|<>.-\n\té😀", "{{", "{%", "$(", "\x1b", "\x7f", "\u202e"],
  12,
);

export const property = (name, runs, ...rest) => Deno.test(name, () => check(fc.property(...rest), runs));

/** Whether `work` ends well, or with an error of the kind that has words for the user. */
export function worded(work, kind = Failure) {
  try {
    return work() ?? true;
  } catch (error) {
    assert(error instanceof kind, error.stack);
    return false;
  }
}
