/** YAML. Values are read through aliases and merge keys, but changed only where they are written. */
import { isMap, isSeq } from "yaml";
import { type Braces, editBraces, holdsComments } from "./braces.ts";
import { editTables, type NewMember, newMembers, type TableEditor, type Value } from "./change_tree.ts";
import { checkedFormat, type Parsed } from "./checked_format.ts";
import { type Format, pointerTo, type Setting, type SettingChanges } from "./format.ts";
import {
  blanksAt,
  dedented,
  deletion,
  indentAt,
  indented,
  insertion,
  lineStart,
  matchAt,
  nextLine,
  removal,
  type Span,
  type Splice,
} from "./splice.ts";
import { YamlDocument, type YamlMap, type YamlPair } from "./yaml_document.ts";
import { isBlock, oneLineSpelling, spellingOf, yamlKey } from "./yaml_values.ts";

interface Member extends Span {
  readonly key: string;
  readonly pair: YamlPair;
}

interface Table extends Braces {
  readonly members: readonly Member[];
  readonly isInBraces: boolean;
}

/** The anchor and the tag that may follow a colon. */
const PROPERTIES = /(?:[ \t]+[&!]\S*)*/y;
/** The comment on the line of a key whose value starts below. */
const COMMENT_ABOVE_VALUE = /^(?:[ \t]+[&!|>]\S*)*([ \t]+#[^\n]*)\n/;

function* settingsIn(document: YamlDocument, map: YamlMap, above: string): Generator<[string, Setting]> {
  for (const [name, pair] of document.pairsOf(map)) {
    const pointer = above + pointerTo([name]);
    const value = document.resolve(pair.value);
    if (isMap(value)) yield* settingsIn(document, value, pointer);
    else {yield [pointer, {
        meaning: document.meaning(value),
        written: spellingOf(document, pair, !!map.flow),
      }];}
  }
}

/** How much deeper than its key the first table, or the first list of dashes, is indented. */
function firstStep(text: string, map: YamlMap, isKind: (node: unknown) => boolean): string | undefined {
  for (const { key, value } of map.items) {
    if (!(isMap(value) || isSeq(value)) || value.flow) continue;
    if (isKind(value)) return indentAt(text, value.range[0]).slice(indentAt(text, key.range[0]).length);
    const step = isMap(value) ? firstStep(text, value, isKind) : undefined;
    if (step !== undefined) return step;
  }
  return undefined;
}

class YamlEditor implements TableEditor<Table, Member> {
  readonly #text: string;
  readonly #step: string;
  readonly #listStep: string | undefined;

  constructor(
    readonly document: YamlDocument,
    readonly root: YamlMap | null,
    readonly keepsLayout: boolean,
  ) {
    this.#text = document.text;
    this.#listStep = root ? firstStep(this.#text, root, isSeq) : undefined;
    this.#step = (root && firstStep(this.#text, root, isMap)) || this.#listStep || "  ";
  }

  splices(changes: SettingChanges): Splice[] {
    if (this.root) return editTables(this, this.#tableOf(this.root), changes);
    const end = /^\.\.\.\s/m.exec(this.#text)?.index ?? this.#text.length;
    return [insertion(end, this.#lines(newMembers(changes), ""))];
  }

  members(table: Table): readonly Member[] {
    return table.members;
  }

  tableIn({ pair }: Member): Table | undefined {
    return isMap(pair.value) ? this.#tableOf(pair.value) : undefined;
  }

  mustStay(table: Table): boolean {
    return table.isInBraces && holdsComments(this.#text, table);
  }

  replace(table: Table, { pair, start: keyStart, end }: Member, value: Value): Splice {
    const start = this.document.afterKey(pair);
    const old = this.#text.slice(start, end);
    const blank = /^[ \t]+(?=[^\s#])/.exec(old)?.[0] ?? " ";
    // Aliases elsewhere need the anchor.
    const anchor = pair.value?.anchor ? ` &${pair.value.anchor}` : "";
    const head = (this.#text[start - 1] === ":" ? "" : ":") + anchor;
    if (table.isInBraces) return { start, end, text: head + blank + this.#inBraces(value) };

    const written = this.#afterColon(value, indentAt(this.#text, keyStart), anchor ? " " : blank);
    const above = COMMENT_ABOVE_VALUE.exec(old)?.[1] ?? "";
    const after = matchAt(/[^\n]*/y, this.#text, end);
    if (!isBlock(written.replace(/^[ \t]+/, ""))) return { start, end, text: head + written + above };
    return {
      start,
      end: end + after.length,
      text: head + written.replace(/\n|$/, (eol) => above + after + eol),
    };
  }

  removeAndAdd(table: Table, removed: ReadonlySet<Member>, added: readonly NewMember[]): Splice[] {
    if (table.isInBraces) {
      const writers = added.map((member) => () => this.#memberInBraces(member));
      return editBraces(this.#text, table, removed, writers, { step: this.#step, space: " ", opens: false });
    }
    const last = table.members.at(-1)!;
    const indent = indentAt(this.#text, last.start);
    // Comments that are indented deeper belong to the last member.
    const below = nextLine(this.#text, last.end);
    const comments = matchAt(new RegExp(`(?:${indent} +#[^\n]*\n)*`, "y"), this.#text, below);
    return [
      ...[...removed].flatMap((member) => this.#remove(member)),
      ...(this.keepsLayout ? [] : [...removed].flatMap((member) => this.#outdent(member, indent))),
      insertion(below + comments.length, this.#lines(added, indent)),
    ];
  }

  #tableOf(map: YamlMap): Table {
    const members = map.items.map((pair) => {
      const [keyStart] = pair.key.range;
      const line = map.flow ? undefined : lineStart(this.#text, keyStart);
      const start = line === undefined ? keyStart : line + blanksAt(this.#text, line).length;
      const end = this.document.endOf(pair);
      // Some parsers refuse a comma right after a colon, so an empty value keeps its blank.
      const blank = map.flow && this.#text.startsWith(": ", end - 1) ? 1 : 0;
      return { key: this.document.nameOf(pair), pair, start, end: end + blank };
    });
    return { start: map.range[0], end: map.range[1], members, isInBraces: !!map.flow };
  }

  /** A table goes line by line, so that the comments between its keys stay. */
  #remove(member: Member): Splice[] {
    const table = this.tableIn(member);
    const afterKey = this.document.afterKey(member.pair);
    if (!table || table.isInBraces) {
      const comment = COMMENT_ABOVE_VALUE.exec(this.#text.slice(afterKey, member.end))?.[1];
      return [
        comment
          ? { start: member.start, end: member.end, text: comment.trimStart() }
          : removal(this.#text, member),
      ];
    }
    const end = afterKey + matchAt(PROPERTIES, this.#text, afterKey).length;
    return [
      removal(this.#text, { ...member, end }),
      ...table.members.flatMap((inner) => this.#remove(inner)),
    ];
  }

  /** Moves the comments that a member leaves behind out of the reach of a block of text above it. */
  #outdent({ start, end }: Member, indent: string): Splice[] {
    return [...this.#text.slice(start, end).matchAll(new RegExp(`(?<=\n${indent}) +`, "g"))]
      .map(({ 0: blanks, index }) => deletion(start + index, start + index + blanks.length));
  }

  #lines(members: Iterable<NewMember>, indent: string): string {
    return [...members].map(([key, value]) => `${indent}${yamlKey(key)}:${this.#afterColon(value, indent)}\n`)
      .join("");
  }

  #afterColon(value: Value, indent: string, blank = " "): string {
    if (value instanceof Map) return `\n${this.#lines(value, indent + this.#step).slice(0, -1)}`;
    let { written } = value;
    if (!this.keepsLayout && written.includes("\n")) written = oneLineSpelling(written);
    const listStep = /^\n( *)-/.exec(written)?.[1];
    if (listStep !== undefined) {
      written = indented(dedented(written, listStep.length), this.#listStep ?? listStep);
    }
    return (/^[^\n]/.test(written) ? blank : "") + indented(written, indent);
  }

  #memberInBraces([key, value]: NewMember): string {
    return `${yamlKey(key)}: ${this.#inBraces(value)}`;
  }

  #inBraces(value: Value): string {
    if (value instanceof Map) {
      return `{ ${[...value].map((member) => this.#memberInBraces(member)).join(", ")} }`;
    }
    return /^["'[][^\n]*$/.test(value.written) ? value.written : oneLineSpelling(value.written);
  }
}

function parse(text: string, file: string): Parsed {
  const document = new YamlDocument(text, file);
  const { top } = document;
  if (top && !isMap(top)) throw document.notMergeable(top.range[0], "the file is not a table of keys");
  const root = top as YamlMap | null;
  return {
    settings: new Map(root && settingsIn(document, root, "")),
    *edits(changes) {
      yield new YamlEditor(document, root, true).splices(changes);
      // A block of text can swallow the comments and blank lines below it. This way gives it none to swallow.
      yield new YamlEditor(document, root, false).splices(changes);
    },
  };
}

export const yamlFormat: Format = checkedFormat({
  parse,
  hint: "if an alias (*name) or a merge key (<<) shares that value, write the value out in its place; " +
    "or else make the change by hand",
});
