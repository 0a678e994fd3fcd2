/** `prepend` and `append`, as a small template that includes the source. Edits flow back through it like any other. */
import type { Disk } from "../../../system/disk.ts";
import { baseName, below, child, type Path } from "../../../system/path.ts";
import type { Description, PackageDraft } from "../../description.ts";
import { isExecutable, isFolder } from "../../shared/files.ts";
import type { FileRule } from "./config.ts";

/** Adds a wrapper for each of the rule's files, and returns the keys that make the package `name` place those. */
export function wrapFiles(
  disk: Disk,
  description: Description,
  name: string,
  { source, prepend = "", append = "" }: Pick<FileRule, "source" | "prepend" | "append">,
  files: ReadonlyMap<string, Path>,
): PackageDraft {
  const folder = child(description.repo, `.dotter/wrappers/${name}`);
  for (const [relative, file] of files) {
    const include = `{{include_template ${JSON.stringify(below(description.repo, file))}}}`;
    description.files.set(child(folder, relative), prepend + include + append);
  }
  return {
    source: description.source(isFolder(disk, source) ? folder : child(folder, baseName(source))),
    templates: ["*"],
    ignore: undefined,
    perm: files.values().some((file) => isExecutable(disk, file)) ? "755" : undefined,
  };
}
