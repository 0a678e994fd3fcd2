/** dotbot's `shell` commands and `if` tests. */
import { shellQuote } from "../../../system/words.ts";
import type { Description, PackageDraft } from "../../description.ts";
import { asList, asText, isMapping } from "../../shared/values.ts";
import type { Task } from "./task.ts";

const OPTIONS = ["command", "description", "quiet", "stdin", "stdout", "stderr"];
const BEYOND_SH =
  /\[\[|==|&>|<\(|<<<|\$'|\{[^\s{}]*(,|\.\.)[^\s{}]*\}|\$\{\w+[/^,[]|\b(source|pushd|shopt|declare|function|pipefail|OSTYPE|HOSTNAME|E?UID)\b|\b(echo|read) -\w/;
const UNAME_TEST =
  /^(?:\[\[?|test) "?(?:`uname(?: -s)?`|\$\(uname(?: -s)?\))"? (==?|!=) (["']?)(Darwin|Linux)\2(?: \]\]?)?$/;

/** dotbot runs a command in `$SHELL`, and dotfiler in `sh`. */
function forSh(command: string): string {
  return BEYOND_SH.test(command) ? `"\${SHELL:-bash}" -c ${shellQuote(command)}` : command;
}

export function conditionOf(description: Description, test: string): Pick<PackageDraft, "when" | "if"> {
  const [, operator, , system] = UNAME_TEST.exec(test.trim()) ?? [];
  if (system === undefined) return { if: description.text(forSh(test)) };
  return { when: { os: `${operator === "!=" ? "!" : ""}${system.toLowerCase()}` } };
}

export function commandsOf({ description, file, data, defaults }: Task): string[] {
  description.omitUnknown(file, "defaults.shell.", defaults, OPTIONS);
  return asList(data).map((item) => {
    if (isMapping(item)) description.omitUnknown(file, "shell.", item, OPTIONS);
    const [text, purpose] = isMapping(item) ? [item.command, item.description] : asList(item);
    const command = forSh(asText(text, file, "shell.command").trimEnd());
    // After one line is the only place where a comment is sure to change nothing.
    const comment = purpose && !/\n|\\$/.test(command) ? ` # ${String(purpose).replace(/\s+/g, " ")}` : "";
    return command + comment;
  });
}
