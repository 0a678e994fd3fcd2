/** What one plan cannot see, and is looked for once the repo's files are in place. */
import { newestRunsFirst } from "../apply/history.ts";
import { unlinkedPaths } from "../apply/past_actions.ts";
import { loadRecord, storesIn } from "../apply/record_file.ts";
import type { Checkout } from "../git/checkout.ts";
import type { Context } from "../manage/context.ts";
import { readOnlyDraft } from "../manage/drafts.ts";
import { findStates } from "../manage/status.ts";
import { isBehindRepo } from "../plan/states.ts";
import type { Notice } from "../source/entry.ts";
import { ignoreFailure, unlessFailure } from "../system/errors.ts";
import { inspect } from "../system/real_disk.ts";
import { listed, shellQuote } from "../system/words.ts";

/** The paths that `setup -u` would mend with no question, as a list for a message. */
async function pathsBehind(context: Context): Promise<string> {
  const cache = { ...context.cache, commandResults: new Map() };
  // The next command that needs the repo reports a failure.
  const managedPaths =
    await findStates({ ...context, cache, attendance: undefined }, readOnlyDraft(context)).catch(
      ignoreFailure,
    ) ??
      [];
  const behind = managedPaths.filter(({ state }) => isBehindRepo(state));
  const unlinked = behind.length > 0 ? unlinkedPaths(context.store) : undefined;
  return listed(behind.map(({ target }) => target).filter((target) => !unlinked!.has(target)));
}

/** Whether something other than this home's last update or sync has put the branch where it is. */
export function movedWithoutUs({ store }: Context, { head }: Checkout): boolean {
  for (const { pulled } of newestRunsFirst(store)) if (pulled) return !pulled.includes(head ?? "");
  return true;
}

async function otherHomesBehind(context: Context): Promise<Notice[]> {
  const notices: Notice[] = [];
  for (const store of storesIn(context.machinePaths.state)) {
    const { home, folder } = store;
    if (folder === context.store.folder || unlessFailure(() => inspect(home).kind) !== "folder") continue;
    const usesRepo = loadRecord(store).record.values().some((recorded) =>
      recorded.kind !== "folder" && context.repos.includes(recorded.repo)
    );
    const behind = usesRepo &&
      await pathsBehind({ ...context, home, store });
    if (!behind) continue;
    notices.push({
      message: `${home} is another home on this repo, and is now behind it: ${behind}`,
      hint: `run: dotfiler setup -u --link-dest ${shellQuote(home)}`,
    });
  }
  return notices;
}

/** A sync is of one repo, since a lower layer is often somebody else's. */
async function otherLayersOutOfStep({ repo, repos }: Context): Promise<Notice[]> {
  const others = repos.filter((layer) => layer !== repo);
  if (others.length === 0) return [];
  const { repoStatus } = await import("./repo_status.ts");
  const statuses = await Promise.all(others.map(repoStatus));
  return statuses.filter(({ upstream, dirty, ahead, behind }) =>
    upstream && dirty.length + ahead + behind > 0
  ).map(({ path }) => ({
    message: `the layer ${path} is not in step with its remote, and this sync was of ${repo} alone`,
    hint: `run: dotfiler sync --repo-dir ${shellQuote(path)}`,
  }));
}

export interface WhatHappened {
  readonly syncedOneRepo: boolean;
  readonly filesCameIn: boolean;
  readonly branchMoved: boolean;
  /** The repo had changed in ways that this run did not apply. */
  readonly changedBefore: boolean;
}

export async function whatIsStillBehind(context: Context, happened: WhatHappened): Promise<Notice[]> {
  const commandsReadOldFiles = happened.filesCameIn && context.cache.commandResults.size > 0;
  const behind = commandsReadOldFiles || happened.changedBefore ? await pathsBehind(context) : "";
  const reason = commandsReadOldFiles
    ? "a command of the manifest ran before the new files were in place"
    : "the repo was changed by git, or from another home";
  return [
    ...behind
      ? [{
        message: `still not as the repo wants, since ${reason}: ${behind}`,
        hint: "run: dotfiler setup -u",
      }]
      : [],
    ...happened.branchMoved ? await otherHomesBehind(context) : [],
    ...happened.syncedOneRepo ? await otherLayersOutOfStep(context) : [],
    ...happened.syncedOneRepo ? await (await import("./new_files.ts")).nameNewFiles(context) : [],
  ];
}
