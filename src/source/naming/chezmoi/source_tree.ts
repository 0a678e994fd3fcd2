/** A chezmoi source folder, as far as its names alone tell. */
import { type Disk, nodeBehind } from "../../../system/disk.ts";
import { Failure } from "../../../system/errors.ts";
import { absolute, baseName, child, isWithin, parent, type Path } from "../../../system/path.ts";
import { readText } from "../../../system/text.ts";
import { walk } from "../../walk.ts";
import { type FileName, type FolderName, readFileName, readFolderName } from "./attributes.ts";

/** The files that tell chezmoi what to do, by what they are for. Each may be a file, or a folder of them. */
const SPECIAL = {
  data: /^\.chezmoidata(\.(jsonc?|toml|ya?ml))?$/,
  externals: /^\.chezmoiexternal(s|\.(jsonc?|toml|ya?ml)(\.tmpl)?)$/,
  ignore: /^\.chezmoiignore(\.tmpl)?$/,
  remove: /^\.chezmoiremove(\.tmpl)?$/,
  templates: /^\.chezmoitemplates$/,
  config: /^\.chezmoi\.(jsonc?|toml|ya?ml)\.tmpl$/,
} as const;
export type Purpose = keyof typeof SPECIAL;

export const SCRIPTS_FOLDER = ".chezmoiscripts";

export const ROOT_FILE = ".chezmoiroot";

/** The folder of `top` that stands for the home. */
export function rootIn(disk: Disk, top: Path): Path {
  const file = child(top, ROOT_FILE);
  const root = absolute(top, readText(disk, file)?.text.trim() || ".");
  if (isWithin(top, root) && disk.node(root).kind === "folder") return root;
  throw new Failure(`${file} names no folder of the repo`, "write in it the folder that has your dotfiles");
}

export interface SpecialFile {
  readonly purpose: Purpose;
  readonly path: Path;
  /** The file itself, or the special folder that it is in. */
  readonly top: Path;
}

const NO_PREFIXES: ReadonlySet<string> = new Set();

export class SourceTree {
  readonly #special: SpecialFile[] = [];
  /** Those that are not special. */
  readonly files: Path[] = [];
  readonly folders: Path[] = [];

  constructor(private readonly disk: Disk, readonly root: Path) {
    walk(disk, root, (path, kind) => {
      const purpose = (Object.keys(SPECIAL) as Purpose[]).find((each) => SPECIAL[each].test(baseName(path)));
      if (purpose && !this.isVerbatim(path)) this.#addSpecial(purpose, path);
      if (baseName(path) === ".git" || (this.isHidden(path) && baseName(path) !== SCRIPTS_FOLDER)) {
        return false;
      }
      (kind === "folder" ? this.folders : this.files).push(path);
      return true;
    });
  }

  #addSpecial(purpose: Purpose, top: Path): void {
    const add = (path: Path): boolean => {
      if (nodeBehind(this.disk, path).kind === "file") this.#special.push({ purpose, path, top });
      return true;
    };
    if (this.disk.node(top).kind !== "folder") add(top);
    else walk(this.disk, top, (path) => !baseName(path).startsWith(".") && add(path));
  }

  /** With no purpose, all of them. */
  special(purpose?: Purpose): SpecialFile[] {
    return this.#special.filter((file) => purpose === undefined || file.purpose === purpose);
  }

  /** Below an `external_` folder, names mean only themselves. */
  isVerbatim(source: Path): boolean {
    for (let folder = parent(source); folder.length > this.root.length; folder = parent(folder)) {
      if (readFolderName(baseName(folder)).has.has("external")) return true;
    }
    return false;
  }

  isHidden(source: Path): boolean {
    return baseName(source).startsWith(".") && !this.isVerbatim(source);
  }

  isFolder(source: Path): boolean {
    return this.disk.node(source).kind === "folder";
  }

  folderName(source: Path): FolderName {
    return this.isVerbatim(source)
      ? { name: baseName(source), has: NO_PREFIXES }
      : readFolderName(baseName(source));
  }

  fileName(source: Path): FileName {
    if (!this.isVerbatim(source)) return readFileName(baseName(source));
    return { kind: "file", name: baseName(source), has: NO_PREFIXES, isTemplate: false };
  }

  /** The path below the home, which is empty for the root. */
  targetOf(source: Path, isFolder: boolean = this.isFolder(source)): string {
    if (source === this.root) return "";
    const above = this.targetOf(parent(source), true);
    const { name } = isFolder ? this.folderName(source) : this.fileName(source);
    return above === "" ? name : `${above}/${name}`;
  }

  foldersWithOneTarget(): Path[][] {
    const byTarget = Map.groupBy(
      this.folders,
      (folder) => `${parent(folder)} ${this.folderName(folder).name}`,
    );
    return [...byTarget.values()].filter(({ length }) => length > 1);
  }

  /** The source in `folder` that gives a target of this name, if there is one. */
  childFor(folder: Path, name: string): Path | undefined {
    const children = this.isFolder(folder)
      ? this.disk.list(folder).map((each) => child(folder, each.name))
      : [];
    return children.filter((source) => !this.isHidden(source)).find((source) => {
      if (this.isFolder(source)) return this.folderName(source).name === name;
      const file = this.fileName(source);
      return file.name === name && file.kind !== "script";
    });
  }
}
