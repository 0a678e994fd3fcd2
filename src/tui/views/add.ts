/** Browsing the home for files to track. */
import type { Context } from "../../manage/context.ts";
import { readOnlyDraft } from "../../manage/drafts.ts";
import { ingest, type IngestOptions } from "../../manage/ingest.ts";
import { wantedIn } from "../../manage/read_repos.ts";
import { type Scope, scopeOf } from "../../plan/scope.ts";
import { describeNode, follow, nodeBehind } from "../../system/disk.ts";
import { abbreviate, baseName, child, parent, type Path, ROOT } from "../../system/path.ts";
import { RealDisk } from "../../system/real_disk.ts";
import type { Span } from "../../system/style.ts";
import { List, type Row } from "../list.ts";
import {
  type Binding,
  factsPane,
  type Pane,
  type Request,
  selecting,
  selectionMark,
  type View,
} from "../view.ts";
import { fileFacts, filePane } from "./file_pane.ts";

interface PathRow extends Row {
  readonly path: Path;
  readonly isFolder: boolean;
}

export class AddView implements View<PathRow> {
  readonly name = "Add";
  readonly list = new List<PathRow>();
  readonly empty = ["This folder is empty.", "", "Press h to go up."];
  #home = ROOT;
  #folder?: Path;
  #tracked: Scope = scopeOf([]);
  #repos: readonly Path[] = [];

  readonly bindings: readonly Binding[] = [
    ...selecting(this.list),
    { keys: ["i", "I", "a"], hint: ["i", "track"], act: (context) => this.#track(context) },
    { keys: ["s"], act: (context) => this.#track(context, { encrypt: true }) },
    { keys: ["enter"], act: () => this.#enter() },
    {
      keys: ["l", "right"],
      hint: ["l/h", "in/out"],
      act: () => void (this.list.current?.isFolder && this.#open(this.list.current.path)),
    },
    {
      keys: ["h", "left", "backspace"],
      act: () => void (this.#folder !== this.#home && this.#open(parent(this.#folder!), this.#folder)),
    },
  ];

  /** Opens a folder, or selects a file. */
  #enter(): undefined {
    const row = this.list.current;
    if (row?.isFolder) this.#open(row.path);
    else if (row) this.list.toggle([row.id]);
  }

  /** The selection is kept from folder to folder. */
  #track(context: Context, options?: IngestOptions): Request | string {
    const ids = this.list.selected.size > 0 ? [...this.list.selected] : this.list.chosen.map(({ id }) => id);
    return ids.length === 0 ? "There is no file here." : {
      command: "gui: track",
      planner: ingest(context, ids.map((id) => context.home + id.slice(1)), options),
    };
  }

  title(): string {
    return abbreviate(this.#home, this.#folder ?? this.#home);
  }

  async load(context: Context): Promise<void> {
    this.#tracked = scopeOf(
      (await wantedIn(context, readOnlyDraft(context))).entries.map(({ target }) => target),
    );
    [this.#home, this.#repos] = [context.home, context.repos];
    const stands = this.#folder && nodeBehind(new RealDisk(), this.#folder).kind === "folder";
    this.#open(stands ? this.#folder! : context.home, this.list.current?.path);
  }

  #label(path: Path): Span {
    if (this.#repos.includes(path)) return ["cyan", "  the repo"];
    return this.#tracked.includes(path)
      ? ["green", "  tracked"]
      : this.#tracked.touches(path)
      ? ["dim", "  partly tracked"]
      : "";
  }

  #open(folder: Path, at?: Path): void {
    const disk = new RealDisk();
    const rows = disk.list(follow(disk, folder)).filter(({ kind }) => kind !== "unnamable").map(
      ({ name, kind }): PathRow => {
        const path = child(folder, name);
        const id = abbreviate(this.#home, path);
        const isFolder = kind === "folder" || (kind === "link" && nodeBehind(disk, path).kind === "folder");
        return {
          id,
          path,
          isFolder,
          line:
            () => [selectionMark(this.list, id), isFolder ? ["blue", `${name}/`] : name, this.#label(path)],
        };
      },
    );
    if (folder !== this.#folder) [this.list.filter, this.list.cursor] = ["", 0];
    this.#folder = folder;
    // Dotfiles are what the user came for.
    const rank = ({ path }: PathRow): number => baseName(path).startsWith(".") ? 0 : 1;
    this.list.show(rows.sort((a, b) => rank(a) - rank(b)), at ? abbreviate(this.#home, at) : "");
  }

  pane({ path }: PathRow, facts: boolean): Pane {
    const disk = new RealDisk();
    if (!facts) return filePane(disk, path);
    const node = disk.node(path);
    return factsPane({
      path,
      kind: describeNode(node),
      ...fileFacts(node),
    });
  }

  editable(): string | undefined {
    return this.list.current?.path;
  }
}
