/** What the three shells' completions have in common. */
import type { CommandShape } from "../command_shape.ts";
import { type Flag, longName } from "../flags.ts";
import { flagsOf, visibleCommands } from "../parse.ts";

/** The kinds of value that `dotfiler names KIND` lists when Tab is pressed. */
const LIVE_KINDS = [
  "module",
  "package",
  "tag",
  "profile",
  "repo",
  "shell",
  "tool",
  "key",
  "run",
] as const;
export type LiveKind = typeof LIVE_KINDS[number];

export type Source = "files" | "folders" | LiveKind | "nothing";

/** What completes a value, going by the value's name. */
export function sourceOf(name: string): Source {
  if (name === "folder" || name === "source" || name === "remote") return "folders";
  return name === "path" || name === "file" || name === "argument"
    ? "files"
    : LIVE_KINDS.find((kind) => kind === name) ?? "nothing";
}

export interface Spelled extends Flag {
  /** With their dashes, the short one first. */
  readonly spellings: readonly string[];
}

export interface Node {
  /** The words that lead to it, without `dotfiler`. */
  readonly words: readonly string[];
  readonly command: CommandShape;
  readonly inner: readonly CommandShape[];
  readonly flags: readonly Spelled[];
  /** By position; the last goes on for ever if `many`. A flag that takes the words after it counts as operands. */
  readonly operands: readonly Source[];
  readonly many: boolean;
}

/** Every command that a person types, from the root down. */
export function nodesOf(command: CommandShape, words: readonly string[] = []): Node[] {
  const flags = Object.entries(command.verbatim ? {} : flagsOf(command))
    .map(([key, flag]): Spelled => ({
      ...flag,
      spellings: [...flag.short ? [`-${flag.short}`] : [], `--${longName(key, flag)}`],
    }));
  const rest = flags.find(({ as }) => as === "rest");
  const node: Node = {
    words,
    command,
    inner: visibleCommands(command),
    flags: flags.map((flag) => flag.as === "rest" ? { ...flag, value: undefined } : flag),
    operands: (command.operands?.map(({ name }) => name) ?? (rest ? [rest.value!] : [])).map(sourceOf),
    many: !!rest || !!command.operands?.at(-1)?.many,
  };
  return [node, ...node.inner.flatMap((inner) => nodesOf(inner, [...words, inner.name]))];
}

export const NOTICE = "# Made from dotfiler's command tree by `deno task generate`. Edits do not last.";
