/** What an old tool does with each path of a folder today. */
import { reservedName } from "../../source/rules.ts";
import { walk } from "../../source/walk.ts";
import type { Child, Disk } from "../../system/disk.ts";
import { abbreviate, below, type Path } from "../../system/path.ts";
import type { Description } from "../description.ts";
import { goesUnsaid } from "./looks.ts";

/** `all` is for a folder in which everything shows, as it does behind one link. */
export type Fate = "skip" | "place" | "all";

export interface Item {
  readonly source: Path;
  readonly relative: string;
  readonly target: Path;
  readonly isFolder: boolean;
  readonly fate: Fate;
  /** The `all` folder that it lies in. */
  readonly inside?: string;
}

/** A folder as an old tool sees it. */
export interface View {
  readonly source: Path;
  targetOf(relative: string): Path;
  fateOf(relative: string, kind: Child["kind"]): Fate;
}

/** Every path that the old tool looks at, folders before what they hold. */
export function survey(disk: Disk, description: Description, view: View): Item[] {
  const { repo, home } = description;
  const items: Item[] = [];
  const taken = new Map<Path, Item>();
  let whole: string | undefined;
  walk(disk, view.source, (source, kind) => {
    const relative = below(view.source, source);
    const isFolder = kind === "folder";
    const inside = whole !== undefined && relative.startsWith(`${whole}/`) ? whole : undefined;
    let fate = inside === undefined ? view.fateOf(relative, kind) : "place";
    if (reservedName(below(repo, source))) {
      if (fate !== "skip" && !goesUnsaid(below(repo, source)) && inside === undefined) {
        description.omit(view.source, relative, "dotfiler never places this name");
      }
      return false;
    }
    const target = view.targetOf(relative);
    const rival = taken.get(target);
    if (fate !== "skip" && rival && !(rival.isFolder && isFolder)) {
      description.omit(view.source, relative, `${rival.relative} gives ${abbreviate(home, target)} already`);
      fate = "skip";
    }
    const item = { source, relative, target, isFolder, fate, inside };
    items.push(item);
    if (fate !== "skip") taken.set(target, item);
    if (fate === "all") whole = relative;
    return fate !== "skip";
  });
  return items;
}
