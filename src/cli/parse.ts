/** From words to a command and its flags. In a cluster such as `-uD` every letter is a flag, so a dry run is never lost. */
import { Misuse } from "../system/errors.ts";
import { closest } from "../system/words.ts";
import type { Command } from "./command.ts";
import type { CommandShape } from "./command_shape.ts";
import { COMMON_FLAGS, type Flag, type Flags, longName, type Values } from "./flags.ts";
import { splitForGit } from "./split_for_git.ts";

export interface Parsed {
  /** From the root to the command that was named. */
  readonly path: readonly Command[];
  readonly operands: string[];
  readonly flags: Values<Flags>;
  /** For a command that passes to git, if this line is one to pass. */
  readonly gitWords?: readonly string[];
}

export function flagsOf(command: CommandShape): Flags {
  return { ...COMMON_FLAGS, ...command.flags };
}

export function visibleCommands<C extends CommandShape>(command: { commands?: readonly C[] }): readonly C[] {
  return command.commands?.filter(({ hidden }) => !hidden) ?? [];
}

export function wholeNumber(text: string, what: string): number {
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new Misuse(`${what} must be a whole number, not "${text}"`, "write it in digits");
}

/** The first word is no command of ours. */
export class UnknownCommand extends Misuse {
  constructor(readonly word: string, { message, hint }: Misuse) {
    super(message, hint);
  }
}

class Parser {
  readonly path: Command[];
  readonly operands: string[] = [];
  readonly flags: Record<string, true | number | string | string[]> = {};
  /** How many words follow the command's name. */
  wordsAfterName = 0;
  /** Where the next plain word goes. */
  #sink = this.operands;

  constructor(root: Command, private readonly words: string[]) {
    this.path = [root];
  }

  get #command(): Command {
    return this.path.at(-1)!;
  }

  #misuse(message: string, typed?: string, known: readonly string[] = []): Misuse {
    const near = typed && closest(typed, known);
    return new Misuse(
      message,
      near ? `did you mean ${near}?` : `see ${this.path.map(({ name }) => name).join(" ")} --help`,
    );
  }

  parse(): void {
    let literal = false;
    for (let word; (word = this.words.shift()) !== undefined;) {
      if (literal || this.#command.verbatim || word === "-" || !word.startsWith("-")) this.#plain(word);
      else if (word === "--") literal = true;
      else if (word.startsWith("--")) this.#long(word);
      else this.#cluster(word);
    }
    if (!this.flags.help && !this.flags.version) this.#checkOperands();
  }

  #plain(word: string): void {
    const { commands, operands } = this.#command;
    const inner = this.operands.length === 0 && commands?.find(({ name }) => name === word);
    if (inner) {
      this.path.push(inner);
      this.wordsAfterName = this.words.length;
    } else if (!commands || operands) this.#sink.push(word);
    else if (word === "help") this.flags.help = true;
    else {
      const misuse = this.#misuse(
        `unknown command "${word}"`,
        word,
        visibleCommands(this.#command).map(({ name }) => name),
      );
      throw this.path.length === 1 ? new UnknownCommand(word, misuse) : misuse;
    }
  }

  #long(word: string): void {
    const [, name, inline] = /^--([^=]*)(?:=(.*))?$/s.exec(word)!;
    const all = Object.entries(flagsOf(this.#command));
    const found = all.find(([key, flag]) => longName(key, flag) === name);
    if (!found) {
      throw this.#misuse(
        `unknown flag --${name}`,
        `--${name}`,
        all.map((pair) => `--${longName(...pair)}`),
      );
    }
    this.#set(...found, `--${name}`, inline);
  }

  #cluster(word: string): void {
    const all = Object.entries(flagsOf(this.#command));
    for (const letter of word.slice(1)) {
      const found = all.find(([, flag]) => flag.short === letter);
      if (!found) throw this.#misuse(`unknown flag -${letter}${word.length > 2 ? ` in ${word}` : ""}`);
      this.#set(...found, `-${letter}`);
    }
  }

  #set(key: string, flag: Flag, spelling: string, inline?: string): void {
    if (flag.value === undefined) {
      if (inline !== undefined) throw this.#misuse(`${spelling} takes no value`);
      this.flags[key] = true;
    } else if (flag.as === "rest") {
      this.#sink = (this.flags[key] ??= []) as string[];
      if (inline !== undefined) this.#sink.push(inline);
    } else {
      // A value that looks like a flag is one that the user forgot to give, as in `--repo-dir -D`.
      const value = inline ?? (/^-[a-zA-Z-]+$/.test(this.words[0] ?? "") ? undefined : this.words.shift());
      if (!value) throw this.#misuse(`${spelling} needs a ${flag.value}`);
      if (flag.as === "list") ((this.flags[key] ??= []) as string[]).push(value);
      else this.flags[key] = flag.as === "number" ? wholeNumber(value, spelling) : value;
    }
  }

  #checkOperands(): void {
    const { operands: expected = [], flags = {} } = this.#command;
    const takers = Object.keys(flags).filter((key) => flags[key]!.as === "rest" && key in this.flags);
    if (takers.length === 1 && expected.length === 0) {
      (this.flags[takers[0]!] as string[]).unshift(...this.operands.splice(0));
    }
    const missing = expected.find(({ required }, index) => required && index >= this.operands.length);
    if (missing) throw this.#misuse(`${this.#command.name} needs a ${missing.name}`);
    // An operand that has the name of a flag is another way to give that flag.
    const free = expected.filter(({ name }) => !this.#command.passesToGit || !(name in this.flags));
    const extra = free.at(-1)?.many ? undefined : this.operands[free.length];
    if (extra !== undefined) {
      throw this.#misuse(`${this.#command.name} does not know what to do with "${extra}"`);
    }
  }
}

export function parse(root: Command, words: readonly string[]): Parsed {
  const parser = new Parser(root, [...words]);
  try {
    parser.parse();
    return parser as Parsed;
  } catch (error) {
    const command = parser.path.at(-1)!;
    if (!(error instanceof Misuse) || !command.passesToGit) throw error;
    const nameEnd = words.length - parser.wordsAfterName;
    const { ours, gits } = splitForGit(flagsOf(command), words.slice(nameEnd));
    const second = new Parser(root, [...words.slice(0, nameEnd), ...ours]);
    second.parse();
    return { ...second as Parsed, gitWords: gits };
  }
}
