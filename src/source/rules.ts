/** Exclusions: git's pattern rules, in layers. One matcher serves every command. */
import ignore from "ignore";
import builtIn from "../../dotfiles_exclude" with { type: "text" };
import { utf8 } from "../system/bytes.ts";
import type { Disk } from "../system/disk.ts";
import { Failure } from "../system/errors.ts";
import { child, type Path } from "../system/path.ts";
import { readText } from "../system/text.ts";

export interface Rule {
  /** A path, or where else the rule came from. */
  readonly file: string;
  readonly line: number;
  readonly pattern: string;
}

export interface Verdict {
  readonly excluded: boolean;
  /** The rule that decided, if any did. */
  readonly rule?: Rule;
}

export const RULE_FILES = ["always_exclude", "dotfiles_exclude"];
const OWN_FILES = [...RULE_FILES, "dotfiler.toml"];
const NEVER = /(?<![^/])(\.git|\.nounpack)(?![^/])/;

/** The name that keeps a path out of the home whatever the rules say, `-U` included. */
export function reservedName(relative: string): string | undefined {
  return OWN_FILES.includes(relative) ? relative : NEVER.exec(relative)?.[1];
}

/** Unlike in git, blanks followed by `# ` start a comment. */
function withoutComment(line: string): string {
  for (let i = 0; i < line.length; i++) {
    if (line[i] === "\\") i++;
    else if ((line[i] === " " || line[i] === "\t") && line.startsWith("# ", i + 1)) {
      while (/[ \t]/.test(line[i - 1] ?? "") && line[i - 2] !== "\\") i--;
      return line.slice(0, i);
    }
  }
  return line;
}

export function parseRules(text: string, file: string): Rule[] {
  return text.split("\n")
    .map((line, index) => ({ file, line: index + 1, pattern: withoutComment(line) }))
    .filter(({ pattern }) => !/^ *$/.test(pattern) && !pattern.startsWith("#"));
}

export function describeRule({ file, line, pattern }: Rule): string {
  return `${file}:${line}: ${pattern}`;
}

/** Git matches bytes, so `?` is half an `é`. Each high byte becomes one private-use character. */
function bytewise(text: string): string {
  return text.replace(
    /[\x80-\u{10ffff}]+/gu,
    (run) => Array.from(utf8(run), (b) => String.fromCharCode(0xe000 + b)).join(""),
  );
}

/** Text that every path which the pattern matches must contain. It may be empty. */
function surePart(pattern: string): string {
  const plain = pattern.split(/[[\\]/)[0]!;
  return plain.split(/[*?/\s]/).reduce((longest, part) => part.length > longest.length ? part : longest) ||
    (/^\\([#!])/.exec(pattern)?.[1] ?? "");
}

export class Rules {
  /** One quick test that spares most paths the full list of rules. */
  readonly #suspect: RegExp;
  readonly #matcher = ignore({ ignorecase: false, allowRelativePaths: true });

  /** Later rules win over earlier ones. */
  constructor(readonly all: readonly Rule[]) {
    const parts = all.filter(({ pattern }) => !pattern.startsWith("!")).map(({ pattern }) =>
      surePart(pattern)
    );
    this.#suspect = new RegExp(parts.map(RegExp.escape).join("|"));
    all.forEach(({ pattern }, index) =>
      this.#matcher.add({ pattern: bytewise(pattern), mark: String(index) })
    );
  }

  matches(relative: string, isFolder: boolean): boolean {
    return this.#suspect.test(relative) &&
      this.#matcher.ignores(bytewise(isFolder ? `${relative}/` : relative));
  }

  /** Whether any rule has a word to say on the path, for or against. */
  mentions(relative: string, isFolder: boolean): boolean {
    const { ignored, unignored } = this.#matcher.test(bytewise(isFolder ? `${relative}/` : relative));
    return ignored || unignored;
  }

  explain(relative: string, isFolder: boolean): Verdict {
    if (this.matches(relative, isFolder)) {
      const { rule } = this.#matcher.test(bytewise(isFolder ? `${relative}/` : relative));
      return { excluded: true, rule: this.all[Number(rule?.mark)] };
    }
    // The library does not say which `!` rule won: it is the last one that takes the path out of "everything".
    const rescuer = this.all.findLast(({ pattern }) =>
      pattern.startsWith("!") &&
      new Rules([{ file: "", line: 0, pattern: pattern.slice(1) }]).matches(relative, isFolder)
    );
    return { excluded: false, rule: rescuer };
  }
}

/** What editors and operating systems leave about: the built-in rules that hold in any folder. */
export function litterRules(): Rule[] {
  return parseRules(builtIn, "built-in").filter(({ pattern }) => !pattern.startsWith("/"));
}

/** The built-in rules for a repo's own README, licence and the like. */
export function rulesForTheTop(): Rules {
  return new Rules(parseRules(builtIn, "built-in").filter(({ pattern }) => pattern.startsWith("/")));
}

/** Without the built-in rules for a repo's own README, licence and the like. */
export function withoutRulesForTheTop({ all }: Rules): Rules {
  return new Rules(all.filter(({ file, pattern }) => file !== "built-in" || !pattern.startsWith("/")));
}

/** Rules from a list in the manifest; `file` says which. */
export function patternsOf(patterns: readonly string[] | undefined, file: string): Rules | undefined {
  return patterns?.length
    ? new Rules(patterns.map((pattern, index) => ({ file, line: index + 1, pattern })))
    : undefined;
}

/** A pattern that matches this path and no other. */
export function literalPattern(relative: string): string {
  return `/${relative.replace(/[\\*?[\] ]/g, "\\$&")}`;
}

/** The layers that come from the command line or the machine's config. */
export interface ExtraRules {
  readonly files: readonly Path[];
  readonly patterns: readonly string[];
}

export function readRules(disk: Disk, repo: Path, extra: ExtraRules): Rules {
  const fromFile = (path: Path, required: boolean): Rule[] => {
    const found = readText(disk, path);
    if (found === undefined && required) {
      throw new Failure(
        `the exclusion file ${path} does not exist`,
        "check --excludes, or exclude_file in the config",
      );
    }
    return parseRules(found?.text ?? "", path);
  };
  return new Rules([
    ...parseRules(builtIn, "built-in"),
    ...RULE_FILES.flatMap((name) => fromFile(child(repo, name), false)),
    ...extra.files.flatMap((path) => fromFile(path, true)),
    ...patternsOf(extra.patterns, "--ignore")?.all ?? [],
  ]);
}
