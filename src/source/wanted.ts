/** From a repo to the entries that it asks for. */
import type { Disk } from "../system/disk.ts";
import { ancestors, below, child, type Path } from "../system/path.ts";
import type { Entry, Notice, Wanted } from "./entry.ts";
import { readPermissions } from "./permissions.ts";
import { reservedName, type Rules } from "./rules.ts";
import { walk } from "./walk.ts";

export interface Mirror {
  readonly repo: Path;
  readonly home: Path;
  readonly rules: Rules;
  /** dotfiler's state, which a linked folder may have put inside the repo. */
  readonly state?: Path;
  /** Sources that are wanted although the rules exclude them. */
  readonly forced: "all" | readonly Path[];
}

export function readWanted(disk: Disk, { repo, home, rules, forced, state }: Mirror): Wanted {
  const modes = readPermissions(disk, repo);
  const exempt = forced === "all"
    ? undefined
    : new Set(forced.flatMap((path) => [path, ...ancestors(path, repo)]));
  const entries: Entry[] = [];
  const folderModes = new Map<Path, number>();
  const notices: Notice[] = [];

  walk(disk, repo, (source, kind) => {
    const relative = below(repo, source);
    if (reservedName(relative) !== undefined || source === state) return false;
    const excluded = rules.matches(relative, kind === "folder");
    if (excluded && exempt?.has(source) === false) return false;
    const target = child(home, relative);
    const mode = modes.get(relative);
    if (kind === "unnamable") {
      notices.push({ message: `skipped ${source}: its name is not UTF-8`, hint: "rename it in the repo" });
    } else if (kind === "special") {
      notices.push({ message: `skipped ${source}: it is a socket, a FIFO or a device` });
    } else if (kind !== "folder") {
      entries.push({
        target,
        source,
        repo,
        form: { kind: "link", to: source },
        mode,
        forced: excluded || undefined,
      });
    } else if (mode !== undefined) folderModes.set(source, mode).set(target, mode);
    return true;
  });
  return { entries, folderModes, notices };
}
