/** What `status` and `diff` report on: the states of paths, what would leave, and new files, narrowed alike. */
import { withSecretsIn } from "../manage/complete_wanted.ts";
import type { Context } from "../manage/context.ts";
import { EntryIndex } from "../manage/entry_index.ts";
import { pickedScope, wantedIn, type WantedWithLayouts } from "../manage/read_repos.ts";
import { namedTargets, notTracked, readings } from "../manage/typed_paths.ts";
import type { UntrackedFile } from "../manage/untracked.ts";
import { wholeFolders } from "../manage/whole_folders.ts";
import type { Draft } from "../plan/draft.ts";
import { both, EVERYTHING, type Scope, scopeOf } from "../plan/scope.ts";
import type { ManagedPath } from "../plan/states.ts";
import { planUnpack } from "../plan/unpack.ts";
import { nodeBehind } from "../system/disk.ts";
import { ancestors, child, type Path } from "../system/path.ts";
import { inspect } from "../system/real_disk.ts";
import type { OutgoingPath } from "./outgoing_paths.ts";
import type { RepoStatus } from "./repo_status.ts";

export interface Overview {
  readonly managedPaths: ManagedPath[];
  readonly outgoing: readonly OutgoingPath[];
  readonly untracked: readonly UntrackedFile[];
}

export interface OverviewRequest {
  readonly paths?: readonly string[];
  /** If they are at hand, git is not asked again about a repo that is in step. */
  readonly statuses?: readonly RepoStatus[];
  readonly withUntracked?: boolean;
  /** Git is then asked only to make sense of `paths`. */
  readonly withoutOutgoing?: boolean;
}

/** A status leaves out the submodules that git is told to ignore, which a sync sends all the same. */
function isInStep({ path, dirty, ahead, problem }: RepoStatus): boolean {
  return dirty.length + ahead === 0 && problem === null &&
    inspect(child(path, ".gitmodules")).kind === "absent";
}

/** Besides an entry, a path may name a file that would leave, or one inside a folder that is linked whole. */
function typedScope(
  context: Context,
  draft: Draft,
  { entries }: WantedWithLayouts,
  outgoing: readonly OutgoingPath[],
  typedPaths: readonly string[],
): Scope {
  if (typedPaths.length === 0) return EVERYTHING;
  const index = new EntryIndex(entries, draft.record);
  const leaving = scopeOf(outgoing.flatMap(({ source, targets }) => [source, ...targets]));
  const isInLinkedFolder = (path: Path): boolean =>
    nodeBehind(draft, path).kind !== "absent" &&
    ancestors(path).some((folder) => index.byTarget.get(folder)?.[0]?.target === folder);
  return scopeOf(typedPaths.flatMap((typed) => {
    const meanings = readings(context, draft, typed);
    const targets = namedTargets(context, draft, index, typed);
    // A folder of the repo also stands for those of its files that have no place in the home.
    if (targets.length > 0) return [...targets, ...meanings.filter((path) => index.bySource.has(path))];
    const path = meanings.find((path) => leaving.touches(path) || isInLinkedFolder(path));
    if (path === undefined) throw notTracked(context, draft, entries, typed);
    return [path];
  }));
}

/** `draft` is left with the plan's notices. It is not meant to be applied. */
export async function findOverview(
  context: Context,
  draft: Draft,
  { paths = [], statuses = [], withUntracked, withoutOutgoing }: OverviewRequest = {},
): Promise<Overview> {
  let wanted = await wantedIn(context, draft);
  const repos = context.repos.filter((repo) =>
    !statuses.some((status) => status.path === repo && isInStep(status))
  );
  const leaving = repos.length === 0 || (withoutOutgoing && paths.length === 0)
    ? []
    : await (await import("./outgoing_paths.ts")).findOutgoing(context, wanted, repos);
  const typed = typedScope(context, draft, wanted, leaving, paths);
  const picked = pickedScope(context, draft, wanted);
  const scope = both(typed, picked);
  wanted = await withSecretsIn(context, draft, wanted, scope);

  const outgoing = leaving.flatMap((file) => {
    const target = file.targets.find((target) => scope.includes(target));
    if (target) return [{ ...file, path: target }];
    const isPicked = !picked || file.targets.some((target) => picked.includes(target));
    return isPicked && typed.includes(file.source) ? [file] : [];
  });
  const folders = withUntracked ? wholeFolders(context, draft).filter(({ path }) => scope.touches(path)) : [];
  const untracked = folders.length === 0
    ? []
    : (await import("../manage/untracked.ts")).findUntracked(context, draft, folders, wanted);
  return {
    outgoing,
    untracked: untracked.filter(({ path }) => typed.includes(path)),
    managedPaths: await planUnpack(draft, wanted, { scope }),
  };
}
