/** dotbot's `shell` commands and `if` tests. */
import { below, isWithin, type Path } from "../../../system/path.ts";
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

/** A path for a command that runs in the repo, on any machine. */
export function shellPath({ repo, home }: Description, path: Path): string {
  if (isWithin(repo, path)) return shellQuote(`./${below(repo, path)}`);
  return isWithin(home, path) ? `~/${shellQuote(below(home, path))}` : shellQuote(path);
}

/** `test` is a shell command. */
export type Condition = Pick<PackageDraft, "when"> & { readonly test?: string };

export function conditionOf(test: string): Condition {
  const [, operator, , system] = UNAME_TEST.exec(test.trim()) ?? [];
  if (system === undefined) return { test: forSh(test) };
  return { when: { os: `${operator === "!=" ? "!" : ""}${system.toLowerCase()}` } };
}

/** For a test that only asks whether a path is there: that path as it is written, and the answer that passes. */
export function pathTestOf(test: string): { path: string; mustExist: boolean } | undefined {
  const [, outerNot, innerNot, , path] =
    /^(! )?(?:\[\[?|test) (! )?-[edf] ("?)([^\s"';|&]+)\3(?: \]\]?)?$/.exec(test.trim()) ?? [];
  return path === undefined ? undefined : { path, mustExist: outerNot === innerNot };
}

/** Such a command needs no link, and a link may need the files that it brings. */
export function checksOutSubmodules(command: string): boolean {
  return /^git submodule (init|sync|update)\b/.test(command);
}

export function commandsOf({ description, file, base, data, defaults }: Task): string[] {
  description.omitUnknown(file, "defaults.shell.", defaults, OPTIONS);
  return asList(data).map((item) => {
    if (isMapping(item)) description.omitUnknown(file, "shell.", item, OPTIONS);
    const [text, purpose] = isMapping(item) ? [item.command, item.description] : asList(item);
    const start = base === description.repo ? "" : `cd ${shellPath(description, base)} || exit; `;
    const command = start + forSh(asText(text, file, "shell.command").trimEnd());
    // After one line is the only place where a comment is sure to change nothing.
    const comment = purpose && !/\n|\\$/.test(command) ? ` # ${String(purpose).replace(/\s+/g, " ")}` : "";
    return command + comment;
  });
}
