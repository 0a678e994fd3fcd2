/** Brings the home along when a repo's files change. */
import { unlinkedPaths } from "../apply/past_actions.ts";
import { askGitNow } from "../git/run.ts";
import { completeWanted } from "../manage/complete_wanted.ts";
import { type Context, modulesFolder } from "../manage/context.ts";
import { changedTargets } from "../manage/knock_on.ts";
import { planPrompts } from "../manage/prompts.ts";
import { wantedIn } from "../manage/read_repos.ts";
import { type Move, planMove } from "../plan/checkout.ts";
import type { Draft } from "../plan/draft.ts";
import { EVERYTHING, type Scope, scopeOf } from "../plan/scope.ts";
import { isBehindRepo, isOk, type ManagedEntry, wasChangedInHome } from "../plan/states.ts";
import { whyNotTakeable } from "../plan/takeable.ts";
import { planUnpack } from "../plan/unpack.ts";
import { type Notice, partOf, type Wanted } from "../source/entry.ts";
import { hasManifest, manifestFile } from "../source/layout.ts";
import { permissionsFile } from "../source/permissions.ts";
import { RULE_FILES } from "../source/rules.ts";
import { wholeContent } from "../system/bytes.ts";
import { tryFollow } from "../system/disk.ts";
import { Failure, ignoreFailure } from "../system/errors.ts";
import { child, isWithin, parent, type Path, rebase } from "../system/path.ts";
import { scratchFolder } from "../system/scratch_folder.ts";
import { listed, shellQuote } from "../system/words.ts";

/** The part of the home that a change to these files concerns. With no `before`, the repo could not be read. */
function concerned(draft: Draft, before: Wanted | undefined, after: Wanted, files: readonly Path[]): Scope {
  if (before === undefined) return EVERYTHING;
  const changed = scopeOf(files);
  const targets = [
    ...changedTargets(before, after),
    ...after.entries.filter(({ source, external }) => !external && changed.touches(source)).map((
      { target },
    ) => target),
  ];
  for (const [target, recorded] of draft.record) {
    // The manifest is the source of each file of an external, and most changes to it have no bearing on those.
    const isOfExternal = recorded.kind === "file" && recorded.source === manifestFile(recorded.repo);
    if (recorded.kind !== "folder" && !isOfExternal && changed.includes(recorded.source)) {
      targets.push(target);
    }
  }
  const folders = [...after.privateModes].filter(([path, mode]) => before.privateModes.get(path) !== mode);
  return scopeOf([
    ...targets,
    ...after.folders.filter((folder) => !before.folders.includes(folder)),
    ...folders.map(([path]) => path),
    ...after.removals?.filter((path) => !before.removals?.includes(path)) ?? [],
  ]);
}

/** Whether these files bear on no entry but their own, so that the rest of the repo need not be read. */
function onlyTheirOwnEntries(
  { repos, extraRules }: Context,
  draft: Draft,
  files: readonly Path[],
): boolean {
  const [repo, another] = repos;
  if (another || hasManifest(draft, repo!)) return false;
  const rules = [
    manifestFile(repo!),
    permissionsFile(repo!),
    ...RULE_FILES.map((name) => child(repo!, name)),
    ...extraRules.files,
  ];
  const changed = scopeOf(files);
  return !rules.some((file) => changed.includes(file) || changed.includes(tryFollow(draft, file) ?? file));
}

function noteChangedModules(context: Context, draft: Draft, files: readonly Path[]): void {
  const folders = context.repos.map((repo) => modulesFolder(context, repo));
  if (files.some((file) => folders.some((folder) => isWithin(folder, file)))) {
    draft.notice({ message: "install modules have changed", hint: "run: dotfiler install" });
  }
}

async function noteSecretsOutOfStep(context: Context, draft: Draft, files: readonly Path[]): Promise<void> {
  for (const repo of context.repos) {
    if (
      !files.some((file) => file === manifestFile(repo) || (file.endsWith(".age") && isWithin(repo, file)))
    ) continue;
    const { outOfStepNotices } = await import("../manage/keys/repo_secrets.ts");
    for (const notice of outOfStepNotices(context, draft, repo)) draft.notice(notice);
  }
}

/** A git that rejects its config could never fetch the commit that mends it. */
function refuseBrokenGitConfig({ machinePaths: { userHome, configFolder } }: Context, draft: Draft): void {
  for (const config of [child(userHome, ".gitconfig"), child(parent(configFolder), "git/config")]) {
    const file = tryFollow(draft, config);
    if (
      !file || draft.node(file).kind !== "file" ||
      (file === tryFollow(draft.base, config) && !draft.touched(file))
    ) continue;
    using scratch = scratchFolder();
    Deno.writeFileSync(child(scratch.path, "config"), wholeContent(draft.content(file)));
    if (askGitNow(scratch.path, ["config", "--list", "--file", "config"])) continue;
    throw new Failure(
      `git would reject ${config}, and could then not run at all`,
      "mend that file, or the template or var that it is made from",
    );
  }
}

/** A git whose work tree is the home commits dotfiler's links in place of the files, and here those lead in a circle. */
function refuseLinksToThemselves(draft: Draft, files: readonly Path[]): void {
  const loops = files.filter((file) =>
    draft.node(file).kind === "link" && draft.base.node(file).kind === "file" && !tryFollow(draft, file)
  );
  if (loops.length === 0) return;
  throw new Failure(
    `files would become links that lead to themselves: ${listed(loops)}`,
    "commit the files again in place of those links, and push that",
  );
}

function howToMend({ repo }: Context, { state, entry }: ManagedEntry): string {
  if (entry.form.kind === "unavailable" && entry.form.hint) return entry.form.hint;
  if (!wasChangedInHome(state)) {
    return (state.kind === "blocked" && state.hint) ||
      "dotfiler setup -u places what it can, and asks before it replaces anything";
  }
  if (entry.external) return whyNotTakeable(entry)!.hint!;
  if (whyNotTakeable(entry)) {
    return "your edit cannot go into the repo; dotfiler setup -u asks before it replaces it";
  }
  return entry.repo === repo
    ? "dotfiler sync --changed sends them; dotfiler ingest --changed only takes them in"
    : `dotfiler sync --changed --repo-dir ${shellQuote(entry.repo)} sends them`;
}

/** Names what a sync leaves as it is, though it differs from the repo. */
function whatStillDiffers(context: Context, left: readonly ManagedEntry[]): Notice[] {
  const differing = left.filter(({ state }) => state.kind !== "foreign, same bytes");
  return [...Map.groupBy(differing, (path) => howToMend(context, path))].map(([hint, paths]) => ({
    message: wasChangedInHome(paths[0]!.state)
      ? `edited in the home, and so not sent: ${listed(paths.map(({ target }) => target))}`
      : `still not as the repo wants: ${
        listed(paths.map(({ target, state }) => `${target} (${state.reason ?? "it was unlinked"})`))
      }`,
    hint,
  }));
}

/** Whether it is a part whose edited keys the repo has not changed. Its other keys follow with no question. */
function hasOnlyOwnEdits({ entry, state }: ManagedEntry): boolean {
  return state.kind === "copy edited" && partOf(entry) !== undefined;
}

/** Applies all that needs no answer. Only inside `scope` is anything asked, or put back after `unlink`. */
async function planWholeHome(
  context: Context,
  draft: Draft,
  wanted: Wanted,
  scope: Scope,
  editsWereTried: boolean,
): Promise<void> {
  const { store, repo } = context;
  const left: ManagedEntry[] = [];
  let unlinked: ReadonlySet<Path> | undefined;
  const leaves = (path: ManagedEntry): boolean => {
    const { state, target, entry } = path;
    // An edit that could not be taken has been named already. The user wanted it sent, so not even `-y` replaces it.
    const hasEdit = wasChangedInHome(state) && state.kind !== "link replaced, same bytes";
    if (editsWereTried && hasEdit && entry.repo === repo) return true;
    if (entry.form.kind === "unavailable" && entry.form.mayWorkLater) return false;
    if (state.kind === "in place" || (scope.includes(target) && !hasOnlyOwnEdits(path))) return false;
    // Such as a hard link of ours that git has broken. One that was never placed may be meant to stay, as after `setup -t`.
    if (state.kind === "foreign, same bytes" && draft.record.has(target)) return false;
    const wasUnlinked = state.kind === "missing" && (unlinked ??= unlinkedPaths(store)).has(target);
    if (isBehindRepo(state) && !wasUnlinked) return false;
    if (!isOk(path)) left.push(path);
    return true;
  };
  await planUnpack(draft, wanted, { leaves });
  for (const notice of whatStillDiffers(context, left)) draft.notice(notice);
}

/** Applies the entries that have these files as their sources, as the repo has them now. */
export async function planEntriesOf(context: Context, draft: Draft, files: readonly Path[]): Promise<void> {
  const scopeIn = (wanted: Wanted): Scope => concerned(draft, wanted, wanted, files);
  const { wanted, scope } = await completeWanted(context, draft, { scopeIn });
  await planUnpack(draft, wanted, { scope });
  noteChangedModules(context, draft, files);
}

function filesOf({ path, files, submodules }: Move): Path[] {
  return [...files.map(({ relative }) => child(path, relative)), ...submodules.flatMap(filesOf)];
}

/** Plans the moves, and the entries that they change. With `wholeHome`, the rest of the home follows the repo too. */
export async function planMoves(
  context: Context,
  draft: Draft,
  moves: readonly Move[],
  { wholeHome = false, editsWereTried = false } = {},
): Promise<void> {
  const files = moves.flatMap(filesOf);
  const isSimple = files.length === 0 || onlyTheirOwnEntries(context, draft, files);
  // The repo may be broken, and the update may be what mends it.
  const before = isSimple ? undefined : await wantedIn(context, draft).catch(ignoreFailure);
  for (const move of moves) planMove(draft, move);
  if (files.length === 0 && !wholeHome) return;

  try {
    const incoming = new Map(moves.map(({ path, exported }) => [path, exported]));
    const sources = isSimple && !wholeHome ? scopeOf(files) : undefined;
    await planPrompts({ ...context, incoming }, draft);
    const concernedIn = (after: Wanted): Scope =>
      isSimple
        ? scopeOf(files.map((file) => rebase(file, context.repo, context.home)))
        : concerned(draft, before, after, files);
    const { wanted: after, scope: completed } = await completeWanted(context, draft, {
      downloads: true,
      read: () => wantedIn({ ...context, incoming }, draft, { sources }),
      scopeIn: wholeHome ? () => EVERYTHING : concernedIn,
    });
    const scope = wholeHome ? concernedIn(after) : completed;
    await (wholeHome
      ? planWholeHome(context, draft, after, scope, editsWereTried)
      : planUnpack(draft, after, { scope, leaves: hasOnlyOwnEdits }));
    refuseBrokenGitConfig(context, draft);
    refuseLinksToThemselves(draft, files);
  } catch (error) {
    const cameWithThem = files.length > 0 && (isSimple || before !== undefined);
    if (!cameWithThem || !(error instanceof Failure)) throw error;
    throw new Failure(
      `with the incoming commits, ${error.message}; nothing was changed`,
      `mend it where they were made, unless this machine lacks something. ${
        error.hint.replace(/^./, (first) => first.toUpperCase())
      }`,
      { cause: error },
    );
  }
  noteChangedModules(context, draft, files);
  await noteSecretsOutOfStep(context, draft, files);
}
