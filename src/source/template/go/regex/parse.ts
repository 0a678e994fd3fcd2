/** Reads RE2's syntax. What matches one character, or one place, is translated into JavaScript's. */
import { spend } from "../../budget.ts";

export class RegexError extends Error {}

export type Pattern =
  /** One character, or a test of a place such as `^`. It is sticky, and cannot backtrack. */
  | { readonly kind: "step"; readonly step: RegExp }
  | { readonly kind: "sequence" | "choice"; readonly parts: readonly Pattern[] }
  | { readonly kind: "group"; readonly index: number; readonly inner: Pattern }
  | {
    readonly kind: "repeat";
    readonly inner: Pattern;
    readonly least: number;
    readonly most: number;
    readonly isGreedy: boolean;
  };

const MOST_REPEATS = 1000;

const NAMED_CLASSES: ReadonlyMap<string, string> = new Map(Object.entries({
  alnum: "0-9A-Za-z",
  alpha: "A-Za-z",
  ascii: "\\x00-\\x7f",
  blank: "\\t ",
  cntrl: "\\x00-\\x1f\\x7f",
  digit: "0-9",
  graph: "!-~",
  lower: "a-z",
  print: " -~",
  punct: "!-\\/:-@\\[-`\\{-~",
  space: "\\t-\\r ",
  upper: "A-Z",
  word: "\\w",
  xdigit: "0-9A-Fa-f",
}));

const PLACES: Readonly<Record<string, string>> = { A: "^", z: "$", b: "\\b", B: "\\B" };
const CONTROLS: Readonly<Record<string, number>> = { a: 7, f: 12, n: 10, r: 13, t: 9, v: 11 };

const character = (code: number): string => `\\u{${code.toString(16)}}`;

export class RegexParser {
  /** The name of each group, by its number. */
  readonly names: (string | undefined)[] = [undefined];
  #at = 0;
  #flags = "";

  constructor(private readonly source: string) {}

  whole(): Pattern {
    const pattern = this.#choice();
    if (this.#at < this.source.length) this.#fail("a ) has no (");
    return pattern;
  }

  #fail(why: string): never {
    throw new RegexError(`the regular expression is wrong: ${why}`);
  }

  #take(sticky: RegExp): RegExpExecArray | null {
    sticky.lastIndex = this.#at;
    const match = sticky.exec(this.source);
    if (match) this.#at = sticky.lastIndex;
    return match;
  }

  #step(source: string): Pattern {
    spend(20);
    try {
      return { kind: "step", step: new RegExp(source, this.#flags.includes("i") ? "ivy" : "vy") };
    } catch {
      return this.#fail("it has a range or a class that does not exist");
    }
  }

  #choice(): Pattern {
    const parts = [this.#sequence()];
    while (this.#take(/\|/y)) parts.push(this.#sequence());
    return { kind: "choice", parts };
  }

  #sequence(): Pattern {
    const parts: Pattern[] = [];
    let wasRepeat = false;
    while (this.#at < this.source.length && !"|)".includes(this.source[this.#at]!)) {
      const repeat = this.#take(/(?:([*+?])|\{(\d+)(,(\d*))?\})(\??)/y);
      if (!repeat) parts.push(...this.#atoms());
      else if (wasRepeat || parts.length === 0) this.#fail(`${repeat[0]} has nothing to repeat`);
      else parts.push(this.#repeat(parts.pop()!, repeat));
      wasRepeat = repeat !== null;
    }
    return { kind: "sequence", parts };
  }

  #repeat(inner: Pattern, [, sign, from, comma, to, lazy]: RegExpExecArray): Pattern {
    const least = sign ? Number(sign === "+") : Number(from);
    const most = sign ? (sign === "?" ? 1 : Infinity) : comma ? Number(to || Infinity) : least;
    if (most < least || (most === Infinity ? least : most) > MOST_REPEATS) {
      this.#fail("a count is out of range");
    }
    return { kind: "repeat", inner, least, most, isGreedy: (lazy === "?") === this.#flags.includes("U") };
  }

  #atoms(): Pattern[] {
    const quoted = this.#take(/\\Q([^]*?)(?:\\E|$)/y);
    if (quoted) return [...quoted[1]!].map((one) => this.#step(character(one.codePointAt(0)!)));
    if (this.#take(/\(/y)) return this.#group();
    if (this.#take(/\[/y)) return [this.#step(this.#set())];
    if (this.#take(/\./y)) return [this.#step(this.#flags.includes("s") ? "[\\s\\S]" : "[^\\n]")];
    if (this.#take(/\^/y)) return [this.#step(this.#flags.includes("m") ? "(?<![^\\n])" : "^")];
    if (this.#take(/\$/y)) return [this.#step(this.#flags.includes("m") ? "(?![^\\n])" : "$")];
    const place = this.#take(/\\([AzbB])/y);
    return [this.#step(place ? PLACES[place[1]!]! : this.#class() ?? character(this.#character()))];
  }

  #group(): Pattern[] {
    const outer = this.#flags;
    const [, on, off = "", ending] = this.#take(/\?([imsU]*)(?:-([imsU]+))?([:)])/y) ?? [];
    if (ending) this.#flags = [...outer + on].filter((flag) => !off.includes(flag)).join("");
    if (ending === ")") return [];
    const index = ending ? undefined : this.names.push(this.#take(/\?P?<(\w+)>/y)?.[1]) - 1;
    const inner = this.#choice();
    if (!this.#take(/\)/y)) this.#fail("a ( is not closed");
    this.#flags = outer;
    return [index === undefined ? inner : { kind: "group", index, inner }];
  }

  #set(): string {
    let source = this.#take(/\^/y) ? "[^" : "[";
    do {
      if (this.#at >= this.source.length) this.#fail("a [ is not closed");
      const [, not, name] = this.#take(/\[:(\^?)(\w+):\]/y) ?? [];
      const members = name && (NAMED_CLASSES.get(name) ?? this.#fail(`there is no class ${name}`));
      source += members ? `[${not}${members}]` : this.#class() ?? this.#range();
    } while (!this.#take(/\]/y));
    return `${source}]`;
  }

  #range(): string {
    const first = character(this.#character());
    return this.#take(/-(?=[^\]])/y) ? `${first}-${character(this.#character())}` : first;
  }

  #class(): string | undefined {
    const short = this.#take(/\\[dDwWsS]/y)?.[0];
    if (short === "\\s" || short === "\\S") return `[${short === "\\S" ? "^" : ""}\\t\\n\\f\\r ]`;
    if (short) return short;
    const [, letter, single, not, name] = this.#take(/\\([pP])(?:(\w)|\{(\^?)(\w+)\})/y) ?? [];
    if (!letter) return undefined;
    const property = single ?? (name!.length <= 2 || name === "Any" ? name : `Script=${name}`);
    return `\\${(letter === "P") === (not === "^") ? "p" : "P"}{${property}}`;
  }

  #character(): number {
    const [, braced, pair, octal] = this.#take(/\\(?:x\{(\w+)\}|x(\w\w)|(0[0-7]{0,2}|[1-7][0-7]{1,2}))/y) ??
      [];
    if (braced ?? pair ?? octal) return octal ? parseInt(octal, 8) : Number(`0x${braced ?? pair}`);
    const [, slash, found] = this.#take(/(\\?)([^]?)/uy)!;
    if (slash && !/^[^\p{L}\p{N}]$/u.test(found!)) {
      return CONTROLS[found!] ?? this.#fail(`there is no escape \\${found}`);
    }
    return found!.codePointAt(0)!;
  }
}
