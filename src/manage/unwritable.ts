/** A plan that this user may not carry out stops whole. This finds the command that lets the rest of it through. */
import type { Unwritable } from "../apply/writable.ts";
import type { Draft } from "../plan/draft.ts";
import type { Action } from "../plan/plan.ts";
import { Failure, ignoreFailure } from "../system/errors.ts";
import { abbreviate, ancestors, isWithin, type Path } from "../system/path.ts";
import { shellQuote } from "../system/words.ts";
import type { Context } from "./context.ts";
import { readOnlyDraft } from "./drafts.ts";
import { EntryIndex } from "./entry_index.ts";
import { wantedToList } from "./tracked.ts";

/** To skip a link of ours is to put a copy in its place, which takes the same permission. */
function isSparedBySkip(before: Draft, draft: Draft, { verb, path }: Action): boolean {
  const [was, willBe] = [before.record.get(path), draft.record.get(path)];
  if (verb === "ingest" || verb === "track" || was?.kind === "link" || was?.kind === "hardlink") return false;
  return willBe !== undefined || (was !== undefined && verb !== "untrack" && verb !== "unlink");
}

/** Undefined if a skip would not be enough. A folder that cannot be made stands for all that would be in it. */
function pathsToSkip(before: Draft, draft: Draft, refused: ReadonlySet<Path>): Path[] | undefined {
  const isRefused = (path: Path): boolean => [path, ...ancestors(path)].some((each) => refused.has(each));
  const stuck = draft.plan().actions.filter(({ steps }) => steps.some(({ path }) => isRefused(path)));
  if (!stuck.every((action) => isSparedBySkip(before, draft, action))) return undefined;
  const paths = new Set(stuck.map(({ path }) => path));
  return [...paths].filter((path) => !ancestors(path).some((folder) => paths.has(folder)));
}

/** `skip` takes only what the repo has today, and not what a sync or a migration in the same plan would bring. */
async function skipCommand(context: Context, before: Draft, paths: readonly Path[]): Promise<string> {
  const { config, home, repoOrigin, machinePaths: { userHome } } = context;
  const wanted = repoOrigin !== "flag" && home === userHome
    ? await wantedToList(context, before).catch(ignoreFailure)
    : undefined;
  const { byTarget, recorded } = new EntryIndex(wanted?.entries ?? [], before.record);
  if (wanted && paths.every((path) => byTarget.has(path) || recorded.has(path))) {
    return `dotfiler skip ${paths.map(shellQuote).join(" ")}`;
  }
  const list = [...config.skip, ...paths.map((path) => abbreviate(userHome, path))];
  return `dotfiler config set skip ${shellQuote(JSON.stringify(list))}`;
}

export async function withWayOut(context: Context, draft: Draft, error: Unwritable): Promise<Failure> {
  const before = readOnlyDraft(context);
  const paths = pathsToSkip(before, draft, error.paths);
  if (!paths || paths.some((path) => isWithin(path, context.home))) return error;
  return new Failure(
    error.message,
    `to leave these alone on this machine, run: ${await skipCommand(
      context,
      before,
      paths,
    )}; then run this again. Or ${error.hint}`,
  );
}
