/** An rcrc is a shell script. This reads its plain assignments, and lists whatever would need a shell. */
import type { Disk } from "../../../system/disk.ts";
import type { Path } from "../../../system/path.ts";
import { brokenConfig, type Description } from "../../description.ts";
import { textOf } from "../../shared/files.ts";

const SETTINGS = [
  "COPY_ALWAYS",
  "DOTFILES_DIRS",
  "EXCLUDES",
  "HOSTNAME",
  "SYMLINK_DIRS",
  "TAGS",
  "UNDOTTED",
] as const;

/** Each setting's words. */
export type Rcrc = Partial<Record<typeof SETTINGS[number], string[]>>;

interface Statement {
  readonly line: number;
  readonly words: string[];
}

/** Stands for what only a shell could work out. No text file holds it. */
const UNKNOWN = "\0";
const COMMAND = /\$\((?:[^()]|\([^()]*\))*\)|`[^`]*`/.source;
const QUOTED = `'[^']*'|"(?:\\\\.|${COMMAND}|[^"\\\\])*"`;
const TOKEN = new RegExp(
  `(?:[ \\t]|\\\\\\n)+|#[^\\n]*|[\\n;]|(?<word>(?:\\\\.|${QUOTED}|${COMMAND}|[^ \\t\\n;'"\`\\\\])+)|(?<stray>.)`,
  "gs",
);
const EXPANSION = `\\\\.|${COMMAND}|\\$\\{[^}]*\\}|\\$\\w+`;

function statementsIn(text: string, file: Path): Statement[] {
  const statements: Statement[] = [];
  let [line, open] = [1, false];
  for (const { 0: token, groups } of text.matchAll(TOKEN)) {
    if (groups!.stray) throw brokenConfig(file, `line ${line}: this ${token} is never closed`);
    if (groups!.word) {
      if (!open) statements.push({ line, words: [] });
      statements.at(-1)!.words.push(token);
      open = true;
    } else if (token === "\n" || token === ";") open &&= /(&&|\|)$/.test(statements.at(-1)!.words.at(-1)!);
    line += token.split("\n").length - 1;
  }
  return statements;
}

function valueOf(word: string, variables: ReadonlyMap<string, string>): string {
  const expand = (token: string): string => {
    if (token.startsWith("\\")) return token === "\\\n" ? "" : token.slice(1);
    const [, plain, braced, fallback] = /^\$(?:(\w+)|\{(\w+)(?::?[-=](.*))?\})$/s.exec(token) ?? [];
    const value = variables.get(plain ?? braced ?? "");
    return fallback === undefined ? value ?? UNKNOWN : value || valueOf(fallback, variables);
  };
  return word.replace(new RegExp(`${QUOTED}|${EXPANSION}`, "gs"), (token) => {
    if (token.startsWith("'")) return token.slice(1, -1);
    return token.startsWith('"')
      ? token.slice(1, -1).replace(new RegExp(EXPANSION, "gs"), expand)
      : expand(token);
  });
}

/** How many blocks a statement opens, less those that it closes. */
function nesting(words: readonly string[]): number {
  const first = words.find((word) => !/^(then|else|do|.*\))$/.test(word)) ?? "";
  const opens = /^(if|case|for|while|until)$/.test(first) ||
    words.some((word) => /^(\w+\(\))?\{$/.test(word));
  return Number(opens) - Number(/^(fi|esac|done|\})$/.test(first));
}

export function readRcrc(disk: Disk, description: Description, file: Path): Rcrc {
  const variables = new Map<string, string>(SETTINGS.map((name) => [name, ""]));
  variables.set("HOME", "~");
  const assigned = new Set<string>();
  let depth = 0;
  for (const { line, words } of statementsIn(textOf(disk, file), file)) {
    const rest = /^(export|readonly)$/.test(words[0]!) ? words.slice(1) : words;
    const pairs = rest.map((word) => /^([A-Za-z_]\w*)=(?!\()(.*)$/s.exec(word));
    if (depth > 0 || !pairs.every((pair, index) => pair || (rest !== words && /^\w+$/.test(rest[index]!)))) {
      depth += nesting(words);
      if (words.length > 1 || !/^(then|else|fi|do|done|esac|[{}])$/.test(words[0]!)) {
        description.omit(
          file,
          `line ${line} (${words.join(" ").split("\n")[0]})`,
          "it needs a shell, and none is run",
        );
      }
      continue;
    }
    for (const [, name, word] of pairs.filter((pair) => pair !== null)) {
      variables.set(name!, valueOf(word!, variables));
      assigned.add(name!);
    }
  }
  if (depth > 0) throw brokenConfig(file, "a block is never closed");

  const rcrc: Rcrc = {};
  for (const name of assigned) {
    const setting = SETTINGS.find((known) => known === name);
    const value = variables.get(name)!;
    if (!setting) {
      if (!new RegExp(`\\$\\{?${name}\\b`).test(textOf(disk, file))) {
        description.omit(file, name, "dotfiler does not know this setting");
      }
      continue;
    }
    if (value.includes(UNKNOWN)) {
      description.omit(file, name, "the words that come from a command or the environment are left out");
    }
    rcrc[setting] = value.split(/\s+/).filter((word) => word !== "" && !word.includes(UNKNOWN));
  }
  return rcrc;
}
