/** `setup -u`, planned for a new machine: an empty home, a fresh clone and the usual umask. */
import { Draft } from "../../plan/draft.ts";
import { repoHolding } from "../../plan/location.ts";
import { planUnpack } from "../../plan/unpack.ts";
import type { Wanted } from "../../source/entry.ts";
import { ABSENT, type Disk, type Node } from "../../system/disk.ts";
import { isWithin, type Path, rebase } from "../../system/path.ts";
import type { Context } from "../context.ts";

/** It exists only in the draft. The real home would not do, since it may hold the repos and the state. */
export const EMPTY_HOME = "/dotfiler-export/home" as Path;
const NO_STATE = "/dotfiler-export/state" as Path;

const UMASK = 0o022;
export const USUAL_FOLDER_MODE = 0o777 & ~UMASK;

/** Git keeps only the executable bit. The other bits here come from the umask of whoever cloned. */
function asCloned(node: Node): Node {
  if (node.kind === "folder") return { ...node, mode: USUAL_FOLDER_MODE };
  return node.kind === "file" ? { ...node, mode: (node.mode & 0o100 ? 0o777 : 0o666) & ~UMASK } : node;
}

export function emptyHomeDraft(context: Context, base: Disk): Draft {
  const disk: Disk = {
    node(path) {
      if (isWithin(path, EMPTY_HOME)) return { kind: "folder", mode: USUAL_FOLDER_MODE };
      if (isWithin(EMPTY_HOME, path)) return ABSENT;
      return repoHolding(context, path) ? asCloned(base.node(path)) : base.node(path);
    },
    list: (folder) => isWithin(EMPTY_HOME, folder) ? [] : base.list(folder),
    // An empty home has nothing to compare a file with, so none is read for its digest.
    digest: (file) => file,
    content: (file) => base.content(file),
    read: (file, limit) => base.read(file, limit),
  };
  const { repos, gitHas } = context;
  const planContext = { home: EMPTY_HOME, stateFolder: NO_STATE, umask: UMASK, repos, gitHas };
  return new Draft(disk, planContext, new Map(), () => undefined);
}

/** Every target and folder of `wanted` must be in the home. */
export async function planInEmptyHome(context: Context, draft: Draft, wanted: Wanted): Promise<void> {
  const moved = (target: Path): Path => rebase(target, context.home, EMPTY_HOME);
  const privateModes = new Map<Path, number>();
  for (const [path, mode] of wanted.privateModes) {
    if (repoHolding(context, path)) privateModes.set(path, mode);
    else if (isWithin(context.home, path)) privateModes.set(moved(path), mode);
  }
  await planUnpack(draft, {
    entries: wanted.entries.map((entry) => ({ ...entry, target: moved(entry.target) })),
    folders: wanted.folders.map(moved),
    privateModes,
    notices: wanted.notices,
    hooksOf: () => [],
  });
}
