/** Moving a git checkout to another commit, as ordinary steps: so it is previewed, rolled back and undone like any run. */
import { isPrivate, permissionsFile, readPermissions, withExecutableBit } from "../source/permissions.ts";
import { utf8 } from "../system/bytes.ts";
import { Failure } from "../system/errors.ts";
import { ancestors, child, parent, type Path } from "../system/path.ts";
import type { Draft } from "./draft.ts";
import { makeFolders, removeEmptyFolders } from "./folders.ts";
import type { IndexEntry, MoveRef } from "./plan.ts";
import { hasShape, shapeAt } from "./shape.ts";

export interface FileChange {
  readonly relative: string;
  readonly kind: "added" | "changed" | "removed";
}

/** What git says must happen to one checkout. */
export interface Move {
  readonly path: Path;
  readonly files: readonly FileChange[];
  /** Those of the files that change since an edit in the home goes into them. */
  readonly fromHome?: ReadonlySet<Path>;
  /** A folder with the new version of each file. */
  readonly exported: Path;
  /** Absent for a submodule that comes or goes whole. */
  readonly git?: {
    readonly ref: Omit<MoveRef, "kind">;
    /** Without one, the move is not worth a line. */
    readonly note?: string;
    /** Each path of the index that changes, with its new entry, and its present one where that was read. */
    readonly index: readonly (readonly [...IndexEntry, before?: string | null])[];
  };
  /** The folders of submodules that have no files on this machine. Git wants them there, empty. */
  readonly emptyFolders?: readonly FileChange[];
  /** The text of a new submodule's `.git` file. */
  readonly gitFile?: string;
  readonly submodules: readonly Move[];
}

function inTheWay(path: Path): Failure {
  return new Failure(
    `the update would overwrite your uncommitted work in ${path}; nothing was changed`,
    `move ${path} away, then run this again`,
  );
}

function allMoves(move: Move): Move[] {
  return [move, ...move.submodules.flatMap(allMoves)];
}

function pathsOf(
  moves: readonly Move[],
  kind: FileChange["kind"],
  list: "files" | "emptyFolders" = "files",
): Path[] {
  return moves.flatMap((move) =>
    (move[list] ?? []).filter((change) => change.kind === kind).map(({ relative }) =>
      child(move.path, relative)
    )
  );
}

export function planMove(draft: Draft, top: Move): void {
  const moves = allMoves(top);
  for (const { path, git } of moves) {
    if (git === undefined) continue;
    draft.act({ verb: "update", path, note: git.note, quiet: git.note === undefined || undefined });
    draft.moveRef(git.ref);
    for (const [relative, state, before] of git.index) {
      draft.stage(git.ref.path, child(git.ref.path, relative), state, before);
    }
  }
  // Removals go first, since a file and a folder may trade places.
  const removed = pathsOf(moves, "removed").filter((path) => draft.node(path).kind !== "absent");
  for (const path of removed) {
    draft.act({ verb: "pull", path, note: "removed" });
    draft.remove(path);
  }
  const vacated = pathsOf(moves, "removed", "emptyFolders");
  removeEmptyFolders(draft, [
    ...vacated,
    ...[...vacated, ...removed].flatMap((path) => [...ancestors(path, top.path)]),
  ]);
  for (const move of moves) writeFiles(draft, move);
  for (const folder of pathsOf(moves, "added", "emptyFolders")) makeFolders(draft, folder);
}

function writeFiles(draft: Draft, { path: checkout, files, exported, gitFile, fromHome }: Move): void {
  const incoming = files.filter(({ kind }) => kind !== "removed");
  const notes = incoming.some(({ relative }) => child(checkout, relative) === permissionsFile(checkout));
  // Known before any file is written, so that a private one is private from the start.
  const modes = incoming.length > 0
    ? readPermissions(draft, notes ? exported : checkout)
    : new Map<string, number>();
  const clear = (path: Path): void => {
    const blocker = ancestors(path, parent(checkout)).find((up) =>
      !["folder", "absent"].includes(draft.node(up).kind)
    );
    if (blocker) throw inTheWay(blocker);
    makeFolders(draft, parent(path));
  };

  if (gitFile !== undefined) {
    clear(child(checkout, ".git"));
    draft.act({ verb: "update", path: checkout, note: "a new submodule" });
    draft.write(child(checkout, ".git"), utf8(gitFile), 0o666 & ~draft.context.umask);
  }
  for (const { relative, kind } of incoming) {
    const [path, fresh] = [child(checkout, relative), child(exported, relative)];
    const shape = shapeAt(draft, fresh)!;
    clear(path);
    const old = draft.node(path);
    if (kind === "added" && old.kind !== "absent" && !hasShape(draft, path, shape)) throw inTheWay(path);
    draft.act(
      fromHome?.has(path)
        ? { verb: "write", path, note: "with your edit" }
        : { verb: "pull", path, note: kind },
    );
    if (shape.kind !== "file") draft.put(path, shape);
    else {
      const kept = modes.get(relative) ?? (old.kind === "file" && isPrivate(old.mode) ? old.mode : undefined);
      draft.copy(fresh, path, kept === undefined ? shape.mode : withExecutableBit(kept, shape.mode));
    }
  }
}
