/** The requests that take files from the home into the repo. */
import { isStoredFiltered } from "../git/files.ts";
import type { Draft } from "../plan/draft.ts";
import { planIngest } from "../plan/ingest.ts";
import { scopeOf } from "../plan/scope.ts";
import { type ManagedEntry, wasChangedInHome } from "../plan/states.ts";
import { whyNotTakeable } from "../plan/takeable.ts";
import { destinationOf, type DestinationOptions } from "../source/destination.ts";
import { partOf } from "../source/entry.ts";
import { hasManifest } from "../source/layout.ts";
import { locate } from "../system/disk.ts";
import { Misuse } from "../system/errors.ts";
import { below, isWithin, type Path } from "../system/path.ts";
import { shellQuote } from "../system/words.ts";
import { completeWanted } from "./complete_wanted.ts";
import type { Context } from "./context.ts";
import { readOnlyDraft } from "./drafts.ts";
import { planKnockOnChanges, wantedAfterEdits } from "./knock_on.ts";
import type { TakeIn } from "./ingest_packages.ts";
import { ownFiles } from "./own_files.ts";
import type { Planner } from "./planner.ts";
import { layoutsOf } from "./read_repos.ts";
import { findStates } from "./status.ts";
import { homePath } from "./typed_paths.ts";
import { noteWholeFolders } from "./whole_folders.ts";

export interface IngestOptions {
  /** False leaves the home's file as it is. */
  readonly link?: boolean;
  readonly changed?: boolean;
  readonly allowSecrets?: boolean;
  readonly copy?: boolean;
  readonly template?: boolean;
  readonly encrypt?: boolean;
  readonly merge?: boolean;
  /** The keys for `merge`. */
  readonly key?: readonly string[];
}

async function takeIn(
  context: Context,
  draft: Draft,
  paths: readonly Path[],
  options: IngestOptions,
  destinationOptions?: (target: Path) => DestinationOptions,
): Promise<void> {
  const { wanted, scope } = await completeWanted(context, draft, { scopeIn: () => scopeOf(paths) });
  let hasReadTemplate = false;
  // While a file is between two sources, one that is meant for other machines may have its target.
  const entries = wanted.entries.filter(({ target }) =>
    !(scope.includes(target) && destinationOptions?.(target).formerSource)
  );
  await planIngest(draft, {
    wanted: { ...wanted, entries },
    paths,
    onlyChanged: options.changed,
    async entryNow(path) {
      const { entries } = hasReadTemplate ? await wantedAfterEdits(context, draft) : wanted;
      hasReadTemplate = true;
      return entries.find(({ target }) => target === path);
    },
    destination: (target, isFolder) =>
      destinationOf(wanted.layout, context.home, target, isFolder, destinationOptions?.(target)),
    link: options.link ?? true,
    allowSecrets: options.allowSecrets ?? false,
    isStoredFiltered: ({ repo, source }, realPath) => isStoredFiltered(repo, below(repo, source), realPath),
    ...ownFiles(context, draft),
  });
  if (!options.changed && wanted.entries.some(({ form }) => form.kind === "file")) {
    (await import("./ingest_modes.ts")).takeExecutableBits(draft, wanted, paths);
  }
  if (hasReadTemplate) await planKnockOnChanges(draft, wanted, await wantedAfterEdits(context, draft));
}

async function mirrorTakesAll(context: Context, draft: Draft, paths: readonly Path[]): Promise<boolean> {
  const { home, repo } = context;
  if (!paths.every((path) => isWithin(home, path))) return false;
  if (!hasManifest(draft, repo)) return true;
  const { trees } = (await layoutsOf(context, draft)).find((layout) => layout.repo === repo)!;
  return trees.some((tree) => tree.package === undefined);
}

export function ingest(context: Context, typed: readonly string[], options: IngestOptions = {}): Planner {
  const { copy, template, encrypt, merge } = options;
  const [name, another] = context.picked.packages;
  if (another) throw new Misuse("a file goes into one package", "give --package once");
  if (copy && (template || encrypt || merge)) {
    throw new Misuse("a template, a secret or a merged file is a real file already", "leave --copy out");
  }
  const isPlain = !copy && !template && !encrypt && !merge && name === undefined;
  const takePaths: TakeIn = async (draft, paths, packageFor) => {
    if (isPlain) {
      const rest = hasManifest(draft, context.repo)
        ? await (await import("./ingest_by_name.ts")).ingestByName(context, draft, paths)
        : paths;
      return await takeIn(context, draft, rest, options, (target) => ({ package: packageFor?.(target) }));
    }
    const { prepareRepoForIngest } = await import("./prepare_ingest.ts");
    const destinationOptions = await prepareRepoForIngest(context, draft, paths, {
      ...options,
      package: name,
      packageFor,
    });
    if (destinationOptions === undefined) return;
    if (!merge) return await takeIn(context, draft, paths, options, destinationOptions);
    const { startMerge } = await import("./start_merge.ts");
    for (const path of paths) await startMerge(context, draft, path, options, destinationOptions(path));
  };
  return async (draft) => {
    const paths = typed.map((path) => homePath(context, draft, path));
    const folders = paths.filter((path) => draft.node(locate(draft, path)).kind === "folder");
    const before = new Map(draft.record);
    if (await mirrorTakesAll(context, draft, paths)) await takePaths(draft, paths);
    else {
      const { ingestIntoPackages } = await import("./ingest_packages.ts");
      await ingestIntoPackages(context, draft, paths, { package: name, isPlain }, takePaths);
    }
    return noteWholeFolders(context, draft, before, folders);
  };
}

/**
 * Takes in every file that was edited or replaced in the home, among `paths` if there are any, and of those only the
 * ones that `accepts`.
 */
export function ingestChanged(
  context: Context,
  paths: readonly string[],
  options: IngestOptions,
  accepts: (draft: Draft, path: ManagedEntry) => boolean = () => true,
): Planner {
  return async (draft) => {
    const changed: Path[] = [];
    for (const path of await findStates(context, readOnlyDraft(context), { paths })) {
      const { state, target, entry } = path;
      if (state.kind === "foreign" && paths.length > 0) {
        draft.notice({
          message: `left out ${target}: dotfiler did not place it, so it does not count as changed`,
          hint: `to take it in all the same, run: dotfiler ingest ${shellQuote(target)}`,
        });
      }
      const isUnparsed = state.kind === "blocked" && partOf(entry!);
      if (isUnparsed) draft.notice({ message: `left out ${target}: ${state.reason}`, hint: state.hint });
      if (!wasChangedInHome(state)) continue;
      const refusal = whyNotTakeable(entry!);
      if (refusal) draft.notice({ ...refusal, message: `left out ${target}: ${refusal.message}` });
      else if (accepts(draft, path as ManagedEntry)) changed.push(target);
    }
    if (changed.length > 0) await takeIn(context, draft, changed, { ...options, changed: true });
  };
}
