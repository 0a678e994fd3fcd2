/** `ingest` and `setup -t`: from the home into the repo. */
import { isOnce, isRendered, type Notice, partOf, usesVault } from "../source/entry.ts";
import { sameBytes } from "../system/bytes.ts";
import { tryFollow } from "../system/disk.ts";
import { Failure } from "../system/errors.ts";
import { LIMITS, MIB } from "../system/limits.ts";
import { absolute, baseName, isWithin, parent, type Path } from "../system/path.ts";
import type { Merged } from "../system/three_way.ts";
import { shellQuote } from "../system/words.ts";
import { classify } from "./classify.ts";
import type { Draft } from "./draft.ts";
import { placeEntry, sameRequest } from "./forms.ts";
import { type IngestRequest, IngestSelection, type Item } from "./ingest_selection.ts";
import type { Choice } from "./plan.ts";
import { RepoEditor } from "./repo_editor.ts";
import { conflictAt } from "./conflict.ts";
import { type ManagedEntry, wasChangedInHome } from "./states.ts";

interface Ingesting {
  readonly draft: Draft;
  readonly request: IngestRequest;
  readonly found: IngestSelection;
  readonly repoEditor: RepoEditor;
  readonly link: boolean;
}

export async function planIngest(draft: Draft, request: IngestRequest): Promise<void> {
  const ingesting = {
    draft,
    request,
    found: new IngestSelection(draft, request),
    repoEditor: new RepoEditor(draft),
    link: request.link,
  };
  for (const file of ingesting.found.files.values()) await takeFile(ingesting, file);
  for (const link of ingesting.found.links.values()) await takeLink(ingesting, link);
  ingesting.repoEditor.finish();
}

async function takeFile(ingesting: Ingesting, { target, realPath }: Item): Promise<void> {
  const { draft, request, found, repoEditor, link } = ingesting;
  const entry = found.entryFor(target);
  const node = draft.node(realPath);
  if (node.kind === "file" && node.size > LIMITS.ingestBytes) {
    const reason = `it is ${Math.ceil(node.size / MIB)} MiB, and git keeps every version for good`;
    if (draft.ask({ kind: "large", path: target, reason, choices: ["take"] }) === "keep") return;
  }
  if (baseName(target) === ".gitattributes" && !found.entries.has(target)) {
    draft.notice({
      message: `git will apply ${entry.source} to the repo itself, which may change its files' line ends`,
    });
  }
  if (!found.entries.has(target)) return await repoEditor.takeIn(entry, realPath, { link });

  // An earlier file's edit may have changed an include or a var that this one uses.
  const current = isRendered(entry) ? await request.entryNow(target) : entry;
  if (current === undefined || (isOnce(current) && !wasNamed(request, target))) return;
  const path = { target, realPath, entry: current, state: classify(draft, current, { realPath }) };
  await takeTracked(ingesting, path, { followsOtherEdit: !sameRequest(entry, current) });
}

async function takeTracked(
  ingesting: Ingesting,
  path: ManagedEntry,
  { followsOtherEdit }: { followsOtherEdit: boolean },
): Promise<void> {
  const { draft, repoEditor, link } = ingesting;
  const { target, realPath, entry, state } = path;
  const hasEdit = wasChangedInHome(state) || (isOnce(entry) && state.kind === "in place");
  if (state.kind === "both changed" && usesVault(entry)) {
    return refuse(ingesting, target, {
      message: "it may hold an older value from a password manager, which must stay out of the repo",
      hint: "dotfiler diff shows your edit, and dotfiler edit PATH opens the template",
    });
  }
  const node = draft.node(realPath);
  if (
    hasEdit && entry.form.kind === "file" && entry.form.cannotBeEmpty && node.kind === "file" &&
    node.size === 0
  ) {
    return refuse(ingesting, target, {
      message: "it is empty, and an empty source of that name would remove it on every machine",
      hint: `to keep it as an empty file, run: dotfiler ingest ${shellQuote(target)}`,
    });
  }
  const merged = hasEdit ? (await import("./take_edit.ts")).mergeEdit(draft, path) : undefined;
  if (merged && followsOtherEdit && !sameBytes(merged.mine, merged.theirs)) {
    return refuse(ingesting, target, {
      message: "an edit to another file changes the same var or include in another way",
      hint: `take that one first; dotfiler ingest ${shellQuote(target)} then asks which to keep`,
    });
  }
  if (merged) return await takeMerged(ingesting, path, merged);
  if (state.kind === "foreign" && isRendered(entry)) {
    return refuse(ingesting, target, {
      message: "it is made from a template, which a file that dotfiler did not place must not overwrite",
      hint: `dotfiler diff shows how they differ; change ${entry.source} to match`,
    });
  }
  if (state.kind === "in place" && (partOf(entry) || isRendered(entry))) return;

  const choice = decide(draft, path, link);
  if (choice === "take") await repoEditor.takeIn(entry, realPath, { link });
  else if (choice === "replace" && link) {
    draft.act({ verb: "replace", path: target, to: entry.source, note: "backed up" });
    placeEntry(draft, entry, realPath);
  }
}

function wasNamed({ paths, onlyChanged }: IngestRequest, target: Path): boolean {
  return !onlyChanged && paths.includes(target);
}

/** A path that was named stops the run. Any other is passed over. */
function refuse({ draft, request }: Ingesting, target: Path, { message, hint }: Notice): void {
  if (wasNamed(request, target)) {
    throw new Failure(`cannot take in ${target}: ${message}`, hint!);
  }
  draft.notice({ message: `left out ${target}: ${message}`, hint });
}

async function takeMerged(ingesting: Ingesting, path: ManagedEntry, merged: Merged): Promise<void> {
  const { draft, request, link } = ingesting;
  const { storeEdit } = await import("./take_edit.ts");
  const choice = sameBytes(merged.mine, merged.theirs) ? "take" : draft.ask({
    kind: "clash",
    path: path.target,
    reason: path.state.reason!,
    choices: link ? ["take", "replace"] : ["take"],
    mine: { bytes: merged.mine },
    theirs: { bytes: merged.theirs },
  });
  if (choice === "keep") return;
  const bytes = choice === "take" ? merged.mine : merged.theirs;
  const isOptional = !wasNamed(request, path.target);
  const refusal = await storeEdit(draft, path, bytes, {
    link,
    allowSecrets: request.allowSecrets,
    isOptional,
  });
  if (refusal) refuse(ingesting, path.target, refusal);
}

/** For a file that is tracked already, so that taking it overwrites its source. */
function decide(draft: Draft, path: ManagedEntry, link: boolean): Choice {
  const { target, realPath, entry, state } = path;
  const ask = (reason: string): Choice =>
    draft.ask(conflictAt(draft, path, {
      reason,
      choices: link ? ["take", "replace"] : ["take"],
      hint: "see the difference with dotfiler diff; -y takes yours into the repo",
    }));
  switch (state.kind) {
    case "link replaced":
    case "copy edited":
    case "in place":
    case "wrong mode":
      return "take";
    case "link replaced, same bytes":
    case "foreign, same bytes": {
      const [source, file] = [draft.node(entry.source), draft.node(realPath)];
      const hasSameMode = "mode" in source && "mode" in file && source.mode === file.mode;
      return hasSameMode ? "replace" : "take";
    }
    case "both changed":
      return ask(state.reason);
    case "foreign":
      return ask("the repo already has a different file for it");
    case "outdated":
      draft.notice({
        message: `left out ${target}: the repo's is newer, and yours has no edit`,
        hint: "run: dotfiler setup -u",
      });
      return "keep";
    case "blocked":
      throw new Failure(`cannot take in ${target}: ${state.reason}`, state.hint ?? "move it away yourself");
    // Only a file that is there, and whose entry can be read, is selected.
    case "missing":
    case "stale":
    case "obstacle":
    case "unavailable, present":
    case "unavailable, missing":
      return "keep";
  }
}

/** A link goes in only if it means the same there: it is relative, and the repo has what it points to. */
async function takeLink({ draft, found, repoEditor, link }: Ingesting, item: Item): Promise<void> {
  const entry = found.entryFor(item.target);
  const node = draft.node(item.realPath);
  const inRepo = node.kind === "link" && !node.to.startsWith("/")
    ? absolute(parent(entry.source), node.to)
    : undefined;
  const reads = tryFollow(draft, item.realPath);
  const carried = inRepo && reads && entry.form.kind === "link" && isWithin(entry.repo, inRepo) &&
    [inRepo, reads].every((path) => draft.node(path).kind === "file") &&
    draft.digest(inRepo) === draft.digest(reads);
  if (carried && !found.entries.has(item.target)) {
    return await repoEditor.takeIn(entry, item.realPath, { link });
  }
  draft.notice({ message: `left out ${found.ownLink(item).message}` });
}
