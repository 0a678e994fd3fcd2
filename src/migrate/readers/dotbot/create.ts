/** dotbot's `create`. */
import { isWithin, type Path } from "../../../system/path.ts";
import { asList, asTable, asText, isMapping } from "../../shared/values.ts";
import { shellPath } from "./shell.ts";
import { linkPathOf, targetOf, type Task } from "./task.ts";

/** dotbot leaves the rest to the umask, and this is the usual one. */
const UMASK = 0o022;

function entriesOf({ file, data }: Task): [folder: string, options: unknown][] {
  return asList(data).flatMap((item): [string, unknown][] =>
    isMapping(item) ? Object.entries(item) : [[asText(item, file, "create"), null]]
  );
}

export function foldersOf(task: Task): Path[] {
  return entriesOf(task).map(([text]) => linkPathOf(task, text)).filter((path) => typeof path === "string");
}

export function addFolders(task: Task, linked: readonly string[]): void {
  const { description, file, defaults, profile } = task;
  const { manifest, repo } = description;
  for (const [text, given] of entriesOf(task)) {
    const key = `create.${text}`;
    const options = { ...defaults, ...asTable(given, file, key) };
    description.omitUnknown(file, `${key}.`, options, ["mode"]);
    const { mode: asked = 0o777 } = options;
    if (typeof asked !== "number") description.omit(file, `${key}.mode`, "it is not a number, such as 0700");
    const mode = ((typeof asked === "number" ? asked : 0o700) & 0o777 & ~UMASK).toString(8).padStart(3, "0");
    const folder = linkPathOf(task, text);
    if (typeof folder !== "string") description.omit(file, key, folder.problem);
    else if (
      profile || isWithin(repo, folder) || linked.some((link) => isWithin(link as Path, folder))
    ) {
      // [folders] is for every machine, and makes nothing in the repo, where a linked folder leads too.
      const command = `mkdir -p -m ${mode} ${shellPath(description, folder)}`;
      description.addHooks("after_setup", [command], { first: true, profile });
    } else (manifest.folders ??= {})[targetOf(description, text, folder)] = mode;
  }
}
