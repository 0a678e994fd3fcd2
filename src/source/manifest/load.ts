import { loadNaming } from "../naming/mod.ts";
import { dialectOf } from "../template/dialects/mod.ts";
import type { Manifest } from "./schema.ts";

/** Loads the code that only some manifests need. It comes before a `ManifestReader` is made. */
export async function loadCodeFor({ names, syntax, packages = {} }: Manifest): Promise<void> {
  if (names) await loadNaming(names);
  for (const used of new Set([syntax, ...Object.values(packages).map((spec) => spec.syntax)])) {
    await dialectOf(used).load?.();
  }
}
