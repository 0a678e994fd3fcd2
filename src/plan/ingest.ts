/** `ingest` and `setup -t`: from the home into the repo. */
import { tryFollow } from "../system/disk.ts";
import { Failure } from "../system/errors.ts";
import { LIMITS, MIB } from "../system/limits.ts";
import { absolute, baseName, isWithin, parent } from "../system/path.ts";
import { classify } from "./classify.ts";
import type { Draft } from "./draft.ts";
import { placeEntry } from "./forms.ts";
import { type IngestRequest, IngestSelection, type Item } from "./ingest_selection.ts";
import type { Choice } from "./plan.ts";
import { RepoEditor } from "./repo_editor.ts";
import { conflictAt, type ManagedEntry } from "./states.ts";

interface Ingesting {
  readonly draft: Draft;
  readonly found: IngestSelection;
  readonly repoEditor: RepoEditor;
  readonly link: boolean;
}

export async function planIngest(draft: Draft, request: IngestRequest): Promise<void> {
  const ingesting = {
    draft,
    found: new IngestSelection(draft, request),
    repoEditor: new RepoEditor(draft),
    link: request.link,
  };
  for (const file of ingesting.found.files.values()) await takeFile(ingesting, file);
  for (const link of ingesting.found.links.values()) await takeLink(ingesting, link);
  ingesting.repoEditor.finish();
}

async function takeFile(
  { draft, found, repoEditor, link }: Ingesting,
  { target, realPath }: Item,
): Promise<void> {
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

  const path = { target, realPath, entry, state: classify(draft, entry, { realPath }) };
  const choice = decide(draft, path, link);
  if (choice === "take") await repoEditor.takeIn(entry, realPath, { link });
  else if (choice === "replace" && link) {
    draft.act({ verb: "replace", path: target, to: entry.source, note: "backed up" });
    placeEntry(draft, entry, realPath);
  }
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
      throw new Failure(`cannot take in ${target}: ${state.reason}`, "move it away yourself");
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
