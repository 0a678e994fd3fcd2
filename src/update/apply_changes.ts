/** Brings the home along when a repo's files change, touching only the entries that the change concerns. */
import { type Context, modulesFolder } from "../manage/context.ts";
import { wantedIn } from "../manage/wanted.ts";
import { type Move, planMove } from "../plan/checkout.ts";
import type { Draft } from "../plan/draft.ts";
import { sameRequest } from "../plan/forms.ts";
import { EVERYTHING, type Scope, scopeOf } from "../plan/scope.ts";
import { planUnpack } from "../plan/unpack.ts";
import type { Wanted } from "../source/entry.ts";
import { Failure } from "../system/errors.ts";
import { isWithin, type Path } from "../system/path.ts";
import { planHookFiles } from "./hook_files.ts";

function concerned(draft: Draft, before: Wanted | undefined, after: Wanted, files: readonly Path[]): Scope {
  if (before === undefined) return EVERYTHING;
  const changed = scopeOf(files);
  const old = new Map(before.entries.map((entry) => [entry.target, entry]));
  const targets: Path[] = [];
  for (const entry of after.entries) {
    const was = old.get(entry.target);
    if (!was || changed.touches(entry.source) || !sameRequest(was, entry)) targets.push(entry.target);
    old.delete(entry.target);
  }
  for (const [target, placed] of draft.record) {
    if (placed.kind !== "folder" && changed.includes(placed.source)) targets.push(target);
  }
  const folders = [...after.privateModes].filter(([path, mode]) => before.privateModes.get(path) !== mode);
  return scopeOf([
    ...targets,
    ...after.folders.filter((folder) => !before.folders.includes(folder)),
    ...old.keys(),
    ...folders.map(([path]) => path),
  ]);
}

/** Applies the entries whose sources are among `files`, and those that differ from `before`. */
export async function planChanged(
  context: Context,
  draft: Draft,
  before: Wanted | undefined,
  files: readonly Path[],
): Promise<void> {
  const after = await wantedIn(context, draft);
  await planUnpack(draft, after, { scope: concerned(draft, before, after, files) });
  const folders = context.ground.repos.map((repo) => modulesFolder(context, repo));
  if (files.some((file) => folders.some((folder) => isWithin(folder, file)))) {
    draft.notice({ message: "install modules have changed", hint: "run: dotfiler install" });
  }
  planHookFiles(context, draft);
}

export async function planMoves(context: Context, draft: Draft, moves: readonly Move[]): Promise<void> {
  if (moves.length === 0) return planHookFiles(context, draft);
  const before = await wantedIn(context, draft).catch((error: unknown) => {
    // The update may be what mends the repo.
    if (!(error instanceof Failure)) throw error;
    return undefined;
  });
  const incoming = new Map(moves.map(({ path, exported }) => [path, exported]));
  const files = moves.flatMap((move) => planMove(draft, move));
  await planChanged({ ...context, incoming }, draft, before, files).catch((error: unknown) => {
    if (!before || !(error instanceof Failure)) throw error;
    throw new Failure(
      `with the incoming commits, ${error.message}; nothing was changed`,
      `where they were made: ${error.hint}`,
      { cause: error },
    );
  });
}
