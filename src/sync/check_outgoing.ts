/** Nothing leaves that would hurt another machine. Every outgoing commit is checked, whoever made it. */
import { findBlobs } from "../git/blobs.ts";
import { listCommitsByDate } from "../git/commits.ts";
import type { Deadline } from "../git/network.ts";
import type { ScratchCheckout } from "../git/scratch.ts";
import { treeDiff } from "../git/trees.ts";
import type { Context } from "../manage/context.ts";
import type { Notice } from "../source/entry.ts";
import { PERMISSIONS_PATH } from "../source/permissions.ts";
import { RULE_FILES } from "../source/rules.ts";
import { checkFiles } from "./check_files.ts";
import { checkSubmodules } from "./check_submodules.ts";
import { listOutgoingFiles } from "./outgoing_files.ts";

export interface OutgoingRequest {
  readonly result: string;
  /** The remote branches' newest commits, ending in the one that is pushed to. */
  readonly tips: readonly string[];
  /** This machine's work, before it was combined with the remote's. */
  readonly own?: string;
  readonly allowSecrets?: boolean;
  readonly dryRun?: boolean;
  readonly deadline: () => Deadline;
}

/** Throws if the result must not be pushed. Returns what is worth a warning. */
export async function checkOutgoing(
  context: Context,
  checkout: ScratchCheckout,
  request: OutgoingRequest,
): Promise<Notice[]> {
  const { result, tips, deadline } = request;
  if (tips.includes(result)) return [];
  const tip = tips.at(-1);
  const [commits, changes, manifest] = await Promise.all([
    listCommitsByDate(checkout, result, tips),
    treeDiff(checkout, tip, result),
    findBlobs(checkout, result, ["dotfiler.toml"]),
  ]);
  const outgoing = { checkout, commits: commits.map(({ id }) => id), result, tip };
  const hasManifest = manifest.size > 0;
  const files = await listOutgoingFiles(outgoing);
  const warnings = hasManifest && files.some(({ relative }) => relative.endsWith(".age"))
    ? await (await import("./check_revoked.ts")).checkRevoked(context, outgoing, { ...request, files })
    : [];
  await checkFiles(context, outgoing, { ...request, files, changes, hasManifest });
  await checkSubmodules(checkout, outgoing, changes, deadline);

  // Without a manifest, only these files can keep a repo from being unpacked.
  const touchesRules = changes.some(({ relative }) => [...RULE_FILES, PERMISSIONS_PATH].includes(relative));
  if (!hasManifest && !touchesRules) return [];
  const { checkUnpack } = await import("./check_unpack.ts");
  return [...warnings, ...await checkUnpack(context, checkout, outgoing)];
}
