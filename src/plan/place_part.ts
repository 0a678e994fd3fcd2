/** Setting an entry's part in the home's file, and recording it. */
import { type Entry, isSecret, type Part, usesVault } from "../source/entry.ts";
import { BLOCK, type Settings } from "../source/parts/format.ts";
import { utf8 } from "../system/bytes.ts";
import { Failure } from "../system/errors.ts";
import { lineMarks } from "../system/line_marks.ts";
import { parent, type Path } from "../system/path.ts";
import type { Draft } from "./draft.ts";
import { fileMode } from "./modes.ts";
import { comparePart, type Comparison } from "./part_state.ts";
import type { RecordedPart } from "./record.ts";
import { digestOfValue } from "./shared_file.ts";

/** The record's line for a part whose settings are `placed`. */
export function recordOfPart(draft: Draft, entry: Entry, { format }: Part, placed: Settings): RecordedPart {
  const { repo, source, target, forced } = entry;
  const earlier = draft.record.get(target);
  const block = format.name === "block" ? placed.get(BLOCK) : undefined;
  return {
    kind: "part",
    repo,
    source,
    format: format.name,
    values: JSON.stringify(
      Object.fromEntries([...placed].map(([pointer, value]) => [pointer, digestOfValue(value)])),
    ),
    lines: usesVault(entry) ? null : block && lineMarks(utf8(block.meaning)),
    madeFile: earlier?.kind === "part" ? earlier.madeFile : undefined,
    secret: isSecret(entry) ? true : undefined,
    forced,
  };
}

function writeChanges(
  draft: Draft,
  entry: Entry,
  { path, file, wasWhole }: Comparison,
  changes: Comparison["behind"],
): void {
  const node = draft.node(path);
  if (changes.size === 0 && node.kind === "file" && !wasWhole) return;
  const after = file.with(changes);
  // What was wholly ours comes back whole in an undo.
  const shared = wasWhole ? undefined : file.changeTo(after);
  draft.write(path, after.bytes, fileMode(draft, entry, node, draft.context.umask), shared);
}

/** Sets all of the part, over any edit, as part of the current action. */
export function placePart(draft: Draft, entry: Entry, part: Part, realPath: Path): void {
  const comparison = comparePart(draft, entry, part, realPath);
  const { path, behind, edited, clashing } = comparison;
  const isNewFile = draft.node(path).kind === "absent";
  if (draft.node(parent(path)).kind !== "folder") {
    throw new Failure(
      `${entry.target} is a link to ${path}, whose folder is not there`,
      "mend or remove the link",
    );
  }
  const overruled = [...edited, ...clashing].map((pointer) => [pointer, part.settings.get(pointer)] as const);
  writeChanges(draft, entry, comparison, new Map([...behind, ...overruled]));
  const recorded = recordOfPart(draft, entry, part, part.settings);
  draft.remember(entry.target, isNewFile ? { ...recorded, madeFile: true } : recorded);
}

/** For a part with edits that stay: its other settings still follow the repo. */
export function placeAroundEdits(draft: Draft, entry: Entry, part: Part, realPath: Path): void {
  if (part.format.name === "block") return;
  const comparison = comparePart(draft, entry, part, realPath);
  const { placed, behind, clashing } = comparison;
  const { target: path, source } = entry;
  draft.act(behind.size > 0 ? { verb: "merge", path, to: source } : { verb: "adopt", path, quiet: true });
  writeChanges(draft, entry, comparison, behind);
  const recorded = recordOfPart(draft, entry, part, part.settings);
  // A clash lasts until it is settled, so those keep the value that both sides started from.
  const started = Object.fromEntries(clashing.map((pointer) => [pointer, placed.get(pointer)]));
  draft.remember(path, {
    ...recorded,
    values: JSON.stringify({ ...JSON.parse(recorded.values), ...started }),
  });
}
