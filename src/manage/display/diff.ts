/** Unified diffs of what the home has against what is wanted. */
import { homeContent } from "../../plan/conflict.ts";
import { isOk, type ManagedPath, type State, stateName } from "../../plan/states.ts";
import { wantedContent } from "../../plan/wanted_bytes.ts";
import { isSecret } from "../../source/entry.ts";
import { readStart } from "../../system/bytes.ts";
import type { Content, Disk } from "../../system/disk.ts";
import { failure } from "../../system/errors.ts";
import { MIB } from "../../system/limits.ts";
import { hunks } from "./hunks.ts";

const MOST_BYTES = 4 * MIB;

const DIFFER_IN_BYTES: readonly State["kind"][] = [
  "missing",
  "outdated",
  "link replaced",
  "copy edited",
  "both changed",
  "foreign",
];

function textOf(content: Content | undefined): string | undefined {
  if (content === undefined) return "";
  let bytes: Uint8Array;
  if ("bytes" in content) bytes = content.bytes;
  else {
    try {
      bytes = readStart(content.file, Math.min(Deno.statSync(content.file).size, MOST_BYTES + 1));
    } catch (error) {
      throw failure(`read ${content.file}`, error);
    }
  }
  if (bytes.length > MOST_BYTES || bytes.includes(0)) return undefined;
  try {
    return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return new TextDecoder("latin1").decode(bytes);
  }
}

/** The hunks that turn `mine` into `theirs`; a side that is absent counts as empty. */
export function diffLines(mine: Content | undefined, theirs: Content | undefined): string[] {
  const [before, after] = [textOf(mine), textOf(theirs)];
  if (before === undefined || after === undefined) return ["Binary or very large files differ"];
  return hunks(before, after);
}

/** A diff where both sides are files, and otherwise one line that says what is there. A secret is shown only if asked. */
export function diffPath(disk: Disk, path: ManagedPath, { secrets = false } = {}): string[] {
  const { entry, target, state } = path;
  if (isOk(path)) return [];
  const summary = [`# ${stateName(state)} ${target}${state.reason ? `: ${state.reason}` : ""}`];
  if (!entry || !DIFFER_IN_BYTES.includes(state.kind) || ((isSecret(entry) || path.heldSecret) && !secrets)) {
    return summary;
  }

  const [mine, theirs] = [homeContent(disk, path), wantedContent(disk, entry)];
  const lines = theirs && (mine || state.kind === "missing") ? diffLines(mine, theirs) : [];
  return lines.length === 0
    ? summary
    : [`--- ${mine ? target : "/dev/null"}`, `+++ ${entry.source}`, ...lines];
}
