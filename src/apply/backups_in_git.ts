/**
 * An update backs up the files that it replaces, though git has most of them in the commit that it started from.
 * Those backups let it be undone while git cannot run. Once a newer update has followed, they are deleted, and an
 * undo gets the bytes from git.
 */
import { findBlobs, readBlobs } from "../git/blobs.ts";
import { isAncestor } from "../git/run.ts";
import { stepsOf } from "../plan/plan.ts";
import type { PastRun } from "../plan/undo.ts";
import { digestOf } from "../system/bytes.ts";
import { removeIfPresent } from "../system/durable.ts";
import { below, child, isWithin, type Path } from "../system/path.ts";
import { inspect } from "../system/real_disk.ts";
import { removeEmptyTree } from "./backups.ts";
import { displaces } from "./past_actions.ts";

interface Start {
  readonly checkout: Path;
  readonly commit: string;
}

/** Where each branch was before the run moved it. */
function startsOf({ actions }: PastRun): Start[] {
  return stepsOf(actions).flatMap((step) =>
    step.kind === "ref" && step.before && !step.before.startsWith("ref: ")
      ? { checkout: step.path, commit: step.before }
      : []
  );
}

/** The files that the run replaced in a checkout, as the commit has them, with the digest of each. */
async function* committedFiles(
  { actions }: PastRun,
  { checkout, commit }: Start,
): AsyncGenerator<[string, Uint8Array]> {
  const paths = actions.filter(({ verb, path }) => verb === "pull" && isWithin(checkout, path)).map((
    { path },
  ) => below(checkout, path));
  const blobs = await findBlobs(checkout, commit, paths);
  for await (const bytes of readBlobs(checkout, [...blobs.values()])) yield [digestOf({ bytes }), bytes];
}

/** The steps that replaced a file of ours or of the repo. What was the user's own keeps its backup. */
function stepsWithSpareBackups({ actions }: PastRun): { digest: string; backup: string }[] {
  return stepsOf(actions.filter((action) => !displaces(action))).flatMap((step) =>
    step.kind === "put" && step.before.kind === "file"
      ? { digest: step.before.digest, backup: step.backup! }
      : []
  );
}

export async function dropBackupsThatGitHolds(run: PastRun): Promise<void> {
  const held = new Set<string>();
  for (const start of startsOf(run)) {
    const digests = async (): Promise<string[]> =>
      await Array.fromAsync(committedFiles(run, start), ([digest]) => digest);
    // A commit that a sync has rebased is one that git will forget.
    const [isKept, found] = await Promise.all([isAncestor(start.checkout, start.commit, "HEAD"), digests()]);
    if (isKept) { for (const digest of found) held.add(digest); }
  }
  for (const { digest, backup } of stepsWithSpareBackups(run)) {
    if (held.has(digest)) removeIfPresent(child(run.backups, backup));
  }
  removeEmptyTree(run.backups);
}

/** The run, with the bytes that git has for those of its backups that are not there. */
export async function withBackupsFromGit(run: PastRun): Promise<PastRun> {
  const isGone = ({ backup }: { backup: string }): boolean =>
    inspect(child(run.backups, backup)).kind === "absent";
  const starts = startsOf(run);
  const missing = new Set(
    starts.length === 0 ? [] : stepsWithSpareBackups(run).filter(isGone).map(({ digest }) => digest),
  );
  const fromGit = new Map<string, Uint8Array>();
  for (const start of missing.size === 0 ? [] : starts) {
    for await (const [digest, bytes] of committedFiles(run, start)) {
      if (missing.has(digest)) fromGit.set(digest, bytes);
    }
  }
  return { ...run, fromGit };
}
