/** What an undo means for the other machines, once the run's result has been pushed. */
import type { RunHeader } from "../apply/journal.ts";
import { findBlobs } from "../git/blobs.ts";
import { openCheckout } from "../git/checkout.ts";
import { parseEntry, readIndex } from "../git/index.ts";
import { isAncestor } from "../git/run.ts";
import { findUpstream, lastSeenTip, pushDestination } from "../git/upstream.ts";
import { type SetIndex, stepsOf, WORKTREE } from "../plan/plan.ts";
import type { PastRun } from "../plan/undo.ts";
import type { Notice } from "../source/entry.ts";
import { ignoreFailure } from "../system/errors.ts";
import { child, type Path } from "../system/path.ts";
import { listed, shortCommit } from "../system/words.ts";

async function pushedTip(repo: Path): Promise<string | undefined> {
  const checkout = await openCheckout(repo);
  return await lastSeenTip(pushDestination(checkout, findUpstream(checkout, { guess: true })));
}

async function effectOfUndoingSync({ repo, own, result }: NonNullable<RunHeader["sent"]>): Promise<Notice[]> {
  const tip = await pushedTip(repo);
  if (tip === undefined || !await isAncestor(repo, result, tip)) return [];
  const choseAgainstSomething = own === undefined;
  return [{
    message: "the push stands: other machines get what this sync sent, and only this machine goes back",
    hint: !choseAgainstSomething
      ? "to take an edit back everywhere, change the file back here and sync"
      : "if you chose against your own lines, the next sync asks again; other machines' lines that you chose against " +
        `are in: dotfiler git log --patch ${shortCommit(result)}`,
  }];
}

/** For a run that changed files of the repo, such as an ingest. */
async function effectOfUndoingEdits({ path: repo, before, after }: SetIndex): Promise<Notice[]> {
  const tip = await pushedTip(repo);
  if (tip === undefined) return [];
  const paths = after.map(([path]) => path);
  const [remote, committed, index] = await Promise.all([
    findBlobs(repo, tip, paths),
    findBlobs(repo, "HEAD", paths),
    readIndex(repo, paths),
  ]);
  const stagedBefore = new Map(before);
  const addsUnpushedFile = paths.some((path) => index.has(path) && !remote.has(path));
  const effectOn = (path: string): "removed" | "reverted" | "returning" | undefined => {
    const entry = stagedBefore.get(path) ?? null;
    const restored = entry === null || entry === WORKTREE ? undefined : parseEntry(entry).object;
    const onRemote = remote.get(path);
    const wasPushed = onRemote === index.get(path)?.object && onRemote !== restored;
    // The old name of a renamed file may be gone from the remote by another machine's rename.
    if (!wasPushed || (onRemote === undefined && addsUnpushedFile)) return undefined;
    // The sync that pushed it has been undone as well, so to the next one it is news from the remote.
    if (committed.get(path) !== onRemote) return "returning";
    return restored === undefined ? "removed" : "reverted";
  };
  const filesThatAre = (effect: ReturnType<typeof effectOn>): string =>
    listed(paths.filter((path) => effectOn(path) === effect).map((path) => child(repo, path)));
  const removed = filesThatAre("removed");
  const reverted = filesThatAre("reverted");
  const returning = filesThatAre("returning");

  const keep =
    "to keep things as they are there, undo this undo before you sync: dotfiler history has its number";
  const notices: Notice[] = [];
  if (removed) {
    notices.push({
      message: `this run was pushed, so the next sync removes from other machines: ${removed}`,
      hint: keep,
    });
  }
  if (reverted) {
    notices.push({
      message: `this run was pushed, so the next sync changes back on other machines: ${reverted}`,
      hint: keep,
    });
  }
  if (returning) {
    notices.push({
      message:
        `this run was pushed, so other machines keep it, and the next sync brings back here: ${returning}`,
      hint: "to take a file out everywhere: sync, dotfiler setup -x PATH, and sync again",
    });
  }
  return notices;
}

export async function effectOnOtherMachines(
  { sent, pulled }: RunHeader,
  { actions }: PastRun,
): Promise<Notice[]> {
  try {
    if (sent) return await effectOfUndoingSync(sent);
    // What an update took in is the remote's own.
    const staging = pulled ? [] : stepsOf(actions).filter((step) => step.kind === "index");
    return (await Promise.all(staging.map(effectOfUndoingEdits))).flat();
  } catch (error) {
    // With no remote, or no working git, there is nothing to say, and the undo must go on.
    return ignoreFailure(error) ?? [];
  }
}
