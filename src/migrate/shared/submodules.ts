/** Submodules that are not checked out. Their files will come, so a source in one is not missing. */
import type { Disk } from "../../system/disk.ts";
import { absolute, below, child, isWithin, type Path } from "../../system/path.ts";
import { listed, shellQuote } from "../../system/words.ts";
import type { Description, PackageDraft } from "../description.ts";
import { childrenOf, glance } from "./files.ts";

export function submodulesOf(disk: Disk, repo: Path): Path[] {
  const lines = glance(disk, child(repo, ".gitmodules")).matchAll(/^\s*path\s*=\s*"?(.+?)"?\s*$/gm);
  return [...lines].map(([, path]) => absolute(repo, path!)).filter((path) => isWithin(repo, path));
}

function emptySubmodules(disk: Disk, repo: Path): Path[] {
  return submodulesOf(disk, repo).filter((folder) => childrenOf(disk, folder).length === 0);
}

export function isInEmptySubmodule(disk: Disk, repo: Path, source: Path): boolean {
  return emptySubmodules(disk, repo).some((folder) => isWithin(folder, source));
}

/** The `if` of a package whose source is still to come. */
export function onceItExists(description: Description, source: Path): Pick<PackageDraft, "if"> {
  return { if: description.text(`test -e ${shellQuote(`./${below(description.repo, source)}`)}`) };
}

/** The old tool itself and its plugins are often submodules, and hold no dotfiles. */
export function noteEmptySubmodules(disk: Disk, { repo, machineNotes }: Description, tool: string): void {
  const names = emptySubmodules(disk, repo).map((folder) => below(repo, folder))
    .filter((name) => !name.includes(tool));
  if (names.length === 0) return;
  machineNotes.push(
    `These submodules are not checked out, so their files were not looked at: ${listed(names)}. ` +
      "To get them: git submodule update --init --recursive",
  );
}
