/** A block: the source's lines, between two marker comments in a file that is otherwise the user's. It is one setting. */
import { Failure } from "../../system/errors.ts";
import { BLOCK, type Format, type PartFormat, type Setting, type Settings } from "./format.ts";

const [BEGIN, END] = [">>> dotfiler >>>", "<<< dotfiler <<<"];

/** A marker counts in any kind of comment, so the user may correct ours. */
const MARKER = new RegExp(`^[^\\w\\n]*(?:REM )?(${BEGIN}|${END})[^\\w\\n]*(?:\\n|$(?![^]))`, "gm");

const COMMENTS: readonly (readonly [name: RegExp, opening: string, closing?: string])[] = [
  [/(\.vim|vimrc|\.exrc|\.ideavimrc|tridactylrc)$/, '"'],
  [/(\.lua|\.hs|\.sql|\.psqlrc|\.sqliterc|\.ghci)$/, "--"],
  [/\.([cm]?[jt]s|jsonc?|kdl|rasi|[ch]|cpp|go|rs|ron|scss)$/, "//"],
  [/(\.el|\.emacs|\.spacemacs|\.scm|\.lisp|\.kbd|\.yuck)$/, ";;"],
  [/\.ini$/, ";"],
  [/X(resources|defaults|modmap)$/i, "!"],
  [/\.css$/, "/*", "*/"],
  [/(\.xml|\.html|\.md|\.plist|\/fonts\.conf)$/, "<!--", "-->"],
];

function markerLine(marker: string, file: string): string {
  const [, opening = "#", closing] = COMMENTS.find(([name]) => name.test(file)) ?? [];
  return `${opening} ${marker}${closing ? ` ${closing}` : ""}\n`;
}

function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split("\n").length;
}

/** The offsets of the block with its markers, and of the lines between them. */
interface Place {
  readonly start: number;
  readonly linesStart: number;
  readonly linesEnd: number;
  readonly end: number;
}

function findBlock(text: string, file: string): Place | undefined {
  const markers = [...text.matchAll(MARKER)];
  const [begin, end] = markers;
  if (begin === undefined) return undefined;
  const wrong = markers.find((marker, index) => marker[1] !== [BEGIN, END][index]) ??
    (end ? undefined : begin);
  if (wrong) {
    throw new Failure(
      `${file}:${
        lineAt(text, wrong.index)
      }: this marker of dotfiler's block has no partner, or there are two blocks`,
      `leave one line with "${BEGIN}" and a later one with "${END}"`,
    );
  }
  return {
    start: begin.index,
    linesStart: begin.index + begin[0].length,
    linesEnd: end!.index,
    end: end!.index + end![0].length,
  };
}

function asSettings(lines: string, between?: Setting["between"]): Settings {
  const text = lines.replaceAll("\r\n", "\n").replace(/[^\n]$/, "$&\n");
  return new Map([[BLOCK, { meaning: text, written: text, between }]]);
}

function withLineEndsOf(model: string, text: string): string {
  return /^[^\n]*\r\n/.test(model) ? text.replaceAll("\n", "\r\n") : text;
}

/** Where it stood before, as far as that can be told, and otherwise at the end. */
function startOfNewBlock(text: string, { between }: Setting): number {
  if (between === undefined) return text.length;
  const [above, below] = between;
  if (above !== "" && text.startsWith(above)) return above.length;
  const start = below.trim() === "" ? -1 : `\n${text}`.indexOf(`\n${below}`);
  return start >= 0 ? start : above === "" ? 0 : text.length;
}

const inHome: Format = {
  read(text, file) {
    const place = findBlock(text, file);
    if (!place) return new Map();
    const { start, linesStart, linesEnd, end } = place;
    return asSettings(text.slice(linesStart, linesEnd), [text.slice(0, start), text.slice(end)]);
  },
  edit(text, file, changes) {
    if (!changes.has(BLOCK)) return text;
    const [place, lines] = [findBlock(text, file), changes.get(BLOCK)?.written];
    if (lines === undefined) return place ? text.slice(0, place.start) + text.slice(place.end) : text;
    if (place) {
      return text.slice(0, place.linesStart) + withLineEndsOf(text, lines) + text.slice(place.linesEnd);
    }
    const at = startOfNewBlock(text, changes.get(BLOCK)!);
    const lineEnd = at === 0 || text[at - 1] === "\n" ? "" : "\n";
    const block = lineEnd + markerLine(BEGIN, file) + lines + markerLine(END, file);
    return text.slice(0, at) + withLineEndsOf(text, block) + text.slice(at);
  },
};

const inSource: Format = {
  read(text, file) {
    const [marker] = text.matchAll(MARKER);
    if (marker === undefined) return asSettings(text);
    throw new Failure(
      `${file}:${lineAt(text, marker.index)}: the lines of a block cannot hold its marker`,
      "take that line out; dotfiler writes the markers itself",
    );
  },
  edit: (text, _, changes) =>
    changes.has(BLOCK) ? withLineEndsOf(text, changes.get(BLOCK)?.written ?? "") : text,
};

export const blockFormat: PartFormat = { name: "block", home: inHome, source: inSource };
