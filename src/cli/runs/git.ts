import { namedEntries, notTracked, readings } from "../../manage/arguments.ts";
import { exclusively, sketch } from "../../manage/change.ts";
import { requireRepo } from "../../manage/context.ts";
import { EntryIndex } from "../../manage/entry_index.ts";
import { survey } from "../../manage/intents.ts";
import { wantedIn } from "../../manage/wanted.ts";
import { scopeOf } from "../../plan/scope.ts";
import { attachGit, commitAt } from "../../system/git.ts";
import { absolute, below, child, isWithin, type Path } from "../../system/path.ts";
import { RealDisk } from "../../system/real_disk.ts";
import { listed, shellQuote } from "../../system/words.ts";
import {
  commit,
  push,
  refuseSecrets,
  stage,
  stagedPaths,
  unstagedPaths,
  usualMessage,
} from "../../update/commit.ts";
import { sync } from "../../update/sync.ts";
import { findUpstream, requireCheckout, trackingRef } from "../../update/upstream.ts";
import type { Invocation } from "../invocation.ts";
import { printLine } from "../print_plan.ts";

/** The repo, once a run that was killed has been rolled back: half of one must never be committed. */
async function settledRepo({ context, flags, manner }: Invocation): Promise<Path> {
  requireRepo(new RealDisk(), context.repo);
  requireCheckout(context.repo);
  if (!flags.dryRun) await exclusively(context, manner.warn, () => {});
  return context.repo;
}

/** Keeps an update from changing the repo in the middle. Not for work that may wait for a person. */
function locked<T>({ context, manner }: Invocation, work: () => Promise<T>): Promise<T> {
  return exclusively(context, manner.warn, work);
}

function finish({ out, flags }: Invocation, count: number): number {
  if (flags.dryRun) out.note(["bold", "Dry run: "], "nothing was changed.");
  else if (count === 0) out.summary("Nothing to do.");
  return 0;
}

/** The changed paths of the repo that `typed` names, by a path in the home or in the repo. */
async function named(
  { context }: Invocation,
  changed: readonly string[],
  typed: readonly string[],
): Promise<string[]> {
  const draft = sketch(context);
  const { entries } = await wantedIn(context, draft);
  const { repo } = context;
  const index = new EntryIndex(entries, draft.record);
  const scope = scopeOf(typed.flatMap((text) => {
    const sources = namedEntries(context, draft, index, text).map(({ source }) => source);
    const direct = [...readings(context, draft, text), absolute(repo, text)].filter((path) =>
      isWithin(repo, path)
    );
    const known = direct.filter((path) =>
      draft.node(path).kind !== "absent" || changed.includes(below(repo, path))
    );
    if (sources.length + known.length === 0) throw notTracked(context, draft, entries, text);
    return [...sources, ...known.slice(0, 1)];
  }));
  return changed.filter((path) => scope.includes(child(repo, path)));
}

export async function add(
  run: Invocation,
  typed: readonly string[],
  flags: { allowSecrets?: true },
): Promise<number> {
  const repo = await settledRepo(run);
  const changed = await unstagedPaths(repo);
  const paths = typed.length > 0 ? await named(run, changed, typed) : changed;
  if (!flags.allowSecrets) await refuseSecrets(repo, paths);
  if (paths.length > 0 && !run.flags.dryRun) {
    await locked(run, () => stage(repo, paths));
  }
  for (const path of paths) printLine(run.out, "green", "stage", { path: child(repo, path) });
  return finish(run, paths.length);
}

export async function commitChanges(
  run: Invocation,
  flags: { message?: string; all?: true; allowSecrets?: true },
): Promise<number> {
  const repo = await settledRepo(run);
  const staged = await stagedPaths(repo);
  const all = flags.all ?? staged.length === 0;
  const edited = all ? await unstagedPaths(repo, { untracked: false }) : [];
  if (!flags.allowSecrets) await refuseSecrets(repo, edited);
  const paths = [...new Set([...staged, ...edited])].sort();
  if (paths.length > 0 && !run.flags.dryRun) {
    const terminal = run.deadline() === undefined;
    const message = flags.message ?? (terminal && !run.flags.yes ? undefined : usualMessage(paths));
    const work = (): Promise<void> => commit(repo, message, { all, terminal });
    await (message === undefined ? work() : locked(run, work));
  }
  for (const path of paths) printLine(run.out, "green", "commit", { path: child(repo, path) });
  return finish(run, paths.length);
}

export async function pushBranch(run: Invocation): Promise<number> {
  const repo = await settledRepo(run);
  const upstream = await findUpstream(repo, { guess: true });
  const sent = await commitAt(repo, "HEAD") !== await commitAt(repo, trackingRef(upstream));
  if (!run.flags.dryRun) await push(upstream, run.deadline());
  if (sent) {
    printLine(run.out, "green", "push", { path: repo, note: `to ${upstream.remote}/${upstream.branch}` });
  }
  return finish(run, Number(sent));
}

export async function syncRepos(
  run: Invocation,
  flags: { message?: string; allowSecrets?: true },
): Promise<number> {
  const repo = await settledRepo(run);
  // This also refuses a manifest or a template that would stop every other machine's update.
  const edited = (await survey(run.context, sketch(run.context))).filter(({ state, edited }) =>
    edited || state === "replaced"
  );
  if (edited.length > 0) {
    run.out.warn({
      message: `edited in the home, and so not sent: ${listed(edited.map(({ target }) => target))}`,
      hint: "dotfiler ingest --changed takes the edits in",
    });
  }
  let [code, lines, summarised] = [0, 0, false];
  await sync(run.context, repo, {
    ...flags,
    deadline: () => run.deadline(),
    onGit(verb, path, note) {
      lines++;
      printLine(run.out, "green", verb, { path, note });
    },
    onOutcome(outcome) {
      lines++;
      [code, summarised] = [run.report(outcome), true];
    },
  }, run.manner);
  return summarised ? code : finish(run, lines);
}

export async function passToGit(
  { context: { repo }, flags, out }: Invocation,
  args: readonly string[],
): Promise<number> {
  requireRepo(new RealDisk(), repo);
  if (!flags.dryRun) return await attachGit(repo, args);
  out.line(["git", "-C", repo, ...args].map(shellQuote).join(" "));
  return 0;
}
