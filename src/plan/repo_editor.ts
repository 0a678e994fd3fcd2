/** Changes to a repo's own files, with what goes with them: git's index and the noted modes. */
import { type Entry, isEncrypted } from "../source/entry.ts";
import { editPermissions, isPrivate, permissionsFile, withExecutableBit } from "../source/permissions.ts";
import { wholeContent } from "../system/bytes.ts";
import { nodeBehind } from "../system/disk.ts";
import { Failure } from "../system/errors.ts";
import { ancestors, below, child, isWithin, parent, type Path } from "../system/path.ts";
import type { Draft } from "./draft.ts";
import { makeFolders, removeEmptyFolders, writeThrough } from "./folders.ts";
import { placeEntry, recordFor } from "./forms.ts";
import { forbiddenBits } from "./guarded.ts";
import { tightenGuarded } from "./tighten_modes.ts";

export class RepoEditor {
  readonly #modes = new Map<Path, Map<string, number | undefined>>();
  readonly #vacated: { repo: Path; folder: Path }[] = [];

  constructor(private readonly draft: Draft) {}

  /** Makes what is at `realPath` the entry's source. With `link`, the entry then takes its place. */
  async takeIn(entry: Entry, realPath: Path, { link }: { link: boolean }): Promise<void> {
    const { draft } = this;
    const { repo, source, target, form } = entry;
    if (draft.node(source).kind === "folder") {
      throw new Failure(`cannot take ${target} in: ${source} is a folder`, "move one of the two away first");
    }
    this.#makeFolders(entry);
    draft.act({ verb: link ? "ingest" : "track", path: target, to: source });
    const node = draft.node(realPath);
    if (node.kind === "link") draft.put(source, node);
    else if (node.kind === "file") await this.#store(entry, realPath, node.mode & 0o777);
    // A real file is in its place already.
    if (form.kind === "file") draft.remember(target, recordFor(draft, entry, realPath));
    else if (link) placeEntry(draft, entry, realPath);
    stageInRepo(draft, repo, source);
    tightenGuarded(draft, entry);
  }

  async #store(entry: Entry, realPath: Path, actual: number): Promise<void> {
    const { draft } = this;
    const { repo, source, form } = entry;
    const mine = draft.content(realPath);
    const stored = form.kind === "file" ? await form.store!(mine) : mine;
    const mode = modeInRepo(entry, actual) & ~forbiddenBits(entry.target);
    if (stored === mine) draft.copy(realPath, source, mode);
    else draft.write(source, wholeContent(stored), mode);
    if (isEncrypted(entry)) draft.chmod(realPath, entry.manifestMode ?? withExecutableBit(0o600, actual));
    else if (isPrivate(mode) && !nameGivesMode(entry)) this.#note(repo, source, mode);
  }

  /** Removes an entry's source from its repo, as part of the current action. */
  drop({ repo, source }: Pick<Entry, "repo" | "source">): void {
    const { draft } = this;
    if (draft.node(source).kind === "folder") {
      for (const { name } of draft.list(source)) this.drop({ repo, source: child(source, name) });
    } else stageInRepo(draft, repo, source);
    draft.remove(source);
    this.#note(repo, source, undefined);
    for (const folder of ancestors(source, repo)) this.#vacated.push({ repo, folder });
  }

  finish(): void {
    const { draft } = this;
    removeEmptyFolders(draft, this.#vacated.map(({ folder }) => folder));
    for (const { repo, folder } of this.#vacated) {
      if (draft.node(folder).kind === "absent") this.#note(repo, folder, undefined);
    }
    for (const [repo, modes] of this.#modes) {
      const bytes = editPermissions(draft, repo, modes);
      if (bytes === undefined) continue;
      writeThrough(draft, permissionsFile(repo), bytes, "private modes");
      stageInRepo(draft, repo, permissionsFile(repo));
    }
  }

  /** A file in a private folder is only as private as that folder, so the repo's new one is made alike. */
  #makeFolders(entry: Entry): void {
    const { repo, source, target } = entry;
    const modes = new Map<Path, number>();
    let twin = target;
    for (const folder of ancestors(source, repo)) {
      const { kind } = this.draft.node(folder);
      if (kind !== "folder" && kind !== "absent") {
        throw new Failure(`cannot take ${target} in: ${folder} is not a folder`, "untrack that path first");
      }
      twin = parent(twin);
      if (kind === "folder" || !isWithin(this.draft.context.home, parent(twin))) continue;
      const node = nodeBehind(this.draft, twin);
      if (node.kind !== "folder" || !isPrivate(node.mode)) continue;
      modes.set(folder, node.mode & 0o777);
      if (!nameGivesMode(entry)) this.#note(repo, folder, node.mode & 0o777);
    }
    makeFolders(this.draft, parent(source), { modes });
  }

  #note(repo: Path, path: Path, mode: number | undefined): void {
    this.#modes.set(repo, (this.#modes.get(repo) ?? new Map()).set(below(repo, path), mode));
  }
}

/** If so, no mode needs to be noted for it or its folders. */
function nameGivesMode({ form }: Entry): boolean {
  return form.kind === "file" && form.isExecutable !== undefined;
}

/** The mode of a source that is taken from a file with the mode `actual`. */
function modeInRepo(entry: Entry, actual: number): number {
  if (isEncrypted(entry)) return withExecutableBit(0o644, actual);
  // An app that saves by rename forgets the mode; the note does not.
  if (entry.notedMode !== undefined && !isPrivate(actual)) return withExecutableBit(entry.notedMode, actual);
  return actual;
}

/** A file inside a submodule belongs in that submodule's index. */
export function stageInRepo(draft: Draft, repo: Path, file: Path): void {
  const checkout = [...ancestors(file, repo), repo].find((folder) =>
    draft.node(child(folder, ".git")).kind !== "absent"
  );
  if (checkout !== undefined) return draft.stage(checkout, file);
  draft.notice({ message: `${repo} is not a git repo, so nothing was staged`, hint: "run: dotfiler init" });
}
