/** The command reference and the man page, from the command tree. */
import type { Command } from "../src/cli/command.ts";
import { COMMON_FLAGS } from "../src/cli/flags.ts";
import { flagRows, operandTerm, type Row, sentence, usage } from "../src/cli/help.ts";
import { visibleCommands } from "../src/cli/parse.ts";
import { VERSION } from "../src/system/self.ts";

/** The path to each command that does something itself. */
function leaves(path: readonly Command[]): (readonly Command[])[] {
  const inner = visibleCommands(path.at(-1)!);
  return inner.length === 0 ? [path] : inner.flatMap((command) => leaves([...path, command]));
}

function rowsOf({ operands = [], flags }: Command): Row[] {
  return [...operands.map((operand): Row => [operandTerm(operand), operand.summary]), ...flagRows(flags)];
}

function nameOf(path: readonly Command[]): string {
  return path.slice(1).map(({ name }) => name).join(" ");
}

export function markdownReference(root: Command): string {
  const table = (rows: readonly Row[]): string[] =>
    rows.length === 0 ? [] : [
      ["| Word | Means |", "|---|---|", ...rows.map(([term, meaning]) => `| \`${term}\` | ${meaning} |`)]
        .join("\n"),
    ];
  const sections = leaves([root]).flatMap((path) => {
    const command = path.at(-1)!;
    const examples = command.examples!.map(([line, meaning]) => `dotfiler ${line}   # ${meaning}`);
    return [
      `## ${nameOf(path)}`,
      `\`${usage(path)}\`: ${command.summary}.`,
      ...table(rowsOf(command)),
      ["```sh", ...examples, "```"].join("\n"),
    ];
  });
  const top = [
    "# Commands",
    "<!-- Made from the command tree by `deno task generate`. -->",
    "Every command takes these flags, before or after its name.",
  ];
  return `${[...top, ...table(flagRows(COMMON_FLAGS)), ...sections].join("\n\n")}\n`;
}

function roff(text: string): string {
  return text.replaceAll("\\", "\\e").replaceAll("-", "\\-").replaceAll("'", "\\(aq").replaceAll("~", "\\(ti")
    .replace(/^\./, "\\&.");
}

const EXIT_CODES: readonly Row[] = [
  ["0", "done, or nothing to do"],
  ["1", "failed, or conflicts were left unanswered"],
  ["2", "the command line was wrong"],
  ["130", "an install or the interface was interrupted"],
];

const FILES: readonly Row[] = [
  ["~/.dotfiles", "the repo, unless --repo-dir, DOTFILER_REPO or the config names another"],
  ["dotfiler.toml", "the repo's optional manifest"],
  ["dotfiles_exclude", "the repo's exclusions, written as in .gitignore"],
  ["$XDG_CONFIG_HOME/dotfiler/config.toml", "this machine's config"],
  ["$XDG_STATE_HOME/dotfiler/", "the record, the journal and the backups"],
];

export function manPage(root: Command): string {
  const items = (rows: readonly Row[]): string[] =>
    rows.flatMap(([term, meaning]) => [".TP", `\\fB${roff(term)}\\fR`, roff(meaning)]);
  const commands = leaves([root]).flatMap((path) => {
    const command = path.at(-1)!;
    const examples = command.examples!.flatMap((
      [line, meaning],
    ) => [roff(`# ${meaning}`), roff(`dotfiler ${line}`)]);
    return [
      `.SS "${roff(usage(path))}"`,
      roff(sentence(command.summary)),
      ...items(rowsOf(command)),
      ".PP",
      ".EX",
      ...examples,
      ".EE",
    ];
  });
  return [
    '.\\" Made from the command tree by `deno task generate`.',
    `.TH DOTFILER 1 "" "dotfiler ${VERSION}" "User Commands"`,
    ...[".SH NAME", `dotfiler \\- ${roff(root.summary)}`, ".SH SYNOPSIS", roff(usage([root]))],
    ...[
      ".SH DESCRIPTION",
      "Every change is previewed exactly, applied whole or not at all, and can be undone.",
      "With no command, dotfiler opens its terminal interface.",
    ],
    ...[".SH OPTIONS", ...items(flagRows(COMMON_FLAGS)), ".SH COMMANDS", ...commands],
    ...['.SH "EXIT STATUS"', ...items(EXIT_CODES), ".SH FILES", ...items(FILES), ""],
  ].join("\n");
}
