/** Where a block, whichever of its branches is taken, meets the text around it at the edge of a line. */
import { opens } from "./compile.ts";
import type { Segment } from "./segments.ts";

/** A way to read a template: from its start, or from its end. */
interface Direction {
  enters(statement: string): boolean;
  leaves(statement: string): boolean;
  /** Whether reading this text ends at a line's edge. */
  reachesEdge(text: string): boolean;
  /** An include is taken to be whole lines: it ends with a line end, and does not start with one. */
  readonly includeKeepsEdge: boolean;
}

const isOpening = (statement: string): boolean => opens(statement) !== undefined;
const isClosing = (statement: string): boolean => statement.startsWith("end");

interface Block {
  readonly enteredAtEdge: boolean;
  branchesReachEdge: boolean;
  hasElse: boolean;
}

/** The texts that come right after a block which may be left in the middle of a line. */
function afterRaggedBlocks(all: readonly Segment[], direction: Direction): Set<Segment> {
  const found = new Set<Segment>();
  const blocks: Block[] = [];
  let atEdge = true;
  all.forEach(({ kind, body }, index) => {
    if (kind === "text") {
      if (body !== "") atEdge = direction.reachesEdge(body);
    } else if (kind === "value") atEdge = false;
    else if (/^include\b/.test(body)) atEdge &&= direction.includeKeepsEdge;
    else if (direction.enters(body)) {
      blocks.push({ enteredAtEdge: atEdge, branchesReachEdge: true, hasElse: false });
    } else if (/^(elif|else)\b/.test(body)) {
      const block = blocks.at(-1)!;
      block.branchesReachEdge &&= atEdge;
      block.hasElse ||= body === "else";
      atEdge = block.enteredAtEdge;
    } else if (direction.leaves(body)) {
      const { enteredAtEdge, branchesReachEdge, hasElse } = blocks.pop()!;
      atEdge &&= branchesReachEdge && (hasElse || enteredAtEdge);
      if (!atEdge) found.add(all[index + 1]!);
    }
  });
  return found;
}

export function textsStartingMidLine(all: readonly Segment[]): Set<Segment> {
  return afterRaggedBlocks(all, {
    enters: isOpening,
    leaves: isClosing,
    reachesEdge: (text) => text.endsWith("\n"),
    includeKeepsEdge: true,
  });
}

export function textsEndingMidLine(all: readonly Segment[]): Set<Segment> {
  return afterRaggedBlocks(all.toReversed(), {
    enters: isClosing,
    leaves: isOpening,
    reachesEdge: (text) => text.startsWith("\n"),
    includeKeepsEdge: false,
  });
}
