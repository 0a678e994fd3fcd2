/** dotbot's `create`. */
import { below, isWithin, type Path } from "../../../system/path.ts";
import { shellQuote } from "../../../system/words.ts";
import { asList, asTable, asText, isMapping } from "../../shared/values.ts";
import { linkPathOf, targetOf, type Task } from "./task.ts";

/** dotbot leaves the rest to the umask, and this is the usual one. */
const UMASK = 0o022;

export function addFolders({ description, file, data, defaults }: Task, linked: readonly string[]): void {
  const { manifest, home } = description;
  const entries = asList(data).flatMap((item): [string, unknown][] =>
    isMapping(item) ? Object.entries(item) : [[asText(item, file, "create"), null]]
  );
  for (const [text, given] of entries) {
    const key = `create.${text}`;
    const options = { ...defaults, ...asTable(given, file, key) };
    description.omitUnknown(file, `${key}.`, options, ["mode"]);
    const { mode: asked = 0o777 } = options;
    if (typeof asked !== "number") description.omit(file, `${key}.mode`, "it is not a number, such as 0700");
    const mode = ((typeof asked === "number" ? asked : 0o700) & 0o777 & ~UMASK).toString(8).padStart(3, "0");
    const folder = linkPathOf(description, text);
    if (typeof folder !== "string") description.omit(file, key, folder.problem);
    else if (
      isWithin(home, folder) && linked.some((link) => link !== folder && isWithin(link as Path, folder))
    ) {
      // Behind a linked folder it lies in the repo, where [folders] makes nothing.
      const command = `mkdir -p -m ${mode} ~/${shellQuote(below(home, folder))}`;
      description.addHooks("after_setup", [command], { first: true });
    } else (manifest.folders ??= {})[targetOf(description, text, folder)] = mode;
  }
}
