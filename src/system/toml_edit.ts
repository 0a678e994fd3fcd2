/** Changes keys of a TOML text and leaves every other line, comments and order included, as it is. */
import { Failure, unlessFailure } from "./errors.ts";
import { ExactNumber, isRecord, type Numeric, parseToml, tomlKey } from "./toml.ts";
import { chain, DOTTED_KEY, KEY, type Keys, startsWith, tomlSections } from "./toml_statements.ts";

export type TomlValue = string | Numeric | boolean | readonly TomlValue[] | {
  readonly [key: string]: TomlValue;
};
export type Table = Record<string, TomlValue>;

/** A header or an assignment, on lines `start` up to `end`. */
interface Statement {
  readonly start: number;
  readonly end: number;
  readonly table: Keys;
  /** The whole key, table included. A header has none. */
  readonly key?: Keys;
}

const ASSIGNMENT = new RegExp(String.raw`^\s*${DOTTED_KEY}\s*=\s*`);

function parse(text: string): Table {
  return parseToml(text, "TOML") as Table;
}

export function tryParse(text: string): Table | undefined {
  return unlessFailure(() => parse(text));
}

export function isTable(value: unknown): value is Table {
  return isRecord(value);
}

function statements(lines: readonly string[]): Statement[] {
  let line = 0;
  let lineStart = 0;
  // Offsets come in order, so the count goes on from the last one.
  const lineOf = (offset: number): number => {
    while (offset > lineStart + lines[line]!.length) lineStart += lines[line++]!.length + 1;
    return line;
  };
  const linesOf = (span: { start: number; end: number }): { start: number; end: number } => ({
    start: lineOf(span.start),
    end: lineOf(span.end) + 1,
  });
  return tomlSections(lines.join("\n")).flatMap(({ header, entries }) => {
    const table = header?.table ?? [];
    return [
      ...(header ? [{ ...linesOf(header), table }] : []),
      ...entries.map((entry) => ({ ...linesOf(entry), table, key: entry.key })),
    ];
  });
}

export function tomlValue(value: TomlValue): string {
  if (typeof value === "string") return JSON.stringify(value.toWellFormed()).replaceAll("\x7f", "\\u007f");
  if (Array.isArray(value)) return `[${value.map(tomlValue).join(", ")}]`;
  if (value instanceof Date) return value.toISOString();
  if (!isTable(value)) return String(value);
  const pairs = Object.entries(value).map(([key, inner]) => `${tomlKey(key)} = ${tomlValue(inner)}`);
  return pairs.length > 0 ? `{ ${pairs.join(", ")} }` : "{}";
}

export function dotted(keys: Keys): string {
  return keys.map(tomlKey).join(".");
}

/** `into` with the value at `keys` replaced, or dropped. */
function withValue(
  into: TomlValue | undefined,
  keys: Keys,
  value: TomlValue | undefined,
): TomlValue | undefined {
  const [key, ...rest] = keys;
  if (key === undefined) return value;
  const table = isTable(into) ? into : {};
  const inner = withValue(Object.hasOwn(table, key) ? table[key] : undefined, rest, value);
  if (inner !== undefined) return { ...table, [key]: inner };
  return Object.fromEntries(Object.entries(table).filter(([name]) => name !== key));
}

/** The comment after a statement, with the blanks before it. */
function trailingComment(statement: string): string {
  for (const match of statement.matchAll(/[ \t]*#(?=(.*)$)/g)) {
    if (tryParse(statement.slice(0, match.index))) return statement.slice(match.index);
  }
  return "";
}

function rewrite(old: string, inner: Keys, value: TomlValue | undefined): string[] {
  const [head] = ASSIGNMENT.exec(old)!;
  const changed = withValue(parse(`v = ${old.slice(head.length)}`).v as TomlValue, inner, value);
  return changed === undefined ? [] : [head + tomlValue(changed) + trailingComment(old)];
}

function insert(lines: string[], table: Keys, added: readonly (readonly [string, TomlValue])[]): string[] {
  const all = statements(lines);
  const under = (header: Keys): string[] =>
    added.map(([key, value]) => `${dotted([...table.slice(header.length), key])} = ${tomlValue(value)}`);
  const at = (
    line: number,
    text: string[],
  ): string[] => [...lines.slice(0, line), ...text, ...lines.slice(line)];
  // Beside the table's last key, which may be written in dotted form under a shorter header.
  const neighbour = all.findLast((s) => startsWith(table, s.table) && startsWith(s.key ?? s.table, table));
  if (neighbour) return at(neighbour.end, under(neighbour.table));
  if (table.length > 0) {
    return [...lines, ...(lines.at(-1) ? [""] : []), `[${dotted(table)}]`, ...under(table)];
  }
  if (all[0] === undefined) return [...lines, ...under([])];
  // Above the first header and the comments that belong to it.
  let line = all[0].start;
  while (lines[line - 1]?.trimStart().startsWith("#")) line--;
  return at(line, [...under([]), ""]);
}

/** Sets keys of one table, or removes those whose value is undefined. `text` must be valid TOML. */
export function editTomlTable(
  text: string,
  table: Keys,
  values: ReadonlyMap<string, TomlValue | undefined>,
): string {
  const original = text === "" ? [] : text.replace(/\n$/, "").split("\n");
  const added = new Map(values);
  const replaced: string[][] = original.map((line) => [line]);
  for (const { start, end, key } of statements(original)) {
    if (key === undefined) continue;
    const inline = startsWith(table, key);
    const own = key.length === table.length + 1 && startsWith(key, table) && values.has(key.at(-1)!);
    if (!inline && !own) continue;
    let statement = [original.slice(start, end).join("\n")];
    for (const name of inline ? values.keys() : [key.at(-1)!]) {
      statement = rewrite(statement[0]!, [...table, name].slice(key.length), values.get(name));
      added.delete(name);
    }
    replaced.fill([], start, end)[start] = statement;
  }
  const fresh = [...added].filter((pair): pair is [string, TomlValue] => pair[1] !== undefined);
  const lines = fresh.length > 0 ? insert(replaced.flat(), table, fresh) : replaced.flat();
  const edited = lines.map((line) => `${line}\n`).join("");
  if (tryParse(edited)) return edited;
  const keys = [...values.keys()].map((key) => dotted([...table, key])).join(", ");
  throw new Failure(`cannot set ${keys}: it clashes with a table of that name`, "edit the file by hand");
}

/** Sets or removes one key. */
export function editToml(text: string, keys: Keys, value: TomlValue | undefined): string {
  return editTomlTable(text, keys.slice(0, -1), new Map([[keys.at(-1)!, value]]));
}

/** Removes a key, or a table with its headers and all that is below it. */
export function removeFromToml(text: string, keys: Keys): string {
  const lines = text.replace(/\n$/, "").split("\n");
  for (const { start, end, table, key } of statements(lines).reverse()) {
    if (startsWith(key ?? table, keys)) lines.splice(start, end - start);
  }
  // It may be a part of an inline table.
  return editToml(`${lines.join("\n")}\n`, keys, undefined);
}

/** The parts of a dotted key, if the text is one. */
export function keysOf(text: string): string[] | undefined {
  return new RegExp(`^${KEY}(?:\\.${KEY})*$`).test(text) ? chain(tryParse(`${text} = 0`)) : undefined;
}

/** What a typed word means: a TOML value if it is one and loses nothing by that, as `1.10` would, or else text. */
export function valueOf(text: string): TomlValue {
  const value = tryParse(`value = ${text}`)?.value;
  if (typeof value === "number" || typeof value === "boolean" || value instanceof ExactNumber) {
    return String(value) === text ? value : text;
  }
  return (Array.isArray(value) || isTable(value)) && !text.includes("\n") ? value : text;
}
