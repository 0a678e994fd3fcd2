/** JSON with comments and trailing commas, as VS Code writes it. */
import { type Node, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";
import { Failure } from "../../system/errors.ts";
import { type Braces, type BraceStyle, editBraces, holdsComments } from "./braces.ts";
import { editTables, newMembers, type TableEditor, type Value } from "./change_tree.ts";
import { checkedFormat, type Parsed } from "./checked_format.ts";
import { type Format, pointerTo, type Setting } from "./format.ts";
import { listMeaning, tableMeaning } from "./meaning.ts";
import { dedented, indentAt, indented, insertion, lineNumber, type Span, startsLine } from "./splice.ts";

interface Member extends Span {
  readonly key: string;
  readonly value: Node;
}

interface Table extends Braces {
  readonly members: readonly Member[];
}

interface Style extends BraceStyle {
  readonly colon: string;
}

function tableOf(node: Node): Table {
  const members = node.children!.map((property) => {
    const [key, value] = property.children as [Node, Node];
    return { key: key.value, value, start: key.offset, end: value.offset + value.length };
  });
  return { start: node.offset, end: node.offset + node.length, members };
}

function sourceOf(text: string, node: Node): string {
  return text.slice(node.offset, node.offset + node.length);
}

/** By its exact decimal value. JSON has one kind of number, and many apps save 1.0 as 1. */
function numberMeaning(written: string): string {
  const [, sign, whole, fraction = "", exponent = "0"] = /^(-?)(\d+)(?:\.(\d+))?(?:e(.+))?$/i.exec(written)!;
  const all = (whole + fraction).replace(/^0+/, "");
  const digits = all.replace(/0+$/, "");
  const power = BigInt(exponent) + BigInt(all.length - digits.length - fraction.length);
  return digits === "" ? "0" : `${sign}${digits}e${power}`;
}

function meaningAt(text: string, node: Node): string {
  if (node.type === "array") return listMeaning(node.children!.map((item) => meaningAt(text, item)));
  if (node.type === "object") {
    return tableMeaning(tableOf(node).members.map(({ key, value }) => [key, meaningAt(text, value)]));
  }
  return node.type === "number" ? numberMeaning(sourceOf(text, node)) : JSON.stringify(node.value);
}

function* settingsIn(text: string, table: Table, above: string): Generator<[string, Setting]> {
  for (const { key, value } of new Map(table.members.map((member) => [member.key, member])).values()) {
    const pointer = above + pointerTo([key]);
    if (value.type === "object") {
      yield* settingsIn(text, tableOf(value), pointer);
      continue;
    }
    const source = sourceOf(text, value);
    const written = source.includes("\n") ? dedented(source, indentAt(text, value.offset).length) : source;
    yield [pointer, { meaning: meaningAt(text, value), written }];
  }
}

function styleOf(text: string, root: Table | undefined): Style {
  const first = root?.members[0];
  if (!first) return { step: /^[ \t]+(?=\/)/m.exec(text)?.[0] ?? "  ", space: " ", colon: ": ", opens: true };
  const colon = /"([ \t]*:[ \t]*)$/.exec(text.slice(first.start, first.value.offset))?.[1] ?? ": ";
  const onOwnLine = root.members.find((member) => startsLine(text, member.start));
  const step = onOwnLine ? indentAt(text, onOwnLine.start) : "  ";
  return { step, space: colon.endsWith(":") ? "" : " ", colon, opens: onOwnLine !== undefined };
}

/** The least indentation in a value is one level of the file that it came from. */
function withStep(written: string, step: string): string {
  const own = written.match(/(?<=\n)[ \t]+/g)?.reduce((a, b) => b.length < a.length ? b : a);
  if (!own) return written;
  const levels = new RegExp(`(?<=\n)(?:${own})+`, "g");
  return written.replace(levels, (blanks) => step.repeat(blanks.length / own.length));
}

function writeValue(value: Value, indent: string, hasOwnLine: boolean, style: Style): string {
  if (!(value instanceof Map)) return indented(withStep(value.written, style.step), indent);
  const inner = hasOwnLine ? indent + style.step : indent;
  const members = [...value].map(([key, item]) => writeMember(key, item, inner, hasOwnLine, style));
  if (!hasOwnLine) return `{${members.join(`,${style.space}`)}}`;
  return `{\n${members.map((member) => inner + member).join(",\n")}\n${indent}}`;
}

function writeMember(key: string, value: Value, indent: string, hasOwnLine: boolean, style: Style): string {
  return JSON.stringify(key) + style.colon + writeValue(value, indent, hasOwnLine, style);
}

function editorFor(text: string, style: Style): TableEditor<Table, Member> {
  return {
    members: (table) => table.members,
    tableIn: ({ value }) => value.type === "object" ? tableOf(value) : undefined,
    mustStay: (table) => holdsComments(text, table),
    replace: (_table, member, value) => ({
      start: member.value.offset,
      end: member.end,
      text: writeValue(value, indentAt(text, member.start), startsLine(text, member.start), style),
    }),
    removeAndAdd(table, removed, added) {
      const writers = added.map(([key, value]) => (indent: string, hasOwnLine: boolean) =>
        writeMember(key, value, indent, hasOwnLine, style)
      );
      return editBraces(text, table, removed, writers, style);
    },
  };
}

function parseRoot(text: string, file: string): Table | undefined {
  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  if (errors[0]) {
    const cause = printParseErrorCode(errors[0].error).replace(/\B[A-Z]/g, " $&").toLowerCase();
    throw new Failure(
      `${file}:${lineNumber(text, errors[0].offset)}: ${cause}`,
      "mend that line; the file must be JSON, which may have comments",
    );
  }
  if (!root || root.type === "object") return root && tableOf(root);
  throw new Failure(
    `${file}:${lineNumber(text, root.offset)}: the file is not a table of keys`,
    "take it out of the manifest's `merge` list, so that it is tracked whole",
  );
}

function parse(text: string, file: string): Parsed {
  const root = parseRoot(text, file);
  return {
    settings: new Map(root && settingsIn(text, root, "")),
    edits(changes) {
      const style = styleOf(text, root);
      if (root) return [editTables(editorFor(text, style), root, changes)];
      return [[insertion(text.length, `${writeValue(new Map(newMembers(changes)), "", true, style)}\n`)]];
    },
  };
}

export const jsonFormat: Format = checkedFormat({ parse });
