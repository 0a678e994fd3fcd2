import type { Command } from "./command.ts";
import { COMMON_FLAGS, type Flag, type Flags, longName, type Operand } from "./flags.ts";
import { visibleCommands } from "./parse.ts";

export type Row = readonly [term: string, meaning: string];

export function operandTerm({ name, required, many }: Operand): string {
  const term = name.toUpperCase() + (many ? "..." : "");
  return required ? term : `[${term}]`;
}

function flagTerm(key: string, flag: Flag): string {
  const name = flag.value?.toUpperCase();
  const value = name === undefined ? "" : flag.as === "rest" ? ` [${name}...]` : ` ${name}`;
  return `${flag.short ? `-${flag.short}, ` : ""}--${longName(key, flag)}${value}`;
}

export function flagRows(flags: Flags = {}): Row[] {
  return Object.entries(flags).map(([key, flag]) => [flagTerm(key, flag), flag.summary]);
}

export function usage(path: readonly Command[]): string {
  const { commands, operands, run, verbatim } = path.at(-1)!;
  const rest = operands?.map(operandTerm) ?? (commands ? [run ? "[COMMAND]" : "COMMAND"] : []);
  return [...path.map(({ name }) => name), ...verbatim ? [] : ["[flags]"], ...rest].join(" ");
}

export function sentence(text: string): string {
  return `${text[0]!.toUpperCase()}${text.slice(1)}.`;
}

function section(title: string, rows: readonly Row[]): string[] {
  const width = Math.max(...rows.map(([term]) => term.length));
  return rows.length === 0
    ? []
    : ["", `${title}:`, ...rows.map(([term, meaning]) => `  ${term.padEnd(width)}  ${meaning}`)];
}

export function helpText(path: readonly Command[]): string {
  const command = path.at(-1)!;
  const { summary, operands = [], flags = {}, examples = [] } = command;
  const groups = Map.groupBy(visibleCommands(command), ({ group }) => group ?? "Commands");
  const common = Object.fromEntries(Object.entries(COMMON_FLAGS).filter(([key]) => !(key in flags)));
  return [
    `Usage: ${usage(path)}`,
    "",
    sentence(summary),
    ...[...groups].flatMap(([title, members]) =>
      section(title, members.map(({ name, summary }) => [name, summary]))
    ),
    ...section("Arguments", operands.map((operand) => [operandTerm(operand), operand.summary])),
    ...section("Flags", flagRows(flags)),
    ...examples.length > 0 ? ["", "Examples:"] : [],
    ...examples.flatMap(([line, meaning]) => [`  # ${meaning}`, `  dotfiler ${line}`]),
    ...section("Common flags", flagRows(common)),
    "",
  ].join("\n");
}
