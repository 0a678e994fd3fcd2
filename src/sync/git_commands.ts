/** `add`, `commit` and `push`: the steps of a sync one at a time, with the same guards. */
import { readBlob } from "../git/blobs.ts";
import type { Checkout } from "../git/checkout.ts";
import { cannotCommit, listCommits } from "../git/commits.ts";
import { isRegularFile } from "../git/entries.ts";
import { isStoredFiltered } from "../git/files.ts";
import { readIndex } from "../git/index.ts";
import { type Deadline, MissingBranch } from "../git/network.ts";
import { pushCommit } from "../git/push.ts";
import { attachGit, git, isAncestor, joinZ, LITERAL_PATHS, tryGit } from "../git/run.ts";
import { type ScratchCheckout, withScratch } from "../git/scratch.ts";
import { refuseUnfinished } from "../git/status.ts";
import { followIfUnset, lastSeenTip, nameOf, pushDestination, type RemoteBranch } from "../git/upstream.ts";
import { allowSecrets, type FoundSecret, withoutAllowed } from "../manage/allowed_secrets.ts";
import type { RunOptions } from "../manage/change.ts";
import type { Context } from "../manage/context.ts";
import { readOnlyDraft } from "../manage/drafts.ts";
import { EntryIndex } from "../manage/entry_index.ts";
import { exclusively } from "../manage/lock_home.ts";
import { wantedIn } from "../manage/read_repos.ts";
import { namedEntries, notTracked, readings } from "../manage/typed_paths.ts";
import { scopeOf } from "../plan/scope.ts";
import { findSecrets } from "../source/secret_guard.ts";
import { Failure } from "../system/errors.ts";
import { absolute, below, child, isWithin } from "../system/path.ts";
import { inspect } from "../system/real_disk.ts";
import { scratchFolder } from "../system/scratch_folder.ts";
import { listed } from "../system/words.ts";
import { checkOutgoing, type OutgoingRequest } from "./check_outgoing.ts";
import { findSweptUp, leftOutNotices, NewPathFilter } from "./left_out.ts";
import { sortChanges, usualMessage } from "./own_work.ts";
import { upstreamOf, withSettledRepo } from "./prepare.ts";
import { describeDropped, fetchBranch, findDropped } from "./remote.ts";

/** A secret that the staged version had already was let in on purpose. */
export async function guardSecrets(
  { store }: Context,
  checkout: Checkout,
  paths: readonly string[],
  runOptions: RunOptions,
): Promise<void> {
  const found: FoundSecret[] = [];
  for (const path of paths) {
    const file = child(checkout.path, path);
    const reasons = inspect(file).kind === "file" ? findSecrets(path, { file }) : [];
    if (reasons.length === 0 || isStoredFiltered(checkout.path, path, file)) continue;
    const staged = (await readIndex(checkout, [path])).get(path);
    const known = isRegularFile(staged)
      ? findSecrets(path, { bytes: await readBlob(checkout, staged.object) })
      : [];
    found.push(...reasons.filter((reason) => !known.includes(reason)).map((reason) => ({ file, reason })));
  }
  const secrets = withoutAllowed(store, found);
  if (secrets.length === 0) return;
  if (runOptions.allowSecrets) return runOptions.dryRun ? undefined : allowSecrets(store, secrets);
  throw new Failure(
    `refusing to stage a secret: ${listed(secrets.map(({ file, reason }) => `${file} (${reason})`))}`,
    "take it out, use ingest --encrypt, or add --allow-secrets",
  );
}

async function stage({ path }: Checkout, paths: readonly string[]): Promise<void> {
  const options = { env: LITERAL_PATHS, input: joinZ(paths) };
  await git(path, ["add", "--all", "--pathspec-from-file=-", "--pathspec-file-nul"], options);
}

/** The changed paths of the repo that `typed` names, by a path in the home or in the repo. */
async function named(
  context: Context,
  changed: readonly string[],
  typed: readonly string[],
): Promise<string[]> {
  const draft = readOnlyDraft(context);
  const wanted = await wantedIn(context, draft);
  const { repo } = context;
  const index = new EntryIndex(wanted.entries, draft.record);
  const inRepo = typed.map((text) => {
    const sources = namedEntries(context, draft, index, text).map(({ source }) => source);
    const direct = [...readings(context, draft, text), absolute(repo, text)].filter((path) =>
      isWithin(repo, path)
    );
    const known = direct.filter((path) =>
      draft.node(path).kind !== "absent" || changed.includes(below(repo, path))
    );
    return [...sources, ...known.slice(0, 1)];
  });
  const untracked = typed.filter((_, position) => inRepo[position]!.length === 0);
  if (untracked.length > 0) {
    const { message, hint } = notTracked(context, draft, wanted.entries, untracked[0]!);
    const { ingestHint } = await import("../manage/ingest_hint.ts");
    throw new Failure(message, ingestHint(context, draft, wanted, untracked) ?? hint);
  }
  const scope = scopeOf(inRepo.flat());
  return changed.filter((path) => scope.includes(child(repo, path)));
}

/** Stages what `typed` names, or with nothing typed every change. Returns those paths of the repo. */
export function addChanges(
  context: Context,
  typed: readonly string[],
  runOptions: RunOptions,
): Promise<string[]> {
  return withSettledRepo({ context, runOptions }, context.repo, async (checkout) => {
    const { leaving, leftOut } = await sortChanges(checkout, new NewPathFilter(context, checkout));
    const changed = [
      ...leaving.filter(({ unstaged }) => unstaged).map(({ path }) => path),
      ...leftOut.keys(),
    ];
    const chosen = typed.length > 0 ? await named(context, changed, typed) : changed;
    leftOutNotices(checkout.path, new Map([...leftOut].filter(([path]) => chosen.includes(path)))).forEach(
      runOptions.warn,
    );
    const paths = chosen.filter((path) => !leftOut.has(path));
    await guardSecrets(context, checkout, paths, runOptions);
    if (paths.length > 0 && !runOptions.dryRun) await stage(checkout, paths);
    return paths;
  });
}

export interface CommitRequest {
  readonly message?: string;
  /** Includes the edits that are not staged. By default they are included if nothing is staged. */
  readonly all?: boolean;
  /** Git may use the terminal, and with no message open the editor. */
  readonly terminal: boolean;
}

/** Returns the paths of the commit. */
export async function commitChanges(
  context: Context,
  request: CommitRequest,
  runOptions: RunOptions,
): Promise<string[]> {
  const checkout = await withSettledRepo({ context, runOptions }, context.repo, (checkout) => checkout);
  const { leaving } = await sortChanges(checkout, new NewPathFilter(context, checkout));
  const staged = leaving.filter(({ staged }) => staged).map(({ path }) => path);
  const all = request.all ?? staged.length === 0;
  const edited = leaving.filter(({ unstaged, untracked }) => all && unstaged && !untracked).map(({ path }) =>
    path
  );
  await guardSecrets(context, checkout, edited, runOptions);
  const paths = [...new Set([...staged, ...edited])].sort();
  if (paths.length === 0 || runOptions.dryRun) return paths;

  const message = request.message ??
    (request.terminal && runOptions.assume !== "yes" ? undefined : usualMessage(paths));
  const args = ["commit", "--quiet", ...message === undefined ? [] : [`--message=${message}`]];
  using scratch = scratchFolder();
  if (edited.length > 0) {
    // Unlike --all, this passes over a submodule that only lags behind.
    const list = child(scratch.path, "paths");
    Deno.writeTextFileSync(list, joinZ(edited.map((path) => `:(literal)${path}`)));
    args.push("--include", `--pathspec-from-file=${list}`, "--pathspec-file-nul");
  }
  const commit = async (): Promise<void> => {
    const result = request.terminal
      ? { ok: await attachGit(checkout.path, args) === 0, stderr: "see git's message above" }
      : await tryGit(checkout.path, args);
    if (!result.ok) throw cannotCommit(checkout.path, result.stderr);
  };
  // No lock is held while a person writes the message.
  await (message === undefined ? commit() : exclusively(context, runOptions.warn, commit));
  return paths;
}

function cannotPush(why: string): Failure {
  return new Failure(`cannot push: ${why}`, "run: dotfiler sync");
}

/** The checks of a sync, for commits that are to be pushed as they are. */
export async function checkPush(
  context: Context,
  checkout: ScratchCheckout,
  request: Pick<OutgoingRequest, "result" | "tips" | "deadline">,
  runOptions: RunOptions,
): Promise<void> {
  const pushed = { ...checkout, head: request.result };
  const swept = await findSweptUp(pushed, new NewPathFilter(context, checkout), request.tips);
  if (swept.paths.size > 0) {
    throw cannotPush(`your commits hold what a sync leaves out: ${listed([...swept.paths.keys()])}`);
  }
  (await checkOutgoing(context, checkout, { ...runOptions, ...request })).forEach(runOptions.warn);
}

/** Pushes the commits as they are, if they pass the checks of a sync. Returns where they went, if there were any. */
export async function pushBranch(
  context: Context,
  deadline: () => Deadline,
  runOptions: RunOptions,
): Promise<RemoteBranch | undefined> {
  using scratch = scratchFolder();
  const checkout = withScratch(
    await withSettledRepo({ context, runOptions }, context.repo, (checkout) => checkout),
    scratch.path,
    runOptions,
  );
  const { path, head } = checkout;
  await refuseUnfinished(path);
  const upstream = await upstreamOf(checkout, { guess: true });
  if (head === undefined) {
    throw new Failure(`${path} has no commit to push`, "make one with: dotfiler commit");
  }
  const destination = pushDestination(checkout, upstream);
  const tip = await fetchBranch(checkout, destination, deadline()).catch((error: unknown) => {
    if (!(error instanceof MissingBranch)) throw error;
    return undefined;
  });

  if (tip !== head) {
    const followed = nameOf(upstream) === nameOf(destination) ? undefined : await lastSeenTip(upstream);
    const tips = [followed, tip].filter((commit) => commit !== undefined);
    const local = await listCommits(checkout, head, tips);
    const dropped = tip && await findDropped(checkout, local, [{ remoteBranch: destination, tip }]);
    if (dropped) throw cannotPush(await describeDropped(checkout, dropped));
    if (tip && !await isAncestor(checkout, tip, head)) {
      throw cannotPush(`${nameOf(destination)} has newer commits`);
    }
    await checkPush(context, checkout, { result: head, tips, deadline }, runOptions);
    if (!runOptions.dryRun) await pushCommit(checkout, destination, head, deadline());
  }
  if (!runOptions.dryRun) await followIfUnset(checkout, destination);
  return tip === head ? undefined : destination;
}
