/** Splits a template into text and tags, by Jinja's rules for delimiters, white space and `raw`. */

export type Syntax = "jinja" | "dotdrop" | "go";

export interface Segment {
  readonly kind: "text" | "value" | "statement";
  readonly body: string;
  readonly line: number;
}

export class TemplateError extends Error {
  constructor(message: string, readonly line?: number, readonly hint?: string) {
    super(message);
  }
}

/** What stands inside each delimiter: dotdrop writes `{{@@ x @@}}`. */
const MARKS: Readonly<Record<Syntax, string>> = { jinja: "", dotdrop: "@@", go: "" };

const STRING = String.raw`"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'`;

export function hasTags(text: string, syntax: Syntax): boolean {
  if (syntax === "go") return text.includes("{{");
  return new RegExp(`\\{[{%#]${MARKS[syntax]}`).test(text);
}

/** A template that gives exactly `text`. */
export function escapeText(text: string, syntax: Syntax): string {
  if (syntax === "go") return text.replace(/\{{2,}/g, '{{ "$&" }}');
  const mark = MARKS[syntax];
  return text.replace(new RegExp(`\\{+[{%#]${mark}`, "g"), (opening) => `{{${mark} '${opening}' ${mark}}}`);
}

/** Where the tag that starts at `from` ends. A delimiter inside a string or inside braces does not end it. */
function tagEnd(text: string, from: number, closing: string): number {
  const scanner = new RegExp(`${STRING}|[^]`, "gsy");
  let depth = 0;
  for (let at = scanner.lastIndex = from; at < text.length; at = scanner.lastIndex) {
    if (depth <= 0 && text.startsWith(closing, at)) return at;
    const [piece] = scanner.exec(text)!;
    depth += piece === "{" ? 1 : piece === "}" ? -1 : 0;
  }
  return -1;
}

/** One of Go's actions that needs no logic: a var, a plain string or a comment. */
const GO_ACTION = /\{\{(-\s)?\s*(?:\.([A-Za-z_]\w*)|("[^"\\\n]*")|\/\*(?:(?!\*\/)[^])*\*\/)\s*?(\s-)?\}\}/y;

function goSegments(text: string): Segment[] {
  const found: Segment[] = [];
  let [at, line, trimsNext] = [0, 1, false];
  while (true) {
    const start = GO_ACTION.lastIndex = text.indexOf("{{", at);
    const before = text.slice(at, start < 0 ? undefined : start);
    const body: string = trimsNext ? before.trimStart() : before;
    if (start < 0) return [...found, { kind: "text", body, line }];
    line += before.split("\n").length - 1;
    const [action, trimsBefore, name, literal, trimsAfter] = GO_ACTION.exec(text) ?? [];
    if (action === undefined) {
      throw new TemplateError("this does more than fill in a var", line, "rewrite the template as Jinja");
    }
    found.push({ kind: "text", body: trimsBefore ? body.trimEnd() : body, line });
    const value = name ?? literal;
    if (value) found.push({ kind: "value", body: value, line });
    line += action.split("\n").length - 1;
    [at, trimsNext] = [start + action.length, trimsAfter !== undefined];
  }
}

/** Without `comments`, `{#` is text: a shell command may well hold `${#list}`. */
export function segments(text: string, syntax: Syntax, { comments = true } = {}): Segment[] {
  if (syntax === "go") return goSegments(text);
  const mark = MARKS[syntax];
  const trims = syntax === "dotdrop";
  const opener = new RegExp(`\\{([{%${comments || trims ? "#" : ""}])${mark}([-+]?)`, "g");
  const rawEnd = new RegExp(`\\{(%)${mark}([-+]?)(?=\\s*endraw\\s*[-+]?${mark}%\\})`, "g");
  const found: Segment[] = [];
  let [at, line, counted, inRaw] = [0, 1, 0, false];

  while (true) {
    const finder = inRaw ? rawEnd : opener;
    finder.lastIndex = at;
    const match = finder.exec(text);
    if (match === null && inRaw) throw new TemplateError("this raw has no endraw", line);
    let before = text.slice(at, match?.index);
    if (match === null) return [...found, { kind: "text", body: before, line }];

    const [opening, sign, control] = match;
    for (; counted < match.index; counted++) if (text[counted] === "\n") line++;
    const lineStart = text.lastIndexOf("\n", match.index - 1) + 1;
    if (control === "-") before = before.trimEnd();
    else if (
      trims && control === "" && sign !== "{" && lineStart >= at &&
      /^\s*$/.test(text.slice(lineStart, match.index))
    ) {
      before = text.slice(at, Math.min(lineStart, match.index));
    }
    found.push({ kind: "text", body: before, line });

    const closing = `${mark}${sign === "{" ? "}" : sign}}`;
    const start = match.index + opening.length;
    const end = sign === "#" ? text.indexOf(closing, start) : tagEnd(text, start, closing);
    if (end < 0) {
      throw new TemplateError(
        `this ${opening} has no ${closing}`,
        line,
        "to keep it as text, put it in a raw block",
      );
    }
    const [, body = "", after] = /^(.*?)([-+]?)$/s.exec(text.slice(start, end))!;
    at = end + closing.length;

    const opensRaw: boolean = !inRaw && sign === "%" && body.trim() === "raw";
    if (after === "-") at += /^\s*/.exec(text.slice(at, at + 65536))![0].length;
    else if (trims && after === "" && sign !== "{" && !opensRaw && text[at] === "\n") at++;
    if (!inRaw && !opensRaw && sign !== "#") {
      found.push({ kind: sign === "{" ? "value" : "statement", body: body.trim(), line });
    }
    inRaw = opensRaw;
  }
}

/** The names that a manifest's string surely uses: those that open one of its `{{ }}`. */
export function namesIn(text: string, syntax: Syntax): string[] {
  return [...text.matchAll(new RegExp(`\\{\\{${MARKS[syntax]}-?\\s*([A-Za-z_]\\w*)(?![\\w(])`, "g"))].map((
    [, name],
  ) => name!);
}
