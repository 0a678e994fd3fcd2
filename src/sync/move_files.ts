/** The files of one checkout that a move changes. The moves of a repo and of its submodules share this. */
import { exportFiles } from "../git/attributes.ts";
import { isSubmodule, sameEntry, type TreeChange } from "../git/entries.ts";
import type { StagedEntry } from "../git/index.ts";
import type { Deadline } from "../git/network.ts";
import type { ScratchCheckout } from "../git/scratch.ts";
import type { FileChange } from "../plan/checkout.ts";
import { Failure } from "../system/errors.ts";
import { child, type Path } from "../system/path.ts";
import { inspect } from "../system/real_disk.ts";
import { shortCommit } from "../system/words.ts";
import { editsInTheWay, findEdited } from "./local_edits.ts";
import { Overtaken } from "./prepare.ts";

export interface MoveRequest {
  /** The branch's ref, or `HEAD`. */
  readonly ref: string;
  readonly to: string;
  /** For the plan's line. Without one there is no line. */
  readonly note?: string;
  /** For a sync: a tree of the files as they are. The index then follows `to` in every path, not only the changed ones. */
  readonly from?: string;
}

export interface MoveOptions {
  /** A folder that outlives the plan, for the new files. */
  readonly scratch: Path;
  readonly deadline: () => Deadline;
  readonly dryRun?: boolean;
}

export function moveNote(from: string | undefined, to: string): string {
  return `${shortCommit(from ?? null)} to ${shortCommit(to)}`;
}

/** The changes to files and links. Where one side is a submodule, it counts as absent. */
export function withoutSubmodules(changes: readonly TreeChange[]): TreeChange[] {
  return changes.map(({ relative, before, after }) => ({
    relative,
    before: isSubmodule(before) ? undefined : before,
    after: isSubmodule(after) ? undefined : after,
  })).filter(({ before, after }) => before || after);
}

export function asFileChange({ relative, before, after }: TreeChange): FileChange {
  return { relative, kind: !before ? "added" : after ? "changed" : "removed" };
}

export function exportChanges(
  checkout: ScratchCheckout,
  commit: string,
  files: readonly TreeChange[],
): Promise<Path> {
  const odd = files.find(({ relative }) => relative.includes("\uFFFD"));
  if (odd) {
    throw new Failure(
      `the update changes ${odd.relative}, whose name is not UTF-8`,
      "take it with: dotfiler git pull --ff-only",
    );
  }
  return exportFiles(
    checkout,
    commit,
    new Map(files.flatMap(({ relative, after }) => after ? [[relative, after]] : [])),
  );
}

/** With `snapshot`, the files were read a moment ago, so a difference means that somebody was quicker. */
export async function refuseEdits(
  top: Path,
  checkout: ScratchCheckout,
  from: string | undefined,
  files: readonly TreeChange[],
  index: ReadonlyMap<string, StagedEntry>,
  { snapshot = false } = {},
): Promise<void> {
  const isLeftOut = ({ relative }: TreeChange): boolean =>
    !!index.get(relative)?.marks.length && inspect(child(checkout.path, relative)).kind === "absent";
  const edited = await findEdited(
    checkout,
    from,
    files.filter((change) => change.before && !isLeftOut(change)),
  );
  const staged = snapshot
    ? []
    : files.filter(({ relative, before, after }) =>
      !sameEntry(index.get(relative), before) && !sameEntry(index.get(relative), after) &&
      !isSubmodule(index.get(relative))
    );
  const paths = [...new Set([...edited, ...staged.map(({ relative }) => relative)])];
  if (paths.length === 0) return;
  if (snapshot && !paths.some((path) => index.get(path)?.marks.length)) {
    throw new Overtaken(child(checkout.path, paths[0]!));
  }
  throw editsInTheWay(checkout.path, top, paths, index);
}
