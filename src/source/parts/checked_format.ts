/** Makes a `Format` from a parser. No edit is returned until reading it back shows that it did just what was asked. */
import { Failure, unlessFailure } from "../../system/errors.ts";
import type { Format, SettingChanges, Settings } from "./format.ts";
import { splicedAsSaved, withPlainLineEnds } from "./line_ends.ts";
import type { Splice } from "./splice.ts";

export interface Parsed {
  readonly settings: Settings;
  /** Ways to make the changes, the best first. Each of the changes alters a setting. */
  edits(changes: SettingChanges): Iterable<readonly Splice[]>;
}

export interface Syntax {
  /** Every line of the text ends with `\n`. */
  parse(text: string, file: string): Parsed;
  /** Whether a value and a table may have the same name, so that neither stands in the other's way. */
  readonly sharesNames?: boolean;
  /** For an edit that comes out wrong. */
  readonly hint?: string;
}

/** `/a/b/c` gives `/a` and `/a/b`. */
export function tablesAbove(pointer: string): string[] {
  return [...pointer.matchAll(/(?!^)\//g)].map(({ index }) => pointer.slice(0, index));
}

function expectedAfter(before: Settings, changes: SettingChanges, syntax: Syntax): Settings {
  const expected = new Map(before);
  if (!syntax.sharesNames) {
    const set = [...changes.keys()].filter((pointer) => changes.get(pointer));
    for (const table of set.flatMap(tablesAbove)) expected.delete(table);
    for (const pointer of before.keys()) {
      if (tablesAbove(pointer).some((table) => changes.get(table))) expected.delete(pointer);
    }
  }
  for (const [pointer, setting] of changes) {
    if (setting) expected.set(pointer, setting);
    else expected.delete(pointer);
  }
  return expected;
}

function firstDifference(expected: Settings, found: Settings): string | undefined {
  return [...expected.keys(), ...found.keys()]
    .find((pointer) => expected.get(pointer)?.meaning !== found.get(pointer)?.meaning);
}

function describe(wrong: string | undefined, changes: SettingChanges): string {
  if (wrong === undefined) return "the result could not be read";
  if (!changes.has(wrong)) return `${wrong} would change too`;
  return changes.get(wrong) ? `${wrong} would not get its value` : `${wrong} would still have a value`;
}

export function checkedFormat(syntax: Syntax): Format {
  function parse(text: string, file: string): Parsed {
    try {
      return syntax.parse(withPlainLineEnds(text), file);
    } catch (error) {
      // The parsers call themselves for each level, so they run out of stack.
      if (!(error instanceof RangeError)) throw error;
      throw new Failure(`${file} is nested too deeply`, "check that it is the right file");
    }
  }

  function edit(text: string, file: string, asked: SettingChanges): string {
    const { settings, edits } = parse(text, file);
    const changes = new Map([...asked].filter(([key, to]) => settings.get(key)?.meaning !== to?.meaning));
    if (changes.size === 0) return text;
    const expected = expectedAfter(settings, changes, syntax);
    let wrong: string | undefined;
    for (const splices of edits(changes)) {
      const edited = splicedAsSaved(text, splices);
      const found = unlessFailure(() => parse(edited, file).settings);
      wrong = found && firstDifference(expected, found);
      if (found && wrong === undefined) return edited;
    }
    const [first] = changes.keys();
    const names = changes.size === 1 ? first : `${changes.size} settings`;
    throw new Failure(
      `cannot change ${names} in ${file}: ${describe(wrong, changes)}`,
      syntax.hint ?? "make that change in the file by hand, then run this again",
    );
  }

  return { read: (text, file) => parse(text, file).settings, edit };
}
