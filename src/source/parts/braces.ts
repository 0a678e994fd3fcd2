/** Removes and adds members of a table in braces, with their commas: in JSON, and inline in TOML and YAML. */
import {
  blanksAt,
  blanksBefore,
  deletion,
  indentAt,
  insertion,
  lineStart,
  matchAt,
  removal,
  type Span,
  type Splice,
  spliced,
  startsLine,
} from "./splice.ts";

/** From the opening brace to just after the closing one. */
export interface Braces extends Span {
  readonly members: readonly Span[];
}

export interface BraceStyle {
  /** One level of indentation. */
  readonly step: string;
  /** After a comma, where the table itself does not show it. */
  readonly space: string;
  /** Whether `{}` is opened to a line for each member. */
  readonly opens: boolean;
}

/** Writes a member for a line that has this indentation. */
export type MemberWriter = (indent: string, hasOwnLine: boolean) => string;

const BLOCK_COMMENT = String.raw`/\*(?:(?!\*/)[^])*\*/`;
const LINE_COMMENT = String.raw`(?://|#)[^\n]*`;
const GAP = new RegExp(String.raw`(?:\s|${BLOCK_COMMENT}|${LINE_COMMENT})*`, "y");
const REST_OF_LINE = new RegExp(String.raw`(?:[ \t]|${BLOCK_COMMENT})*(?:${LINE_COMMENT})?\n`, "y");

function commaAfter(text: string, member: Span): number | undefined {
  const at = member.end + matchAt(GAP, text, member.end).length;
  return text[at] === "," ? at : undefined;
}

/** What stands between the braces after these splices. */
function inside(text: string, braces: Span, splices: readonly Splice[]): string {
  const from = braces.start + 1;
  const moved = splices.map((splice) => ({ ...splice, start: splice.start - from, end: splice.end - from }));
  return spliced(text.slice(from, braces.end - 1), moved);
}

export function holdsComments(text: string, braces: Braces): boolean {
  return /[^\s,]/.test(inside(text, braces, braces.members.map(({ start, end }) => deletion(start, end))));
}

function remove(text: string, member: Span, isBeforeKept: boolean): Splice[] {
  const comma = commaAfter(text, member);
  const takesComma = comma === member.end + blanksAt(text, member.end).length;
  const span = { start: member.start, end: takesComma ? comma + 1 : member.end };
  const own = isBeforeKept || startsLine(text, span.start)
    ? removal(text, span)
    : deletion(span.start - blanksBefore(text, span.start).length, span.end);
  return comma === undefined || takesComma ? [own] : [own, removal(text, { start: comma, end: comma + 1 })];
}

function onOwnLines(added: readonly MemberWriter[], indent: string): string {
  return added.map((write) => indent + write(indent, true)).join(",\n");
}

function addToEmpty(text: string, braces: Span, added: readonly MemberWriter[], style: BraceStyle): Splice {
  const close = braces.end - 1;
  const outer = indentAt(text, braces.start);
  const lines = `${onOwnLines(added, outer + style.step)}\n`;
  if (startsLine(text, close)) return insertion(lineStart(text, close), lines);
  const blanks = { start: close - blanksBefore(text, close).length, end: close };
  if (style.opens) return { ...blanks, text: `\n${lines}${outer}` };
  const members = added.map((write) => write(outer, false)).join(`,${style.space}`);
  return { ...blanks, text: style.space + members + style.space };
}

function addAfterLast(
  text: string,
  { members }: Braces,
  keepsAny: boolean,
  added: readonly MemberWriter[],
  style: BraceStyle,
): Splice {
  const last = members.at(-1)!;
  const comma = commaAfter(text, last);
  const end = comma === undefined ? last.end : comma + 1;
  const trailing = comma === undefined ? "" : ",";
  const indent = indentAt(text, last.start);
  const rest = matchAt(REST_OF_LINE, text, end);
  if (rest && startsLine(text, last.start)) {
    return insertion(end + rest.length, `${onOwnLines(added, indent)}${trailing}\n`);
  }
  const showsSpace = members.length > 1 && !startsLine(text, last.start);
  const space = showsSpace ? blanksBefore(text, last.start) : style.space;
  const first = keepsAny ? space : blanksBefore(text, members[0]!.start);
  return insertion(end, first + added.map((write) => write(indent, false)).join(`,${space}`) + trailing);
}

/** A table that ends with a comma still does afterwards, and one that does not gets none. */
export function editBraces(
  text: string,
  braces: Braces,
  removed: ReadonlySet<Span>,
  added: readonly MemberWriter[],
  style: BraceStyle,
): Splice[] {
  const last = braces.members.at(-1);
  if (!last) return added.length > 0 ? [addToEmpty(text, braces, added, style)] : [];
  const lastKept = braces.members.findLast((member) => !removed.has(member));
  const splices = [...removed].flatMap((member) =>
    remove(text, member, member.start < (lastKept?.start ?? 0))
  );
  const endsWithComma = commaAfter(text, last) !== undefined;
  if (added.length > 0) {
    if (lastKept === last && !endsWithComma) splices.push(insertion(last.end, ","));
    splices.push(addAfterLast(text, braces, lastKept !== undefined, added, style));
  } else if (!lastKept) {
    if (/^\n?[ \t]*$/.test(inside(text, braces, splices))) {
      return [deletion(braces.start + 1, braces.end - 1)];
    }
  } else if (lastKept !== last && !endsWithComma) {
    const comma = commaAfter(text, lastKept)!;
    splices.push(deletion(comma, comma + 1));
  }
  return splices;
}
