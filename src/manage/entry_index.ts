import type { HomeRecord } from "../plan/record.ts";
import type { Entry } from "../source/entry.ts";
import { ancestors, type Path } from "../system/path.ts";

function fileUnder<T>(index: Map<Path, T[]>, path: Path, item: T): void {
  for (const key of [path, ...ancestors(path)]) index.getOrInsertComputed(key, () => []).push(item);
}

/** Entries by every folder above them, so that naming many paths does not search them all each time. */
export class EntryIndex {
  readonly byTarget = new Map<Path, Entry[]>();
  readonly bySource = new Map<Path, Entry[]>();
  readonly recorded = new Map<Path, Path[]>();

  constructor(readonly entries: readonly Entry[], record: HomeRecord) {
    for (const entry of entries) {
      fileUnder(this.byTarget, entry.target, entry);
      fileUnder(this.bySource, entry.source, entry);
    }
    for (const target of record.keys()) fileUnder(this.recorded, target, target);
  }
}
