/** Actions and transformations as shell commands, with their arguments in place. */
import type { Path } from "../../../system/path.ts";
import type { Description } from "../../description.ts";
import type { Command, Config } from "./config.ts";
import { TAG } from "./variables.ts";

export interface Hooks {
  readonly before: string[];
  readonly after: string[];
}

/** Where a command is called for. */
export interface Use {
  readonly description: Description;
  readonly file: Path;
  readonly key: string;
}

/** Splits as a shell does. */
function wordsOf(call: string): string[] {
  const piece = new RegExp(String.raw`(${TAG.source})|"((?:[^"\\]|\\.)*)"|'([^']*)'|\\(.)`, "gs");
  const words = call.match(new RegExp(String.raw`(?:${piece.source}|\S)+`, "gs")) ?? [];
  return words.map((word) =>
    word.replace(
      piece,
      (_, tag?: string, double?: string, single?: string, escaped?: string) =>
        tag ?? double?.replace(/\\(["\\])/g, "$1") ?? single ?? escaped!,
    )
  );
}

/** Python's `format`. The first `files` places become `"$1"` and so on. Undefined if an argument is missing. */
function formatted(text: string, args: readonly string[], files: number): string | undefined {
  let [next, quote, complete] = [0, "", true];
  const piece = new RegExp(String.raw`${TAG.source}|\{\{|\}\}|\{(\d*)\}|\\["'\\]|["']`, "gs");
  const result = text.replace(piece, (whole, field?: string) => {
    if (whole === "{{" || whole === "}}") return whole[0]!;
    if (whole === quote) quote = "";
    else if (quote === "" && /^["']$/.test(whole)) quote = whole;
    if (field === undefined) return whole;
    const index = field === "" ? next++ : Number(field);
    if (index < files) return quote === '"' ? `\${${index + 1}}` : `${quote}"$${index + 1}"${quote}`;
    complete &&= index - files < args.length;
    return args[index - files] ?? "";
  });
  return complete ? result : undefined;
}

/** `call` is a name and its arguments. Undefined, and listed, if dotdrop could not have run it. */
export function resolve(
  { description, file, key }: Use,
  known: ReadonlyMap<string, Command>,
  call: string,
  files = 0,
): Command | undefined {
  const [name = "", ...args] = wordsOf(call);
  const command = known.get(name);
  const text = command && formatted(command.text, args, files);
  if (command === undefined || text === undefined) {
    description.omit(file, key, `"${name}" ${command ? "is given too few arguments" : "is not defined"}`);
    return undefined;
  }
  if (name.startsWith("_")) {
    description.omit(command.file, name, "it runs, but not silently: a dry run shows its command");
  }
  return { ...command, text };
}

export function hooksOf(use: Use, { actions }: Config, calls: readonly string[]): Hooks {
  const commands = calls.flatMap((call) => resolve(use, actions, call) ?? []);
  return {
    before: commands.filter(({ pre }) => pre).map(({ text }) => text),
    after: commands.filter(({ pre }) => !pre).map(({ text }) => text),
  };
}

export function listUnused(description: Description, config: Config): void {
  const calls = [
    config.settings.default_actions,
    ...config.profiles.values().map(({ actions }) => actions),
    ...config.dotfiles.values().flatMap(({ spec }) => Object.values(spec)),
  ];
  const used = new Set(calls.flat().map((call) => wordsOf(String(call))[0]));
  for (const [name, { file }] of [...config.actions, ...config.decoders, ...config.encoders]) {
    if (!used.has(name)) description.omit(file, name, "no dotfile or profile uses this command");
  }
}
