/**
 * Matches as Go does. JavaScript's own matcher can take for ever on a pattern that Go runs at once, and cannot be
 * stopped. This one tries each instruction at most once at each offset, and keeps to the template's budget.
 */
import { spend } from "../../budget.ts";
import { type Pattern, RegexParser } from "./parse.ts";

type Instruction =
  | { readonly kind: "step"; readonly step: RegExp; readonly next: Instruction }
  | { readonly kind: "note"; readonly slot: number; readonly next: Instruction }
  | Fork
  | { readonly kind: "done" };

interface Fork {
  readonly kind: "fork";
  /** The preferred one first. */
  ways: readonly Instruction[];
}

/** The offsets at which groups start and end, the latest first. */
interface Note {
  readonly slot: number;
  readonly offset: number;
  readonly earlier?: Note;
}

export interface Match {
  readonly start: number;
  readonly end: number;
  /** By its number or its name. Empty for one that took no part. */
  group(name: string): string;
}

/** The instruction that matches `pattern` and goes on to `next`. */
function compile(pattern: Pattern, next: Instruction): Instruction {
  spend(1);
  switch (pattern.kind) {
    case "step":
      return { ...pattern, next };
    case "sequence":
      return pattern.parts.reduceRight((after, part) => compile(part, after), next);
    case "choice": {
      const ways = pattern.parts.map((part) => compile(part, next));
      return ways.length === 1 ? ways[0]! : { kind: "fork", ways };
    }
    case "group": {
      const slot = pattern.index * 2;
      return { kind: "note", slot, next: compile(pattern.inner, { kind: "note", slot: slot + 1, next }) };
    }
    case "repeat":
      return compileRepeat(pattern, next);
  }
}

function compileRepeat(
  { inner, least, most, isGreedy }: Extract<Pattern, { kind: "repeat" }>,
  next: Instruction,
): Instruction {
  const orNext = (more: Instruction): Fork => ({
    kind: "fork",
    ways: isGreedy ? [more, next] : [next, more],
  });
  let first = next;
  if (most === Infinity) {
    const again: Fork = { kind: "fork", ways: [] };
    const turn = compile(inner, again);
    again.ways = orNext(turn).ways;
    first = least > 0 ? turn : orNext(turn);
  } else for (let count = least; count < most; count++) first = orNext(compile(inner, first));
  for (let count = most === Infinity ? 1 : 0; count < least; count++) first = compile(inner, first);
  return first;
}

function after(text: string, offset: number): number {
  return offset + (text.codePointAt(offset)! > 0xffff ? 2 : 1);
}

export class Regex {
  readonly #first: Instruction;
  readonly #names: readonly (string | undefined)[];

  constructor(readonly source: string) {
    const parser = new RegexParser(source);
    this.#first = compile({ kind: "group", index: 0, inner: parser.whole() }, { kind: "done" });
    this.#names = parser.names;
  }

  test(text: string): boolean {
    return this.#search(text, 0) !== undefined;
  }

  /** An empty match right after another match does not count. */
  *matches(text: string): Generator<Match, undefined> {
    let lastEnd = -1;
    for (let at = 0; at <= text.length;) {
      const match = this.#search(text, at);
      if (!match) break;
      if (match.end !== lastEnd) yield match;
      at = match.end > at ? match.end : after(text, at);
      lastEnd = match.end;
    }
    return undefined;
  }

  #search(text: string, from: number): Match | undefined {
    const tried = new Map<Fork, Set<number>>();
    for (let start = from; start <= text.length; start = after(text, start)) {
      const pending: [Instruction, number, Note?][] = [[this.#first, start]];
      while (pending.length > 0) {
        spend(1);
        const [instruction, offset, notes] = pending.pop()!;
        if (instruction.kind === "done") return this.#matchFrom(text, notes);
        if (instruction.kind === "note") {
          pending.push([instruction.next, offset, { slot: instruction.slot, offset, earlier: notes }]);
        } else if (instruction.kind === "step") {
          const { step, next } = instruction;
          step.lastIndex = offset;
          if (step.test(text)) pending.push([next, step.lastIndex, notes]);
        } else {
          const offsets = tried.getOrInsertComputed(instruction, () => new Set());
          if (offsets.has(offset)) continue;
          offsets.add(offset);
          for (const way of instruction.ways.toReversed()) pending.push([way, offset, notes]);
        }
      }
    }
    return undefined;
  }

  #matchFrom(text: string, latest: Note | undefined): Match {
    const offsets: number[] = [];
    for (let note = latest; note; note = note.earlier) offsets[note.slot] ??= note.offset;
    const group = (name: string): string => {
      const index = /^(0|[1-9]\d*)$/.test(name) ? Number(name) : this.#names.indexOf(name);
      return text.slice(offsets[index * 2] ?? 0, offsets[index * 2 + 1] ?? 0);
    };
    return { start: offsets[0]!, end: offsets[1]!, group };
  }
}
