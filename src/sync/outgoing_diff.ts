/** Unified diffs of what a sync would send, from what the remote has to what this machine has. */
import { isRegularFile, isSubmodule } from "../git/entries.ts";
import { mayHide } from "../git/files.ts";
import { filtersOf } from "../git/filters.ts";
import { askGitNow } from "../git/run.ts";
import type { Context } from "../manage/context.ts";
import { diffLines } from "../manage/display/diff.ts";
import { findSecret } from "../source/secret_guard.ts";
import { utf8, wholeContent } from "../system/bytes.ts";
import type { Content } from "../system/disk.ts";
import { Failure, ignoreFailure, unlessFailure } from "../system/errors.ts";
import { LIMITS } from "../system/limits.ts";
import type { Path } from "../system/path.ts";
import { inspect, RealDisk } from "../system/real_disk.ts";
import { HomeSecrets } from "./home_secrets.ts";
import { describeChange, type OutgoingPath } from "./outgoing_paths.ts";
import { ENCRYPTING_FILTER, holdsMostOf, linesOf } from "./secret_finder.ts";

type Sides = readonly [before: Content | undefined, after: Content | undefined];

/** The `filter` attribute of each source. */
export type Filters = ReadonlyMap<Path, string>;

export async function readFilters(files: readonly OutgoingPath[]): Promise<Filters> {
  const filters = new Map<Path, string>();
  for (const [repo, inRepo] of Map.groupBy(files, ({ repo }) => repo)) {
    const found = await filtersOf(repo, inRepo.map(({ source }) => source), "run: dotfiler git status");
    for (const [source, filter] of found) filters.set(source, filter);
  }
  return filters;
}

/** As a checkout would write it, so that line ends and filters make no difference. */
function remoteSide({ repo, relative, source, before }: OutgoingPath): Content | undefined {
  if (before === undefined) return undefined;
  const how = isRegularFile(before) ? ["--filters", `--path=${relative}`] : ["blob"];
  const bytes = askGitNow(repo, ["cat-file", ...how, before.object]);
  if (bytes) return { bytes };
  throw new Failure(`git cannot read the earlier version of ${source}`, "run: dotfiler git fsck");
}

function ownSide({ source, change }: OutgoingPath): Content | undefined {
  const node = inspect(source);
  if (change === "deleted") return undefined;
  if (node.kind === "link") return { bytes: utf8(node.to) };
  return node.kind === "file" ? { file: source } : undefined;
}

function bytesOf(side: Content): Uint8Array {
  return "bytes" in side ? side.bytes : new RealDisk().read(side.file, LIMITS.templateBytes);
}

/** Why one side of a file's diff must not be shown, if it must not. */
export type Screen = (file: OutgoingPath, side: Content) => string | undefined;

/** It knows a secret as the check of a sync does. */
export async function readScreen(
  context: Context,
  files: readonly OutgoingPath[],
  filters: Filters,
): Promise<Screen> {
  const inHome = files.length > 0 ? await HomeSecrets.read(context) : HomeSecrets.NONE;
  const unfiltered = files.flatMap((file) => {
    const wasEncrypted = file.change === "deleted" && ENCRYPTING_FILTER.test(filters.get(file.source) ?? "");
    const text = wasEncrypted ? unlessFailure(() => remoteSide(file)) : undefined;
    return text ? [{ source: file.source, lines: linesOf(bytesOf(text)) }] : [];
  });
  return ({ path, source }, side) => {
    if ([".age", ".tmpl.age"].some((ending) => inspect(source + ending as Path).kind === "file")) {
      return "the repo keeps it encrypted";
    }
    const bytes = bytesOf(side);
    const former = unfiltered.find((text) => holdsMostOf(text, linesOf(bytes)));
    if (former) return `it has the text that was kept encrypted in ${former.source}`;
    return findSecret(path, side) ?? inHome.whySecret(bytes);
  };
}

function summary(file: OutgoingPath, remark: string): string[] {
  return [`# outgoing ${file.path} (${describeChange(file)}): ${remark}`];
}

function unified(file: OutgoingPath, [before, after]: Sides): string[] {
  const lines = diffLines(before, after);
  if (lines.length === 0) return summary(file, before && after ? "its text is the same" : "it is empty");
  return [`--- ${before ? file.path : "/dev/null"}`, `+++ ${after ? file.path : "/dev/null"}`, ...lines];
}

/** A diff, or one line that says why there is none. Plain text that is a secret is shown only with `"secrets too"`. */
export function diffOutgoing(file: OutgoingPath, filters: Filters, screen: Screen | "secrets too"): string[] {
  const secrets = screen === "secrets too";
  const filter = filters.get(file.source);
  if (isSubmodule(file.before) || (file.change === "added" && inspect(file.source).kind === "folder")) {
    return summary(file, "it is a submodule");
  }
  // To read its earlier version might take a download.
  if (filter === "lfs") return summary(file, "it is kept in Git LFS");
  if (file.isSecret || (mayHide(filter) && !secrets)) return summary(file, "a secret is not shown");
  const sides = [remoteSide(file), ownSide(file)] as const;
  const secret = !secrets && sides.map((side) => side && screen(file, side)).find(Boolean);
  return secret ? summary(file, `not shown, as ${secret}`) : unified(file, sides);
}

/** For a person's eyes: like `diffOutgoing`, and an age file is opened if this machine can. */
export async function diffOutgoingWithSecrets(
  { machinePaths }: Context,
  file: OutgoingPath,
  filters: Filters,
): Promise<string[]> {
  if (!file.source.endsWith(".age")) return diffOutgoing(file, filters, "secrets too");
  const { decrypt } = await import("../source/secrets.ts");
  const open = async (side: Content | undefined): Promise<Content | undefined> =>
    side && { bytes: await decrypt(new RealDisk(), machinePaths.identity, wholeContent(side), file.source) };
  const sides = await Promise.all([open(remoteSide(file)), open(ownSide(file))]).catch(ignoreFailure);
  return sides ? unified(file, sides) : summary(file, "this machine cannot decrypt it");
}
