/** Externals fill the room that the repos' own files leave. */
import { ancestors, parent, type Path } from "../../system/path.ts";
import type { Entry, Notice } from "../entry.ts";
import { type Layout, manifestFile, namingIn } from "../layout.ts";
import { entriesOf } from "./entries.ts";

/**
 * A file of any repo wins over an external's. Of two externals, the one with the deeper target wins, as a plugin does
 * over its framework, and then the one of the higher layer.
 */
export function withExternals(own: readonly Entry[], layouts: readonly Layout[], notices: Notice[]): Entry[] {
  const entries: Entry[] = [];
  const claimed = new Set<Path>();
  /** The folders above the claimed paths. None of these is claimed, or lies below a path that is. */
  const folders = new Set<Path>();
  const claim = (entry: Entry): void => {
    entries.push(entry);
    claimed.add(entry.target);
    if (!folders.has(parent(entry.target))) ancestors(entry.target).forEach((folder) => folders.add(folder));
  };
  const isCovered = (target: Path): boolean =>
    claimed.has(target) ||
    (!folders.has(parent(target)) && ancestors(target).some((folder) => claimed.has(folder)));
  own.forEach(claim);

  const externals = layouts.flatMap(({ externals }) => externals).reverse()
    .sort((a, b) => b.target.length - a.target.length);
  for (const external of externals) {
    if (isCovered(external.target)) {
      notices.push({
        message:
          `the external ${external.name} is not placed: another entry has its path, or a folder above it`,
        hint: 'for a folder that is linked whole, use mode = "link"; dotfiler list shows what is there',
      });
      continue;
    }
    const naming = namingIn(layouts, external.repo, manifestFile(external.repo));
    for (const entry of entriesOf(external)) {
      if (naming?.leavesOutOfExternal?.(entry.target)) continue;
      // It stands for files that are not known, so it keeps nothing else from its folder.
      if (entry.form.kind === "unavailable") entries.push(entry);
      else if (!isCovered(entry.target) && !folders.has(entry.target)) claim(entry);
    }
  }
  return entries;
}
