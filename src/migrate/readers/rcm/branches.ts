/** The `if` and `case` blocks of an rcrc that ask only about the system, the host or a file. */
import { type Disk, nodeBehind } from "../../../system/disk.ts";
import { expand, type Path } from "../../../system/path.ts";
import { fnmatch } from "../../shared/python_glob.ts";
import { isRooted } from "../../shared/values.ts";

/** `unknown` needs a shell; `waiting` has had no branch that holds; `done` is past the one that did. */
type State = "taken" | "waiting" | "done" | "unknown";

interface Block {
  state: State;
  /** The word of a `case`. */
  readonly subject?: string;
}

export class Branches {
  readonly #open: Block[] = [];

  /** `valueOf` gives a word's value, or undefined if only a shell could tell. */
  constructor(
    private readonly disk: Disk,
    private readonly home: Path,
    private readonly valueOf: (word: string) => string | undefined,
  ) {}

  /** That of the innermost block, which can be taken only if those around it are. */
  get state(): State {
    return this.#open.at(-1)?.state ?? "taken";
  }

  get isOpen(): boolean {
    return this.#open.length > 0;
  }

  /** Only the forms on which every sh agrees: `[[` and `==` fail in some. */
  #holds([program, ...words]: readonly string[]): boolean | undefined {
    if (program !== "test" && !(program === "[" && words.pop() === "]")) return undefined;
    const values = words.map(this.valueOf);
    if (values.includes(undefined)) return undefined;
    const [first, second, third] = values;
    if (values.length === 3 && (second === "=" || second === "!=")) {
      return (first === third) === (second === "=");
    }
    if (values.length !== 2 || !/^-[def]$/.test(first!) || !isRooted(second!)) return undefined;
    const { kind } = nodeBehind(this.disk, expand(this.home, this.home, second!));
    return first === "-e" ? kind !== "absent" : kind === (first === "-d" ? "folder" : "file");
  }

  #matches(subject: string, patterns: string): boolean | undefined {
    const values = patterns.split("|").map(this.valueOf);
    return values.includes(undefined) ? undefined : values.some((pattern) => fnmatch(subject, pattern!));
  }

  #branch(block: Block, holds: boolean | undefined): void {
    if (block.state === "taken") block.state = "done";
    if (block.state === "waiting" && holds !== false) block.state = holds ? "taken" : "unknown";
  }

  /** Follows a statement's keywords. Returns its other words, and whether it asked a question. */
  follow(words: readonly string[]): { rest: readonly string[]; asks: boolean } {
    const [first = "", ...rest] = words;
    const block = this.#open.at(-1);
    const fresh = this.state === "taken" ? "waiting" : this.state === "unknown" ? "unknown" : "done";
    if (first === "then" || first === "do") return this.follow(rest);
    if (first === "if" || (block && first === "elif")) {
      if (first === "if") this.#open.push({ state: fresh });
      this.#branch(this.#open.at(-1)!, this.#holds(rest));
      return { rest: [], asks: true };
    }
    if (first === "case") {
      const subject = this.valueOf(rest[0] ?? "");
      this.#open.push({ state: subject === undefined ? "unknown" : fresh, subject: subject ?? "" });
      return { ...this.follow(rest.slice(2)), asks: true };
    }
    if (block && first === "else") {
      this.#branch(block, true);
      return this.follow(rest);
    }
    if (block?.subject !== undefined && /^[^=]*\)$/.test(first)) {
      this.#branch(block, this.#matches(block.subject, first.replace(/^\(|\)$/g, "")));
      return this.follow(rest);
    }
    if (/^(fi|esac|done|\})$/.test(first)) {
      this.#open.pop();
      return { rest, asks: false };
    }
    if (/^(for|while|until)$/.test(first) || words.some((word) => /^(\w+\(\))?\{$/.test(word))) {
      this.#open.push({ state: "unknown" });
    }
    // Patterns with blanks between them are not read, so no later branch can be trusted.
    if (block?.subject !== undefined && rest[0] === "|") block.state = "unknown";
    return { rest: words, asks: false };
  }
}
