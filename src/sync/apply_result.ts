/** The pipeline's second half: one plan and one transaction, for the repos' files and for the home. */
import { dropBackupsThatGitHolds } from "../apply/backups_in_git.ts";
import { loadRun, newestRunsFirst } from "../apply/history.ts";
import { addNotes, readNotes } from "../apply/notes.ts";
import { backupsOf } from "../apply/store.ts";
import { keepObjects } from "../git/keep_objects.ts";
import { commitOfRef } from "../git/refs.ts";
import { change, type Outcome, type RunOptions } from "../manage/change.ts";
import type { Context } from "../manage/context.ts";
import { withPlannedConfig } from "../manage/knock_on.ts";
import { exclusively } from "../manage/lock_home.ts";
import { planLoginHookFiles } from "../manage/login_hook_files.ts";
import type { Planner } from "../manage/planner.ts";
import { planScripts } from "../manage/scripts.ts";
import type { Move } from "../plan/checkout.ts";
import type { Draft } from "../plan/draft.ts";
import type { Plan, Question } from "../plan/plan.ts";
import { hasShape } from "../plan/shape.ts";
import type { Notice } from "../source/entry.ts";
import { Failure, ignoreFailure } from "../system/errors.ts";
import { child, type Path } from "../system/path.ts";
import { inspect } from "../system/real_disk.ts";
import { movedWithoutUs, whatIsStillBehind } from "./afterwards.ts";
import { aimedAt, aimHint } from "./hints.ts";
import { leftOutNotices } from "./left_out.ts";
import { Mover } from "./move.ts";
import { moveNote } from "./move_files.ts";
import { planMoves } from "./plan_home.ts";
import { Overtaken, type Preparation, type Prepared, sentBy } from "./prepare.ts";
import { noteAddress } from "./remote.ts";
import { noteWhatToTryAgain, planTryingAgain } from "./try_again.ts";

/** The branch's line in the plan. It names no new commit, so that a dry run prints the same. */
function noteFor({ checkout: { head }, result, taken, committed }: Prepared): string | undefined {
  if (taken) return moveNote(head, taken);
  return result === head || committed.length > 0 ? undefined : "its unpushed commits are made anew";
}

/** Paths that were left out, and that no earlier sync has named. */
function newlyLeftOut(
  { store }: Context,
  { checkout, leaving }: Prepared,
): { files: Path[]; notices: Notice[] } {
  const named = leaving?.work.leftOut.size ? readNotes(store, "left out") : undefined;
  const fresh = new Map(
    [...leaving?.work.leftOut ?? []].filter(([path]) => !named!.has(child(checkout.path, path))),
  );
  return {
    files: [...fresh.keys()].map((path) => child(checkout.path, path)),
    notices: leftOutNotices(checkout.path, fresh),
  };
}

/** Once the new manifest is in, nothing else may show that these were encrypted by the old one. */
async function findOpenToRevoked(context: Context, draft: Draft, moves: readonly Move[]): Promise<string[]> {
  const withManifest = moves.filter(({ files }) =>
    files.some(({ relative }) => relative === "dotfiler.toml")
  );
  if (withManifest.length === 0) return [];
  const { leftOpenToRevoked } = await import("../manage/keys/repo_secrets.ts");
  return withManifest.flatMap(({ path }) => leftOpenToRevoked(context, draft, path));
}

function planFor(preparation: Preparation, repos: readonly Prepared[]): Planner {
  const { context, runOptions: { dryRun } } = preparation;
  return async (draft) => {
    const [movers, moves, written]: [Mover[], Move[], Path[]] = [[], [], []];
    for (const prepared of repos) {
      const { checkout, result, committed, leaving } = prepared;
      if (await commitOfRef(checkout.path, "HEAD") !== checkout.head) throw new Overtaken(checkout.path);
      const { fromHome, tree } = leaving?.work ?? {};
      const uncommitted = [...leaving?.homeEdits?.sources.keys() ?? []].filter((path) =>
        !fromHome?.paths.has(path)
      );
      leaving?.homeEdits?.plan(draft, uncommitted);
      written.push(...uncommitted);
      for (const path of committed) draft.act({ verb: "commit", path: child(checkout.path, path) });
      const mover = new Mover(checkout, { ...preparation, dryRun });
      const indexIsOff = tree !== undefined || !!leaving?.work.leftOut.size;
      if (result && (result !== checkout.head || indexIsOff)) {
        const from = leaving && (fromHome?.treeOnDisk ?? tree ?? checkout.head);
        const request = { ref: `refs/heads/${checkout.branch}`, to: result, note: noteFor(prepared), from };
        const move = await aimedAt(context, checkout.path, () => mover.move(request));
        if (result !== checkout.head || move.git!.index.length > 0) {
          moves.push({ ...move, fromHome: fromHome?.paths });
        }
      }
      movers.push(mover);
      for (
        const notice of [...prepared.notices, ...newlyLeftOut(context, prepared).notices, ...mover.notices]
      ) draft.notice({ ...notice, hint: notice.hint && aimHint(context, checkout.path, notice.hint) });
    }
    const digests = written.map((path) => draft.digest(path));
    const planned = written.length > 0 ? withPlannedConfig(context, draft) : context;
    const isSync = repos.some(({ leaving }) => leaving);
    await planMoves(planned, draft, moves, {
      wholeHome: isSync,
      editsWereTried: repos.some(({ leaving }) => leaving?.homeEdits?.wereOffered === false),
    });
    const overwritten = written.find((path, index) =>
      !hasShape(draft, path, { kind: "file", mode: 0, digest: digests[index]! })
    );
    if (overwritten) {
      throw new Failure(
        `the update would overwrite your edit, which goes into ${overwritten}; nothing was changed`,
        "to take it in first, run: dotfiler ingest --changed",
      );
    }
    if (!isSync) await planTryingAgain(planned, draft);
    planLoginHookFiles(context, draft);
    // A script that cannot be read must not keep out the commits, among which its mend will be.
    await planScripts(planned, draft, { comparesValues: isSync }).catch((error: unknown) => {
      if (!(error instanceof Failure)) throw error;
      draft.notice({ message: `no script was run: ${error.message}`, hint: error.hint });
    });
    const openToRevoked = await findOpenToRevoked(context, draft, moves);
    return {
      sent: repos.map(sentBy).find(Boolean),
      async prepare() {
        addNotes(context.store, "open to revoked", openToRevoked);
        for (const { checkout } of repos) keepObjects(checkout);
        for (const mover of movers) await mover.applySettings();
      },
    };
  };
}

/** The commits are in by now, so running the same command again with `-y` would not come back to these. */
function withLastingHints(plan: Plan): Plan {
  const hintFor = ({ choices, isEdit }: Question): string =>
    "see them with dotfiler diff; dotfiler setup -u asks about each, and with -y backs yours up and uses the repo's" +
    (choices.includes("take") ? "; dotfiler ingest -y PATH takes yours into the repo instead" : "") +
    (isEdit ? "; dotfiler sync --changed merges your edit, and sends it" : "");
  const open = plan.open.map((question) =>
    question.kind === "conflict" ? { ...question, hint: question.hint ?? hintFor(question) } : question
  );
  return { ...plan, open };
}

/** Those of the update or sync before this one. What fails here only leaves spare files. */
async function thinEarlierBackups(context: Context, { warn }: RunOptions, id: number): Promise<void> {
  const { store } = context;
  const [latest, earlier] = newestRunsFirst(store).filter(({ pulled, undoes }) =>
    pulled && undoes === undefined
  ).take(2);
  if (latest?.id !== id || earlier === undefined || inspect(backupsOf(store, earlier.id)).kind === "absent") {
    return;
  }
  await exclusively(context, warn, () => dropBackupsThatGitHolds(loadRun(store, earlier.id))).catch(
    ignoreFailure,
  );
}

export async function applyResult(
  preparation: Preparation,
  repos: readonly Prepared[],
): Promise<Outcome> {
  const { context, runOptions } = preparation;
  const changedBefore = repos.some(({ checkout, leaving }) => !leaving && movedWithoutUs(context, checkout));
  const outcome = await change(context, planFor(preparation, repos), runOptions);
  const plan = withLastingHints(outcome.plan);
  if (runOptions.dryRun) return { ...outcome, plan };

  if (outcome.run !== undefined) await thinEarlierBackups(context, runOptions, outcome.run);
  noteWhatToTryAgain(context, plan);
  addNotes(context.store, "left out", repos.flatMap((prepared) => newlyLeftOut(context, prepared).files));
  for (const { checkout, upstream, result, tip, leaving } of repos) {
    if (leaving || result === tip) noteAddress(context.store, checkout, upstream);
  }
  const behind = await whatIsStillBehind(context, {
    filesCameIn: plan.actions.some(({ verb }) => verb === "pull"),
    branchMoved: repos.some(({ checkout, result }) => result !== checkout.head),
    changedBefore,
    syncedOneRepo: repos.some(({ leaving }) => leaving),
  });
  return { ...outcome, plan: { ...plan, notices: [...plan.notices, ...behind] } };
}
