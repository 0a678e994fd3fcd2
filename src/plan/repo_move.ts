/** `repo move`: relocates a repo and repoints its links. */
import { isBareLink, type Wanted } from "../source/entry.ts";
import { walk } from "../source/walk.ts";
import { Failure } from "../system/errors.ts";
import { isWithin, parent, type Path, rebase } from "../system/path.ts";
import type { Draft } from "./draft.ts";
import { makeFolders } from "./folders.ts";
import { behindFolderLinks, ourEntries, realPathIfOurs } from "./ownership.ts";

/** Across file systems nothing can be renamed: each file is copied and checked, and the old one goes to the backup. */
function copyAcross(draft: Draft, from: Path, to: Path): void {
  const carry = (path: Path): boolean => {
    const node = draft.node(path);
    if (node.kind === "file") draft.copy(path, rebase(path, from, to), node.mode);
    else if (node.kind === "folder" || node.kind === "link") draft.put(rebase(path, from, to), node);
    else {
      throw new Failure(
        `${path} cannot be copied to another file system`,
        "remove it from the repo first",
      );
    }
    return true;
  };
  carry(from);
  walk(draft, from, carry);
  draft.remove(from);
}

export function moveFolder(draft: Draft, from: Path, to: Path, canRename: boolean): void {
  makeFolders(draft, parent(to));
  draft.act({ verb: "move", path: from, to });
  if (canRename) draft.rename(from, to);
  else copyAcross(draft, from, to);
}

export function planRepoMove(draft: Draft, wanted: Wanted, from: Path, to: Path, canRename: boolean): void {
  if (draft.node(to).kind !== "absent") {
    throw new Failure(`${to} exists already`, "name a folder that does not");
  }
  if (draft.context.repos.some((repo) => isWithin(repo, to))) {
    throw new Failure(`${to} is inside a repo`, "choose a place outside");
  }
  if (isWithin(from, draft.context.stateFolder)) {
    throw new Failure(`${from} holds dotfiler's own state`, "replace the folder link that leads there first");
  }

  const ours = ourEntries(draft, wanted, new Set([from]));
  for (const { target } of behindFolderLinks(draft, wanted).filter(({ repo }) => repo === from)) {
    draft.notice({
      message: `${parent(target)} is your own link into the repo, and will dangle`,
      hint: "remove it, then run: dotfiler setup -u",
    });
  }
  const bare = new Set(wanted.entries.filter(isBareLink).map(({ target }) => target));
  for (const [target, recorded] of ours) {
    const moved = { ...recorded, repo: to, source: rebase(recorded.source, from, to) };
    const realPath = moved.kind === "link" && !bare.has(target) && realPathIfOurs(draft, target, recorded);
    draft.act(
      realPath
        ? { verb: "relink", path: target, to: moved.source }
        : { verb: "adopt", path: target, quiet: true },
    );
    if (realPath) draft.put(realPath, { kind: "link", to: moved.source }, { ours: true });
    draft.remember(target, realPath && moved.kind === "link" ? { ...moved, to: moved.source } : moved);
  }

  moveFolder(draft, from, to, canRename);
}
