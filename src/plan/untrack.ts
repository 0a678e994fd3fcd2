/** `setup -x`: out of the repo, leaving the real file in the home. */
import { type Entry, isBareLink, type Wanted } from "../source/entry.ts";
import { isManifestLink } from "../source/layout.ts";
import { nodeBehind } from "../system/disk.ts";
import { Failure } from "../system/errors.ts";
import { parent } from "../system/path.ts";
import { classify } from "./classify.ts";
import type { Draft } from "./draft.ts";
import { makeFolders } from "./folders.ts";
import { placeEntry } from "./forms.ts";
import { locationOf, repoHolding } from "./location.ts";
import { placeRealCopy } from "./real_copy.ts";
import { RepoEditor } from "./repo_editor.ts";
import { isOk, type ManagedEntry, obstacleOf } from "./states.ts";

export function planUntrack(draft: Draft, entries: readonly Entry[], wanted: Wanted): void {
  const repoEditor = new RepoEditor(draft);
  const resolves = ({ source }: Entry): boolean => nodeBehind(draft, source).kind !== "absent";
  const aliases = wanted.entries.filter((entry) =>
    draft.node(entry.source).kind === "link" && resolves(entry)
  );
  // All are classified first: a link in the repo may lead to a file that is about to go.
  const paths = entries.map((entry): ManagedEntry => {
    const location = locationOf(draft, entry.target);
    return {
      target: entry.target,
      realPath: location.realPath,
      entry,
      state: classify(draft, entry, location),
    };
  });
  for (const path of paths) {
    refuseIfImpossible(draft, path);
    leaveRealFile(draft, path, wanted);
    draft.remember(path.target, undefined);
    repoEditor.drop(path.entry);
  }
  repoEditor.finish();
  const broken = aliases.find((entry) => draft.node(entry.source).kind === "link" && !resolves(entry));
  if (broken) {
    throw new Failure(
      `${broken.source} is a link to a file that would leave the repo`,
      `untrack ${broken.target} with it`,
    );
  }
}

function refuseIfImpossible(draft: Draft, path: ManagedEntry): void {
  const { target, realPath, entry, state } = path;
  if (entry.external) {
    throw new Failure(
      `${target} comes from the external ${entry.external.name}`,
      `take that out of ${entry.source}; or, for this machine alone, use dotfiler skip`,
    );
  }
  if (isManifestLink(entry)) {
    throw new Failure(`${target} is one of the manifest's links`, `take it out of ${entry.source}`);
  }
  if (state.kind === "unavailable, missing" && entry.form.kind === "unavailable") {
    throw new Failure(entry.form.message, entry.form.hint!);
  }
  if (repoHolding(draft.context, realPath)) {
    throw new Failure(
      `cannot untrack ${target}: a linked folder makes it the repo's own file, ${realPath}`,
      "replace that folder link with a real folder, run dotfiler setup -u, then untrack it",
    );
  }
  if (obstacleOf(state)) {
    throw new Failure(`cannot untrack ${target}: ${state.reason}`, "move that away first");
  }
  if (draft.node(realPath).kind === "folder" && !isOk(path)) {
    throw new Failure(
      `cannot untrack ${target}: ${state.reason}`,
      "settle that first with: dotfiler setup -u",
    );
  }
}

/** Starts the action, and sees to it that the home has a file that will outlive its source. */
function leaveRealFile(draft: Draft, { target, realPath, entry, state }: ManagedEntry, wanted: Wanted): void {
  makeFolders(draft, parent(realPath), { modes: wanted.privateModes });
  const needsCopy = entry.form.kind === "link" && !isBareLink(entry);
  const note = `${entry.source} goes to the backup`;
  switch (state.kind) {
    case "link replaced":
    case "link replaced, same bytes":
    case "copy edited":
    case "both changed":
    case "foreign":
    case "foreign, same bytes":
    case "obstacle":
    case "blocked":
      return draft.act({ verb: "untrack", path: target, note: `yours stays; ${note}` });
    case "in place":
    case "wrong mode":
    case "stale":
    case "unavailable, present":
    case "unavailable, missing":
      draft.act({ verb: "untrack", path: target, note });
      if (needsCopy) placeRealCopy(draft, entry.source, realPath);
      return;
    case "missing":
    case "outdated":
      draft.act({ verb: "untrack", path: target, note });
      if (needsCopy) placeRealCopy(draft, entry.source, realPath);
      else placeEntry(draft, entry, realPath);
      return;
    default:
      return state satisfies never;
  }
}
