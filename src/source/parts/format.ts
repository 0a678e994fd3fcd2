/** How one kind of file is read and changed piece by piece, for entries that own only a part of their file. */

/** A value that is no table. A list is one value. */
export interface Setting {
  /** The same for two values that mean the same, however they are written. */
  readonly meaning: string;
  /** As its format needs it, to write it into another file. */
  readonly written: string;
  /** For a block in the home's file: the text above and below it, by which an undo finds its place again. */
  readonly between?: readonly [above: string, below: string];
}

/** By JSON pointer, such as `/editor/font`, in the file's order. A table with nothing in it has none. */
export type Settings = ReadonlyMap<string, Setting>;

/** What to set, and with undefined what to remove. */
export type SettingChanges = ReadonlyMap<string, Setting | undefined>;

/**
 * A text has no BOM, and has its line ends as they were saved. An empty one is a file with no settings. `file` is for
 * messages: a text that cannot be parsed is a `Failure` that names the file and the line, and quotes no value.
 */
export interface Format {
  read(text: string, file: string): Settings;
  /**
   * Changes no byte outside these settings. A new one follows the file's indentation and line ends. A value or a table
   * that stands in its way gives way, and a table goes with its last key.
   */
  edit(text: string, file: string, changes: SettingChanges): string;
}

export function pointerTo(keys: readonly string[]): string {
  return keys.map((key) => `/${key.replaceAll("~", "~0").replaceAll("/", "~1")}`).join("");
}

export function keysIn(pointer: string): string[] {
  return pointer.split("/").slice(1).map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~"));
}

/** Whether they are the same, or one is inside a table at the other: a file cannot have a value at both. */
export function overlap(a: string, b: string): boolean {
  return a === b || a.startsWith(`${b}/`) || b.startsWith(`${a}/`);
}

export type PartName = "json" | "toml" | "yaml" | "ini" | "block";

/** How an entry's part stands in the home's file, and in its source. */
export interface PartFormat {
  readonly name: PartName;
  readonly home: Format;
  readonly source: Format;
}

/** The one setting of a block. */
export const BLOCK = "/block";
