/** Whether a path is still as dotfiler left it. Only then may it be replaced or removed with no question. */
import { type Disk, sameInode, tryFollow } from "../system/disk.ts";
import { lineMarks, MOST_MARKED_BYTES } from "../system/line_marks.ts";
import type { Path } from "../system/path.ts";
import type { Draft } from "./draft.ts";
import type { Recorded, RecordedEntry, RecordedFile, RecordedLink } from "./record.ts";

export function isOurs(draft: Draft, recorded: Recorded | undefined, realPath: Path): boolean {
  const node = draft.node(realPath);
  switch (recorded?.kind) {
    case undefined:
    case "folder":
    case "part":
      return false;
    case "link":
      return node.kind === "link" && node.to === recorded.to;
    case "file":
      return node.kind === "file" && draft.digest(realPath) === recorded.digest;
    case "hardlink":
      if (node.kind !== "file") return false;
      return draft.digest(realPath) === recorded.digest ||
        wasEditedOnlyWhileLinked(draft, recorded, realPath);
  }
}

/**
 * An edit through a hard link was the repo's edit too, so the home's file holds nothing of its own. An edit made
 * after the link broke, as it does when git or an editor replaces the source, is the home's alone.
 */
function wasEditedOnlyWhileLinked(draft: Draft, recorded: RecordedFile, realPath: Path): boolean {
  if (draft.touched(realPath)) return false;
  // As they are before this run, which may itself be about to replace the source.
  const file = draft.base.node(realPath);
  const source = draft.base.node(recorded.source);
  if (file.kind !== "file" || source.kind !== "file") return false;

  const isStillLinked = sameInode(file, source);
  if (isStillLinked) return true;

  const isTheFileThatWeLinked = file.inode === recorded.inode;
  if (!isTheFileThatWeLinked || !file.times || !source.times) return false;

  const wasWrittenAfterTheLinkBroke = file.times.written > source.times.made;
  if (wasWrittenAfterTheLinkBroke) return false;

  // The times alone do not show it: the source may have been replaced once more since such an edit.
  return draft.context.gitHas(recorded.repo, recorded.source, realPath);
}

/**
 * For the file that stands where our link was: the digest of the source that it started from.
 * That is `unknown` if the source has been written since the file was made, and no run saw it in between.
 */
export function digestWhenReplaced({ base }: Draft, recorded: RecordedLink, realPath: Path): string {
  if (recorded.replacedAt !== undefined) return recorded.replacedAt;
  const sourcePath = tryFollow(base, recorded.source);
  if (sourcePath === undefined) return "unknown";
  const file = base.node(realPath);
  const source = base.node(sourcePath);
  if (file.kind !== "file" || source.kind !== "file") return "unknown";
  const sourceWasWrittenSince = file.times && source.times && source.times.written > file.times.made;
  return sourceWasWrittenSince ? "unknown" : base.digest(sourcePath);
}

export function linesOfFile(disk: Disk, file: Path): string | null {
  const node = disk.node(file);
  return node.kind === "file" && node.size <= MOST_MARKED_BYTES
    ? lineMarks(disk.read(file, node.size))
    : null;
}

/**
 * The marks of the lines that the edit at `realPath` started from, where they can be known. If the record lacks them,
 * they are the source's, for as long as that has not changed.
 */
export function linesStartedFrom(
  draft: Draft,
  recorded: RecordedEntry,
  realPath: Path,
): string | null | undefined {
  if (recorded.lines !== undefined || recorded.kind === "part") return recorded.lines;
  const digest = recorded.kind === "link" ? digestWhenReplaced(draft, recorded, realPath) : recorded.digest;
  const source = tryFollow(draft.base, recorded.source);
  const isUnchanged = source && draft.base.node(source).kind === "file" &&
    draft.base.digest(source) === digest;
  return isUnchanged ? linesOfFile(draft.base, source) : undefined;
}
