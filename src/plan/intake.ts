/** Changes to a repo's own files, with what goes with them: git's index and the noted modes. */
import type { Entry } from "../source/entry.ts";
import { editPermissions, isPrivate, permissionsFile, withExecutableBit } from "../source/permissions.ts";
import { nodeBehind } from "../system/disk.ts";
import { Failure } from "../system/errors.ts";
import { ancestors, below, child, parent, type Path } from "../system/path.ts";
import type { Draft } from "./draft.ts";
import { makeFolders, removeEmptyFolders, writeThrough } from "./folders.ts";
import { placeEntry } from "./forms.ts";

export class Intake {
  readonly #modes = new Map<Path, Map<string, number | undefined>>();
  readonly #vacated: { repo: Path; folder: Path }[] = [];

  constructor(private readonly draft: Draft) {}

  /** Makes what is at `place` the entry's source. With `link`, the entry then takes its place. */
  take(entry: Entry, place: Path, { link }: { link: boolean }): void {
    const { draft } = this;
    const { repo, source, target } = entry;
    if (draft.node(source).kind === "folder") {
      throw new Failure(`cannot take ${target} in: ${source} is a folder`, "move one of the two away first");
    }
    this.#makeFolders(entry);
    draft.act({ verb: link ? "ingest" : "track", path: target, to: source });
    const node = draft.node(place);
    if (node.kind === "link") draft.put(source, node);
    else if (node.kind === "file") {
      // An app that saves by rename forgets the mode; the note does not.
      const noted = isPrivate(node.mode) ? undefined : entry.mode;
      const mode = noted === undefined ? node.mode & 0o777 : withExecutableBit(noted, node.mode);
      draft.copy(place, source, mode);
      if (isPrivate(mode)) this.#note(repo, source, mode);
    }
    if (link) placeEntry(draft, entry, place);
    this.#stage(repo, source);
  }

  /** Removes an entry's source from its repo, as part of the current action. */
  drop({ repo, source }: Entry): void {
    this.draft.remove(source);
    this.#note(repo, source, undefined);
    this.#stage(repo, source);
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
      this.#stage(repo, permissionsFile(repo));
    }
  }

  /** A file in a private folder is only as private as that folder, so the repo's new one is made alike. */
  #makeFolders({ repo, source, target }: Entry): void {
    const modes = new Map<Path, number>();
    let twin = target;
    for (const folder of ancestors(source, repo)) {
      const { kind } = this.draft.node(folder);
      if (kind !== "folder" && kind !== "absent") {
        throw new Failure(`cannot take ${target} in: ${folder} is not a folder`, "untrack that path first");
      }
      twin = parent(twin);
      if (kind === "folder" || twin === this.draft.ground.home) continue;
      const node = nodeBehind(this.draft, twin);
      if (node.kind !== "folder" || !isPrivate(node.mode)) continue;
      modes.set(folder, node.mode & 0o777);
      this.#note(repo, folder, node.mode & 0o777);
    }
    makeFolders(this.draft, parent(source), { modes });
  }

  #note(repo: Path, path: Path, mode: number | undefined): void {
    this.#modes.set(repo, (this.#modes.get(repo) ?? new Map()).set(below(repo, path), mode));
  }

  /** A file inside a submodule belongs in that submodule's index. */
  #stage(repo: Path, file: Path): void {
    const isCheckout = (folder: Path): boolean => this.draft.node(child(folder, ".git")).kind !== "absent";
    const checkout = [...ancestors(file, repo), repo].find(isCheckout);
    if (checkout !== undefined) return this.draft.stage(checkout, file);
    this.draft.notice({
      message: `${repo} is not a git repo, so nothing was staged`,
      hint: "run: dotfiler init",
    });
  }
}
