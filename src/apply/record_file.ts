/** The record on disk: a header line, then one `[path, placed]` a line. */
import { type HomeRecord, isPlainLink, plainLink, type Recorded } from "../plan/record.ts";
import { writeLines } from "../system/durable.ts";
import { failure, isMissing } from "../system/errors.ts";
import { below, child, type Path, ROOT } from "../system/path.ts";
import { namesInFolder } from "../system/real_disk.ts";
import { readJsonLines } from "./json_lines.ts";
import { Renaming, renamingFrom } from "./renamed_home.ts";
import { refuseNewer, type Store, storeAt } from "./store.ts";

/** Only a record with a part of a file in it is written as version 2. */
const VERSION = 2;

export interface LoadedRecord {
  readonly record: Map<Path, Recorded>;
  /** A damaged record is read as empty: with nothing ours, nothing can be wrongly removed. */
  readonly damaged: boolean;
}

/** A link to its own source is nearly every line, so it has a short form: `[path, repo, path in the repo]`. */
function toLine(path: Path, recorded: Recorded): unknown[] {
  return isPlainLink(recorded)
    ? [path, recorded.repo, below(recorded.repo, recorded.source)]
    : [path, recorded];
}

function fromLine(line: unknown): [Path, Recorded] | undefined {
  if (!Array.isArray(line) || typeof line[0] !== "string" || !line[0].startsWith("/")) return undefined;
  const path = line[0] as Path;
  if (typeof line[1] === "string" && typeof line[2] === "string") {
    return [path, plainLink(line[1] as Path, line[2])];
  }
  const { kind, repo, source, to, digest, values } = line[1] ?? {};
  const ownField = new Map([["link", to], ["file", digest], ["hardlink", digest], ["part", values]]).get(
    kind,
  );
  const sound = kind === "folder" || [repo, source, ownField].every((text) => typeof text === "string");
  return sound ? [path, line[1]] : undefined;
}

export function loadRecord(store: Store): LoadedRecord {
  const record = new Map<Path, Recorded>();
  try {
    let header: { version?: unknown; count?: unknown; home?: unknown } | undefined;
    let renaming: Renaming | undefined;
    for (const line of readJsonLines(store.record)) {
      if (header === undefined) {
        header = line ?? {};
        refuseNewer(header, VERSION, store.record);
        renaming = renamingFrom(header.home, store);
      } else {
        const pair = fromLine(line);
        if (pair && renaming) record.set(renaming.path(pair[0]), renaming.recorded(pair[1]));
        else if (pair) record.set(pair[0], pair[1]);
      }
    }
    const isKnown = header?.version === 1 || header?.version === VERSION;
    if (isKnown && header!.count === record.size) return { record, damaged: false };
  } catch (error) {
    if (isMissing(error)) return { record, damaged: false };
    if (!(error instanceof SyntaxError)) throw failure(`read ${store.record}`, error);
  }
  return { record: new Map(), damaged: true };
}

/** The stores in a state folder that have a record, each with the home that it was last written for. */
export function storesIn(state: Path): Store[] {
  try {
    return namesInFolder(state).flatMap((name) => storeWithRecord(child(state, name)) ?? []);
  } catch (error) {
    throw failure(`list ${state}`, error);
  }
}

function storeWithRecord(folder: Path): Store | undefined {
  try {
    const [header] = readJsonLines(storeAt(folder, ROOT, ROOT).record);
    const { home, firstHome = home } = header as { home: Path; firstHome?: Path };
    return home.startsWith("/") ? storeAt(folder, home, firstHome) : undefined;
  } catch {
    // It has no record, or a damaged one.
    return undefined;
  }
}

export function saveRecord(store: Store, record: HomeRecord): void {
  function* lines(): Generator<string> {
    const { home, firstHome } = store;
    yield JSON.stringify({
      version: record.values().some(({ kind }) => kind === "part") ? VERSION : 1,
      home,
      ...firstHome === home ? {} : { firstHome },
      count: record.size,
    });
    for (const [path, recorded] of record) yield JSON.stringify(toLine(path, recorded));
  }
  writeLines(store.record, lines());
}
