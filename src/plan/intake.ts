/** Changes to a repo's own files, with what goes with them: git's index and the noted modes. */
import { type Entry, isBareLink, isSealed, type Notice } from "../source/entry.ts";
import { editPermissions, isPrivate, permissionsFile, withExecutableBit } from "../source/permissions.ts";
import { findSecret } from "../source/secret_guard.ts";
import { nodeBehind } from "../system/disk.ts";
import { Failure } from "../system/errors.ts";
import { ancestors, below, child, isWithin, parent, type Path } from "../system/path.ts";
import type { Draft } from "./draft.ts";
import { makeFolders, removeEmptyFolders, writeThrough } from "./folders.ts";
import { asPlaced, placeEntry } from "./forms.ts";

export class Intake {
  readonly #modes = new Map<Path, Map<string, number | undefined>>();
  readonly #vacated: { repo: Path; folder: Path }[] = [];

  constructor(private readonly draft: Draft) {}

  /** Makes what is at `place` the entry's source. With `link`, the entry then takes its place. */
  async take(entry: Entry, place: Path, { link }: { link: boolean }): Promise<void> {
    const { draft } = this;
    const { repo, source, target, form } = entry;
    if (draft.node(source).kind === "folder") {
      throw new Failure(`cannot take ${target} in: ${source} is a folder`, "move one of the two away first");
    }
    this.#makeFolders(entry);
    draft.act({ verb: link ? "ingest" : "track", path: target, to: source });
    const node = draft.node(place);
    if (node.kind === "link") draft.put(source, node);
    else if (node.kind === "file") await this.#store(entry, place, node.mode & 0o777);
    // A real file is in its place already.
    if (form.kind === "file") draft.remember(target, asPlaced(draft, entry, place));
    else if (link) placeEntry(draft, entry, place);
    stageInRepo(draft, repo, source);
  }

  async #store(entry: Entry, place: Path, actual: number): Promise<void> {
    const { draft } = this;
    const { repo, source, form } = entry;
    const stored = form.kind === "file" ? await form.store!(draft.content(place)) : undefined;
    // An app that saves by rename forgets the mode; the note does not.
    const noted = isPrivate(actual) ? undefined : entry.mode;
    const mode = isSealed(entry)
      ? withExecutableBit(0o644, actual)
      : noted === undefined
      ? actual
      : withExecutableBit(noted, actual);
    if (stored && "bytes" in stored && form.kind === "file" && form.origin !== "copy") {
      draft.write(source, stored.bytes, mode);
    } else draft.copy(place, source, mode);
    if (isSealed(entry)) draft.chmod(place, entry.perm ?? withExecutableBit(0o600, actual));
    else if (isPrivate(mode)) this.#note(repo, source, mode);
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
  #makeFolders({ repo, source, target }: Entry): void {
    const modes = new Map<Path, number>();
    let twin = target;
    for (const folder of ancestors(source, repo)) {
      const { kind } = this.draft.node(folder);
      if (kind !== "folder" && kind !== "absent") {
        throw new Failure(`cannot take ${target} in: ${folder} is not a folder`, "untrack that path first");
      }
      twin = parent(twin);
      if (kind === "folder" || !isWithin(this.draft.ground.home, parent(twin))) continue;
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
}

/** A file inside a submodule belongs in that submodule's index. */
export function stageInRepo(draft: Draft, repo: Path, file: Path): void {
  const checkout = [...ancestors(file, repo), repo].find((folder) =>
    draft.node(child(folder, ".git")).kind !== "absent"
  );
  if (checkout !== undefined) draft.stage(checkout, file);
  else {draft.notice({
      message: `${repo} is not a git repo, so nothing was staged`,
      hint: "run: dotfiler init",
    });}
}

/** Why the home's bytes cannot become the entry's source, if they cannot. */
export function whyNotTakeable(entry: Entry): Notice | undefined {
  const { form, source } = entry;
  if (form.kind === "unavailable") return form;
  if (isBareLink(entry)) return { message: "it is one of the manifest's links", hint: `edit ${source}` };
  if (form.kind !== "file" || form.store) return undefined;
  return form.origin === "template"
    ? {
      message: "it is made from a template, which its output must not overwrite",
      hint: `dotfiler diff shows your edit; make it in ${source}`,
    }
    : {
      message: "there is no way to encode it",
      hint: "give its package an encode command, or change the source by hand",
    };
}

/** Why the home's file must not become the entry's source in plain text, if it must not. */
export function whySecret(draft: Draft, entry: Entry, place: Path): string | undefined {
  if (isSealed(entry)) return undefined;
  const placed = draft.record.get(entry.target);
  return placed?.kind === "file" && placed.secret
    ? "dotfiler decrypted it"
    : findSecret(entry.target, draft.content(place));
}
