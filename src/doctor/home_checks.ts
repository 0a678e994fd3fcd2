/** What can be wrong on this machine: in the home, or in dotfiler's own state. */
import { hasPostponed } from "../apply/git_steps.ts";
import { listRuns } from "../apply/history.ts";
import { loadRecord } from "../apply/record_file.ts";
import { repoHolding } from "../plan/location.ts";
import { isOk } from "../plan/states.ts";
import { planUnpack } from "../plan/unpack.ts";
import { type Child, type Disk, nodeBehind, tryFollow } from "../system/disk.ts";
import { absolute, ancestors, child, parent, type Path } from "../system/path.ts";
import { listed, plural } from "../system/words.ts";
import { type CheckInput, error, type Problem, warning } from "./problem.ts";

export function checkState({ context: { store }, draft }: CheckInput): Problem[] {
  const damaged = listRuns(store).filter(({ state }) => state === "damaged");
  if (draft.node(store.pending).kind !== "absent") {
    return [
      error(
        "a run was interrupted, or is under way",
        "the next changing command, such as dotfiler setup -u, rolls it back",
      ),
    ];
  }
  return [
    ...hasPostponed(store)
      ? [error("git's part of a rollback is still to do", "once git runs, dotfiler setup -u finishes it")]
      : [],
    ...loadRecord(store).damaged
      ? [error(`the record ${store.record} is damaged`, "dotfiler setup -u rebuilds it")]
      : [],
    ...damaged.map(({ id }) =>
      warning(
        `the journal of run ${id} is damaged, so it cannot be undone`,
        `dotfiler history ${id} shows where its backups are`,
      )
    ),
  ];
}

/** Where links are looked for, besides the folders that dotfiler uses: a home is too large to walk whole. */
const SEARCH = { depth: 3, folders: 3000 };

function childrenOrNone(disk: Disk, folder: Path): readonly Child[] {
  try {
    return disk.list(folder);
  } catch {
    // A folder that we may not read holds no link of ours.
    return [];
  }
}

export function checkLinks({ context, draft, sources }: CheckInput): Problem[] {
  const { home } = context;
  const used = [...draft.record.keys(), ...sources?.entries.map(({ target }) => target) ?? []].map(parent);
  const depths = new Map(
    [...new Set(used)].flatMap((folder) => [folder, ...ancestors(folder, home)]).map((folder) => [folder, 1]),
  );
  const queue = new Map([[home, SEARCH.depth], ...[...depths].filter(([folder]) => folder !== home)]);
  const most = queue.size + SEARCH.folders;
  const dangling = new Set<Path>();
  for (const [folder, depth] of queue) {
    const real = tryFollow(draft.base, folder);
    if (!real || repoHolding(context, real)) continue;
    for (const { name, kind } of childrenOrNone(draft.base, real)) {
      const path = child(real, name);
      const node = kind === "link" && draft.base.node(path);
      const worthALook = folder !== home || name.startsWith(".") || name === "bin";
      if (
        kind === "folder" && depth > 0 && worthALook && queue.size < most && !/^\.(cache|git)$/.test(name)
      ) queue.getOrInsert(path, depth - 1);
      if (!node || node.kind !== "link" || nodeBehind(draft.base, path).kind !== "absent") continue;
      if (
        [absolute(real, node.to), tryFollow(draft.base, path)].some((to) => to && repoHolding(context, to))
      ) dangling.add(path);
    }
  }
  return [...dangling].map((path) =>
    error(
      `${path} is a dangling link into the repo`,
      draft.record.has(path)
        ? "dotfiler setup -u removes it, if its source has gone"
        : "dotfiler did not place it, so remove it yourself",
    )
  );
}

/** Last, since it plans on the draft. */
export async function checkDrift({ draft, sources }: CheckInput): Promise<Problem[]> {
  if (!sources) return [];
  const drifted = (await planUnpack(draft, sources)).filter((path) => !isOk(path)).map(({ target }) =>
    target
  );
  const { open } = draft.plan();
  const unavailable = sources.entries.flatMap(({ form }) =>
    form.kind === "unavailable" && !form.failed && form.needs?.kind !== "secrets" ? [form] : []
  );
  return [
    ...open.filter(({ kind }) => kind === "unreadable").map(({ reason, hint }) => error(reason, hint!)),
    ...[...sources.notices, ...unavailable].map(({ message, hint }) =>
      warning(message, hint ?? "remove or exclude it")
    ),
    ...drifted.length === 0 ? [] : [
      warning(
        `${plural(drifted.length, "path is", "paths are")} not as the repo wants: ${listed(drifted, 3)}`,
        "dotfiler status lists them, and dotfiler setup -u mends them",
      ),
    ],
  ];
}
