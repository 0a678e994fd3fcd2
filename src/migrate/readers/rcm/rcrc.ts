/** An rcrc is a shell script. This reads its assignments and simple branches, and lists whatever needs a shell. */
import type { Disk } from "../../../system/disk.ts";
import { hostNames } from "../../../system/machine.ts";
import type { Path } from "../../../system/path.ts";
import { brokenConfig, type Description } from "../../description.ts";
import { textOf } from "../../shared/files.ts";
import { Branches } from "./branches.ts";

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

const NEEDS_SHELL = "it needs a shell, and none is run";
const DECIDED_HERE = "the manifest has this machine's answer; for others, give the packages a `when`";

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

/** What the commands that only name the machine would print. */
function outputOf(command: string): string | undefined {
  if (/^uname( -s)?$/.test(command)) return Deno.build.os === "darwin" ? "Darwin" : "Linux";
  return /^hostname( -s)?$/.test(command) ? hostNames()[command === "hostname" ? 0 : 1] : undefined;
}

function valueOf(word: string, variables: ReadonlyMap<string, string>): string {
  const expand = (token: string): string => {
    if (token.startsWith("\\")) return token === "\\\n" ? "" : token.slice(1);
    if (/^(`|\$\()/.test(token)) return outputOf(token.replace(/^(`|\$\()|.$/gs, "").trim()) ?? UNKNOWN;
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

export function readRcrc(disk: Disk, description: Description, file: Path): Rcrc {
  const variables = new Map<string, string>(SETTINGS.map((name) => [name, ""]));
  variables.set("HOME", "~");
  const assigned = new Set<string>();
  const branches = new Branches(disk, description.home, (word) => {
    const value = valueOf(word, variables);
    return value.includes(UNKNOWN) ? undefined : value;
  });
  for (const { line, words: all } of statementsIn(textOf(disk, file), file)) {
    const omit = (reason: string): void =>
      description.omit(file, `line ${line} (${all.join(" ").split("\n")[0]})`, reason);
    const { rest: words, asks } = branches.follow(all);
    const { state } = branches;
    if (asks) omit(state === "unknown" ? NEEDS_SHELL : DECIDED_HERE);
    if (words.length === 0) continue;
    const rest = /^(export|readonly)$/.test(words[0]!) ? words.slice(1) : words;
    const pairs = rest.map((word) => /^([A-Za-z_]\w*)=(?!\()(.*)$/s.exec(word));
    const isPlain = pairs.every((pair, index) => pair || (rest !== words && /^\w+$/.test(rest[index]!)));
    if (state !== "taken" || !isPlain) {
      omit(
        state === "waiting" || state === "done" ? "its condition does not hold on this machine" : NEEDS_SHELL,
      );
      continue;
    }
    if (/(\$\(|`)(uname|hostname)\b/.test(words.join(" "))) omit(DECIDED_HERE);
    for (const [, name, word] of pairs.filter((pair) => pair !== null)) {
      variables.set(name!, valueOf(word!, variables));
      assigned.add(name!);
    }
  }
  if (branches.isOpen) throw brokenConfig(file, "a block is never closed");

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
