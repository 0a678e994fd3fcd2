import { listed } from "../system/words.ts";
import type { Description } from "./description.ts";

/** Other tools pass over a target that they may not write to. dotfiler checks first, and then places nothing at all. */
export function noteTargetsOutsideHome({ manifest: { packages = {} }, notes }: Description): void {
  const names = Object.keys(packages).filter((name) =>
    packages[name]!.target?.startsWith("/") && packages[name]!.enabled !== false
  );
  if (names.length === 0) return;
  notes.push(
    `These packages go outside the home: ${
      listed(names)
    }. dotfiler never calls sudo, and stops where it may not write. ` +
      "To leave one out on this machine: dotfiler config set packages.NAME false",
  );
}
