/** The record on disk: a header line, then one `[path, placed]` a line. */
import type { Placed, PlacedRecord } from "../plan/record.ts";
import { writeLines } from "../system/durable.ts";
import { failure, isMissing } from "../system/errors.ts";
import type { Path } from "../system/path.ts";
import { readJsonLines } from "./json_lines.ts";
import { refuseNewer, type Store } from "./store.ts";

const VERSION = 1;

export interface LoadedRecord {
  readonly record: Map<Path, Placed>;
  /** A damaged record is read as empty: with nothing ours, nothing can be wrongly removed. */
  readonly damaged: boolean;
}

function isLine(value: unknown): value is [Path, Placed] {
  if (!Array.isArray(value) || typeof value[0] !== "string" || !value[0].startsWith("/")) return false;
  const { kind, repo, source, to } = value[1] ?? {};
  if (kind === "folder") return true;
  return kind === "link" && typeof repo === "string" && typeof source === "string" && typeof to === "string";
}

export function loadRecord(store: Store): LoadedRecord {
  const record = new Map<Path, Placed>();
  try {
    let header: { version?: unknown; count?: unknown } | undefined;
    for (const line of readJsonLines(store.record)) {
      if (header === undefined) refuseNewer(header = line ?? {}, VERSION, store.record);
      else if (isLine(line)) record.set(line[0], line[1]);
    }
    if (header?.version === VERSION && header.count === record.size) return { record, damaged: false };
  } catch (error) {
    if (isMissing(error)) return { record, damaged: false };
    if (!(error instanceof SyntaxError)) throw failure(`read ${store.record}`, error);
  }
  return { record: new Map(), damaged: true };
}

export function saveRecord(store: Store, record: PlacedRecord): void {
  function* lines(): Generator<string> {
    yield JSON.stringify({ version: VERSION, home: store.home, count: record.size });
    for (const line of record) yield JSON.stringify(line);
  }
  writeLines(store.record, lines());
}
