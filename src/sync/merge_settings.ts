/** Merging the source of a `merge` file key by key, so that two machines clash only where they changed the same key. */
import { type Format, overlap, type Setting, type Settings } from "../source/parts/format.ts";
import { unlessFailure } from "../system/errors.ts";
import { lineMarks } from "../system/line_marks.ts";
import { decodeAsSaved, encodeLike } from "../system/text.ts";
import { mergeThreeWays } from "../system/three_way.ts";
import { OTHER, type Side } from "./clash.ts";
import type { KeyMerge } from "./merge_keys.ts";
import type { Texts } from "./merge_lines.ts";

/** What turns `from` into `to`. */
function changesBetween(from: Settings, to: Settings): Map<string, Setting | undefined> {
  const differing = [...to.keys(), ...from.keys()].filter((key) =>
    from.get(key)?.meaning !== to.get(key)?.meaning
  );
  return new Map(differing.map((pointer) => [pointer, to.get(pointer)]));
}

function mergedSettings(
  sides: Readonly<Record<keyof Texts, Settings>>,
  prefer: Side,
): { settings: Settings; clashes: string[] } {
  const preferred = changesBetween(sides.base, sides[prefer]);
  const settings = new Map(sides[prefer]);
  const clashes: string[] = [];
  for (const [pointer, setting] of changesBetween(sides.base, sides[OTHER[prefer]])) {
    if (settings.get(pointer)?.meaning === setting?.meaning) continue;
    const isInTheWay = setting &&
      preferred.entries().some(([other, value]) => value && overlap(pointer, other));
    if (preferred.has(pointer) || isInTheWay) clashes.push(pointer.slice(1));
    else if (setting) settings.set(pointer, setting);
    else settings.delete(pointer);
  }
  return { settings, clashes };
}

/** Whether `merged` has the comments that either side has added. */
function keepsNewComments(texts: Texts, merged: string): boolean {
  const commentsIn = (bytes: Uint8Array): Set<string> =>
    new Set(decodeAsSaved(bytes, "").text.match(/(?<=^|\s)(#|;|\/\/|\/\*).*/gm));
  const added = commentsIn(texts.mine).union(commentsIn(texts.theirs)).difference(commentsIn(texts.base));
  return added.values().every((comment) => merged.includes(comment));
}

function mergeWith(format: Format, texts: Texts, prefer: Side): Awaited<ReturnType<KeyMerge>> {
  const read = (bytes: Uint8Array): Settings => format.read(decodeAsSaved(bytes, "").text, "");
  const sides = { base: read(texts.base), mine: read(texts.mine), theirs: read(texts.theirs) };
  const { settings, clashes } = mergedSettings(sides, prefer);

  // The lines are merged too, since they carry the comments. The keys then correct what that gives.
  const byLines = mergeThreeWays(lineMarks(texts.base) ?? "", texts)?.[prefer];
  for (const start of [byLines ?? texts[prefer], texts[prefer]]) {
    const saved = decodeAsSaved(start, "");
    const text = unlessFailure(() => format.edit(saved.text, "", changesBetween(read(start), settings)));
    if (text !== undefined && (clashes.length > 0 || keepsNewComments(texts, text))) {
      return { bytes: encodeLike(saved, text), clashes };
    }
  }
  return undefined;
}

export function settingsMerge(format: Format): KeyMerge {
  return (_, texts, prefer) => Promise.resolve(unlessFailure(() => mergeWith(format, texts, prefer)));
}
