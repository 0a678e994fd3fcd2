/** A plan that this user may not carry out stops whole. This finds the command that lets the rest of it through. */
import { checkWritable, Unwritable } from "../apply/writable.ts";
import type { Draft } from "../plan/draft.ts";
import { type Action, stepsOf } from "../plan/plan.ts";
import { ABSENT, type Disk, type Node } from "../system/disk.ts";
import { Failure, ignoreFailure, unlessFailure } from "../system/errors.ts";
import { abbreviate, ancestors, isWithin, type Path } from "../system/path.ts";
import { shellQuote } from "../system/words.ts";
import type { Context } from "./context.ts";
import { readOnlyDraft } from "./drafts.ts";
import { EntryIndex } from "./entry_index.ts";
import type { Planner } from "./planner.ts";
import { wantedToList } from "./tracked.ts";
import { namedTargets } from "./typed_paths.ts";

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
async function skipTakes(context: Context, before: Draft, paths: readonly Path[]): Promise<boolean> {
  if (context.repoOrigin === "flag" || context.home !== context.machinePaths.userHome) return false;
  const wanted = await wantedToList(context, before).catch(ignoreFailure);
  if (!wanted) return false;
  const index = new EntryIndex(wanted.entries, before.record);
  return paths.every((path) =>
    unlessFailure(() => namedTargets(context, before, index, path))?.includes(path)
  );
}

async function skipCommand(context: Context, before: Draft, paths: readonly Path[]): Promise<string> {
  if (await skipTakes(context, before, paths)) return `dotfiler skip ${paths.map(shellQuote).join(" ")}`;
  const list = [
    ...context.config.skip,
    ...paths.map((path) => abbreviate(context.machinePaths.userHome, path)),
  ];
  return `dotfiler config set skip ${shellQuote(JSON.stringify(list))}`;
}

/** The same error, with a better hint if there is one. */
export async function withSkipHint(context: Context, draft: Draft, error: Unwritable): Promise<Failure> {
  const before = readOnlyDraft(context);
  const paths = pathsToSkip(before, draft, error.paths);
  if (!paths || paths.some((path) => isWithin(path, context.home))) return error;
  const command = await skipCommand(context, before, paths);
  return new Failure(
    error.message,
    `to leave these alone on this machine, run: ${command}; then run this again. Or ${error.hint}`,
  );
}

/** A disk on which what this user may not read is absent. */
function withoutUnreadable(disk: Disk): Disk {
  const nodeIfReadable = (path: Path): Node => {
    const node = disk.node(path);
    if (node.kind === "file") disk.read(path, 1);
    return node;
  };
  return {
    node: (path) => unlessFailure(() => nodeIfReadable(path)) ?? ABSENT,
    list: (folder) => disk.list(folder),
    digest: (file) => disk.digest(file),
    content: (file) => disk.content(file),
    read: (file, limit) => disk.read(file, limit),
  };
}

/**
 * A planner stops at the first target that it may not even read, such as one in /root. Planning as if those were absent
 * finds them all, with those that it may not write. Undefined if a skip is not the answer.
 */
export async function explainUnreadable(
  context: Context,
  planner: Planner,
  stopped: Draft,
): Promise<Failure | undefined> {
  const draft = readOnlyDraft(context, withoutUnreadable(stopped.base), stopped.answers);
  try {
    const { undoes } = await planner(draft) ?? {};
    if (undoes === undefined) await checkWritable(stepsOf(draft.plan().actions), true);
    return undefined;
  } catch (error) {
    if (!(error instanceof Unwritable)) return ignoreFailure(error);
    const hinted = await withSkipHint(context, draft, error);
    return hinted === error ? undefined : hinted;
  }
}
