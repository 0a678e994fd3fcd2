/** `setup -u`: makes the home what the repos ask for. The states that it finds are also what `status` and `diff` show. */
import {
  type Entry,
  isOnce,
  isRendered,
  partOf,
  type UnavailableForm,
  type Wanted,
} from "../source/entry.ts";
import { parent, type Path } from "../system/path.ts";
import { octal } from "../system/words.ts";
import { classify } from "./classify.ts";
import type { Draft } from "./draft.ts";
import { makeFolders } from "./folders.ts";
import { placeEntry, recordFor, verbsOf } from "./forms.ts";
import { detachFromOldSource, leaveInPlace } from "./left_in_place.ts";
import { locationFinder, repoHolding } from "./location.ts";
import { modeChange, wrongMode } from "./modes.ts";
import type { Choice } from "./plan.ts";
import { holdsSecret, type Recorded, sameRecorded } from "./record.ts";
import { planRemovals } from "./removals.ts";
import { RepoEditor } from "./repo_editor.ts";
import { rivalFinder } from "./rivals.ts";
import { EVERYTHING, type Scope } from "./scope.ts";
import { removeStale } from "./stale.ts";
import { bareConflictAt, conflictAt, homeContent } from "./conflict.ts";
import { type ManagedEntry, type ManagedPath, obstacleOf, type State, stateName } from "./states.ts";
import { whyNotTakeable, whySecret } from "./takeable.ts";
import { tightenModes } from "./tighten_modes.ts";

export interface UnpackOptions {
  readonly scope?: Scope;
  readonly allowSecrets?: boolean;
  /** Says which paths to leave as they are, with no question and no warning. */
  readonly leaves?: (path: ManagedEntry) => boolean;
}

export async function planUnpack(
  draft: Draft,
  wanted: Wanted,
  options: UnpackOptions = {},
): Promise<ManagedPath[]> {
  const { scope = EVERYTHING, allowSecrets = false, leaves } = options;
  for (const notice of wanted.notices) draft.notice(notice);
  // Stale links go first: one of them may stand where a folder is now needed.
  const paths = await removeStale(draft, wanted, scope);
  for (const path of planRemovals(draft, wanted, scope)) paths.push(path);
  for (const path of tightenModes(draft, wanted, scope)) paths.push(path);

  const repoEditor = new RepoEditor(draft);
  const locationOf = locationFinder(draft);
  const rivalOf = rivalFinder(draft, paths);
  for (const entry of wanted.entries) {
    const { target } = entry;
    if (!scope.includes(target)) continue;
    if (entry.form.kind === "unavailable" && !entry.external) detachFromOldSource(draft, entry);
    const location = locationOf(target);
    const { realPath } = location;
    const state = allowingForRival(classify(draft, entry, location), rivalOf(target, realPath));
    const path = { target, realPath, state, entry, heldSecret: holdsSecret(draft.record.get(target)) };
    paths.push(path);

    const choice = leaves?.(path) ? "keep" : decide(draft, path, allowSecrets);
    const actionsBefore = draft.visibleActions;
    if (choice === "take") await takeMine(draft, repoEditor, path, allowSecrets);
    else if (choice === "replace") bringInLine(draft, path, wanted);
    else if (choice === "keep") leaveInPlace(draft, path);
    if (entry.package !== undefined && draft.visibleActions > actionsBefore) {
      wanted.hooksOf(entry).forEach((hook) => draft.hook(hook));
    }
  }
  repoEditor.finish();
  for (const folder of wanted.folders.filter(scope.includes)) {
    const { realPath, obstacle } = locationOf(folder);
    if (obstacle || draft.node(realPath).kind !== "absent" || repoHolding(draft.context, realPath)) continue;
    paths.push({ target: folder, realPath, state: { kind: "missing" } });
    makeFolders(draft, realPath, { modes: wanted.privateModes, record: true });
  }
  return paths;
}

/** `reason` names an earlier target that needs the same real path, if there is one. */
function allowingForRival(state: State, reason: string | undefined): State {
  if (reason === undefined || stateName(state) === "ok") return state;
  return { kind: "blocked", reason, obstacle: obstacleOf(state) };
}

function decide(draft: Draft, path: ManagedEntry, allowSecrets: boolean): Choice {
  const { entry, state } = path;
  switch (state.kind) {
    case "in place":
    case "wrong mode":
    case "missing":
    case "outdated":
    case "stale":
    case "link replaced, same bytes":
    case "foreign, same bytes":
      return "replace";
    case "link replaced":
    case "copy edited":
    case "both changed":
    case "foreign":
    case "obstacle": {
      const { reason } = state;
      // The whole question takes a search of the file for secrets, which is spared where the answer is known.
      if (draft.answers(bareConflictAt(path, { reason, choices: ["replace"] })) === "replace") {
        return "replace";
      }
      const choices: Choice[] = canBeTakenIn(draft, path, allowSecrets)
        ? ["replace", "take", "skip"]
        : ["replace", "skip"];
      return draft.ask(conflictAt(draft, path, { reason, choices }));
    }
    case "blocked": {
      if (entry.form.kind === "unavailable") return leaveUnavailable(draft, entry.target, entry.form);
      const hint = state.hint ??
        "move away what is in the way, such as a link to a folder of the repo, or exclude the path";
      return draft.ask(conflictAt(draft, path, { reason: state.reason, choices: [], hint }));
    }
    case "unavailable, present":
    case "unavailable, missing":
      return leaveUnavailable(draft, entry.target, entry.form as UnavailableForm);
  }
}

function canBeTakenIn(draft: Draft, path: ManagedEntry, allowSecrets: boolean): boolean {
  const { entry, realPath } = path;
  if (homeContent(draft, path) === undefined || draft.node(entry.source).kind !== "file") return false;
  // Taking an edit through a template may change what other entries want, which only `ingest` plans for.
  return !isRendered(entry) && !whyNotTakeable(entry) && (allowSecrets || !whySecret(draft, entry, realPath));
}

/** What the repo has changed meanwhile stays, where it does not clash. */
async function takeMine(
  draft: Draft,
  repoEditor: RepoEditor,
  path: ManagedEntry,
  allowSecrets: boolean,
): Promise<void> {
  const { mergeEdit, storeEdit } = await import("./take_edit.ts");
  const merged = mergeEdit(draft, path);
  if (merged === undefined) return await repoEditor.takeIn(path.entry, path.realPath, { link: true });
  const refusal = await storeEdit(draft, path, merged.mine, { link: true, allowSecrets });
  if (refusal) draft.notice({ ...refusal, message: `left out ${path.target}: ${refusal.message}` });
}

function leaveUnavailable(draft: Draft, target: Path, form: UnavailableForm): Choice {
  if (form.failed) {
    const { message: reason, hint, mayWorkLater } = form;
    draft.ask({ kind: "unreadable", path: target, reason, choices: [], hint, mayWorkLater });
  } else draft.notice(form);
  return "keep";
}

/** Makes the path what its entry asks for. Whatever it held of its own goes to the backup. */
function bringInLine(draft: Draft, { entry, realPath, state }: ManagedEntry, wanted: Wanted): void {
  const { target: path, form, source } = entry;
  const isPlaced = state.kind === "in place" || state.kind === "wrong mode";
  // A real file gets its mode as it is written.
  const wrong = isPlaced || form.kind !== "file" ? wrongMode(draft, entry, realPath) : undefined;
  if (wrong) {
    draft.act({ verb: "chmod", path: wrong.path, note: octal(wrong.mode) });
    draft.chmod(wrong.path, wrong.mode);
  }
  if (isPlaced) return adopt(draft, entry, realPath);

  if (state.kind === "obstacle") {
    draft.act({ verb: "remove", path: state.obstacle, note: "backed up; a folder is needed there" });
    draft.remove(state.obstacle);
  }
  makeFolders(draft, parent(realPath), { modes: wanted.privateModes, record: true });
  const to = form.kind === "link" ? form.to : entry.external?.address ?? source;
  if (state.kind === "missing" || state.kind === "obstacle") {
    draft.act({ verb: verbsOf(entry).place, path, to });
  } else if (state.kind === "outdated") draft.act({ verb: verbsOf(entry).mend, path, to });
  else if (partOf(entry)) draft.act({ verb: "merge", path, to, note: "your edit is backed up" });
  else draft.act({ verb: "replace", path, to, note: `backed up${modeChange(draft, entry, realPath)}` });
  placeEntry(draft, entry, realPath);
}

function recordInPlace(draft: Draft, entry: Entry, realPath: Path): Recorded | undefined {
  // Behind a linked folder there is no link of ours, only the repo's own file.
  if (realPath === entry.source) return undefined;
  if (!isOnce(entry)) return recordFor(draft, entry, realPath);
  // Only a first version that we placed may be taken away again, and only while it has those bytes.
  const earlier = draft.record.get(entry.target);
  const { repo, source } = entry;
  return earlier?.kind === "file" ? { ...earlier, repo, source, lines: undefined, once: true } : undefined;
}

function adopt(draft: Draft, entry: Entry, realPath: Path): void {
  const recorded = recordInPlace(draft, entry, realPath);
  if (sameRecorded(draft.record.get(entry.target), recorded)) return;
  draft.act({ verb: recorded ? "adopt" : "forget", path: entry.target, quiet: true });
  draft.remember(entry.target, recorded);
}
