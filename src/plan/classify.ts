/** Works out the state of an entry's path. The first rule that fits decides, so their order matters. */
import { type Entry, isOnce, partOf } from "../source/entry.ts";
import { walk } from "../source/walk.ts";
import { describeNode, nodeBehind, tryFollow } from "../system/disk.ts";
import { child, type Path, rebase } from "../system/path.ts";
import { octal } from "../system/words.ts";
import type { Draft } from "./draft.ts";
import { satisfies } from "./forms.ts";
import { leadsBack, leadsTo } from "./links.ts";
import { type Location, offLimits } from "./location.ts";
import { wrongMode } from "./modes.ts";
import { digestWhenReplaced, isOurs } from "./ours.ts";
import { classifyPart } from "./part_state.ts";
import type { RecordedFile, RecordedLink } from "./record.ts";
import type { State } from "./states.ts";
import { hasWantedBytes, wantedDigest } from "./wanted_bytes.ts";

export function classify(draft: Draft, entry: Entry, { realPath, obstacle }: Location): State {
  const { form, source } = entry;
  if (form.kind === "unavailable") {
    const isMissing = nodeBehind(draft, realPath).kind === "absent";
    return { kind: isMissing ? "unavailable, missing" : "unavailable, present", reason: form.message };
  }
  if (obstacle !== undefined) return classifyObstacle(draft, obstacle);
  if (realPath === source && form.kind !== "file") {
    return classifyMode(draft, entry, realPath, "through a linked folder");
  }
  const forbidden = offLimits(draft.context, realPath);
  if (forbidden !== undefined) return { kind: "blocked", reason: forbidden };
  const part = partOf(entry);
  if (part) return classifyPart(draft, entry, part, realPath) ?? classifyMode(draft, entry, realPath);
  if (isOnce(entry) && isTakenOver(draft, entry, realPath)) return { kind: "in place" };
  if (satisfies(draft, entry, realPath)) return classifyMode(draft, entry, realPath);

  const node = draft.node(realPath);
  if (node.kind === "absent") return { kind: "missing" };
  if (form.kind === "file" && form.reworksTarget && node.kind === "file") {
    return { kind: "outdated", reason: "its template would change it" };
  }
  const recorded = draft.record.get(entry.target);
  // A link to the source holds nothing of its own, whoever made it.
  if (isOurs(draft, recorded, realPath) || (node.kind === "link" && leadsTo(draft, realPath, source))) {
    const reason = node.kind === "link" ? `it is ${describeNode(node)}` : "its source has changed";
    return { kind: "outdated", reason };
  }
  if (leadsBack(draft, source, realPath)) {
    return { kind: "blocked", reason: `${source} is a link back to it` };
  }
  if (node.kind !== "file") return classifyNonFile(draft, entry, realPath);

  if (hasWantedBytes(draft, entry, realPath)) {
    return recorded?.kind === "link"
      ? { kind: "link replaced, same bytes", reason: "a file with the same bytes took the place of the link" }
      : { kind: "foreign, same bytes", reason: "a file with the same bytes is there" };
  }
  switch (recorded?.kind) {
    case "link":
      return classifyReplacedLink(draft, entry, realPath, recorded);
    case "file":
    case "hardlink":
      return classifyEditedCopy(draft, entry, recorded);
    case "part":
    case "folder":
    case undefined:
      return { kind: "foreign", reason: "a different file is there" };
  }
}

/** Whether anything is in the place of a first version, but for our own link from when the entry was one. */
function isTakenOver(draft: Draft, { target, source }: Entry, realPath: Path): boolean {
  const { kind } = draft.node(realPath);
  if (kind !== "link") return kind !== "absent" && draft.record.get(target)?.kind !== "hardlink";
  return !isOurs(draft, draft.record.get(target), realPath) && !leadsTo(draft, realPath, source);
}

function classifyObstacle(draft: Draft, obstacle: Path): State {
  const unmovable = whyUnmovable(draft, obstacle);
  if (unmovable !== undefined) return { kind: "blocked", reason: unmovable, obstacle };
  const reason = `${obstacle} is ${describeNode(draft.node(obstacle))}, where a folder is needed`;
  return { kind: "obstacle", reason, obstacle };
}

/** For an entry that is in its place. */
function classifyMode(draft: Draft, entry: Entry, realPath: Path, reason?: string): State {
  const wrong = wrongMode(draft, entry, realPath);
  if (!wrong) return { kind: "in place", reason };
  let authority = "";
  if (entry.manifestMode !== undefined) authority = ", says the manifest";
  else if (entry.notedMode !== undefined) authority = ", says permissions.toml";
  return { kind: "wrong mode", reason: `its mode should be ${octal(wrong.mode)}${authority}` };
}

/** For a file that stands where our link was, and differs from what is wanted. */
function classifyReplacedLink(draft: Draft, entry: Entry, realPath: Path, recorded: RecordedLink): State {
  const reason = "a different file took the place of the link";
  const wanted = wantedDigest(draft, entry);
  const startedFrom = digestWhenReplaced(draft, recorded, realPath);
  if (wanted === undefined || startedFrom === wanted) return { kind: "link replaced", reason };
  if (startedFrom === draft.digest(realPath)) {
    return {
      kind: "outdated",
      reason: "a file with no edit took the place of the link, and its source has changed",
    };
  }
  return { kind: "both changed", reason: `${reason}, and its source has changed too` };
}

function classifyEditedCopy(draft: Draft, entry: Entry, recorded: RecordedFile): State {
  return recorded.digest === wantedDigest(draft, entry)
    ? { kind: "copy edited", reason: "it was edited here" }
    : { kind: "both changed", reason: "it was edited here, and its source has changed too" };
}

/** For a link, a folder or a special file that is not ours. */
function classifyNonFile(draft: Draft, entry: Entry, realPath: Path): State {
  const unmovable = whyUnmovable(draft, realPath);
  if (unmovable !== undefined) return { kind: "blocked", reason: unmovable };
  const node = draft.node(realPath);
  const linkedFile = node.kind === "link" && tryFollow(draft, realPath);
  const losesNothing = linkedFile && isAnotherToolsLink(draft, entry, linkedFile)
    ? hasWantedBytes(draft, entry, linkedFile)
    : draft.node(entry.source).kind === "folder" && holdsOnlyFolders(draft, realPath);
  return { kind: losesNothing ? "foreign, same bytes" : "foreign", reason: `${describeNode(node)} is there` };
}

/**
 * Some tools link a rendered file from a folder of their own. Others check the repo out in the home, and link to the
 * source there. Any other link is the user's own choice.
 */
function isAnotherToolsLink({ context }: Draft, { form, repo, source }: Entry, linkedFile: Path): boolean {
  return form.kind === "file" || linkedFile === rebase(source, repo, context.home);
}

/** That is what is left where a folder's files were linked one by one. */
function holdsOnlyFolders(draft: Draft, path: Path): boolean {
  return draft.node(path).kind === "folder" &&
    draft.list(path).every(({ name }) => holdsOnlyFolders(draft, child(path, name)));
}

/** Why what is at `path` could not be moved to a backup and brought back. */
export function whyUnmovable(draft: Draft, path: Path): string | undefined {
  const node = draft.node(path);
  let reason = node.kind === "special" ? `${path} is ${describeNode(node)}` : offLimits(draft.context, path);
  if (reason !== undefined || node.kind !== "folder") return reason;
  walk(draft, path, (inner, kind) => {
    if (kind === "special" || kind === "unnamable") reason ??= `it holds ${inner}, which cannot be backed up`;
    return reason === undefined;
  });
  return reason;
}
