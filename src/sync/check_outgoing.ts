/** Nothing leaves that would hurt another machine. Every outgoing commit is checked, whoever made it. */
import { findBlobs } from "../git/blobs.ts";
import { listCommits } from "../git/commits.ts";
import type { Deadline } from "../git/network.ts";
import type { ScratchCheckout } from "../git/scratch.ts";
import { treeDiff } from "../git/trees.ts";
import type { Context } from "../manage/context.ts";
import type { Notice } from "../source/entry.ts";
import { RULE_FILES } from "../source/rules.ts";
import { checkSecrets } from "./check_secrets.ts";
import { checkSubmodules } from "./check_submodules.ts";

export interface OutgoingRequest {
  readonly result: string;
  /** The remote branches' newest commits, ending in the one that is pushed to. */
  readonly tips: readonly string[];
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
  const { result, tips, allowSecrets = false, dryRun = false, deadline } = request;
  if (tips.includes(result)) return [];
  const tip = tips.at(-1);
  const [commits, changes, manifest] = await Promise.all([
    listCommits(checkout, result, tips),
    treeDiff(checkout, tip, result),
    findBlobs(checkout, result, ["dotfiler.toml"]),
  ]);
  const outgoing = { checkout, commits: commits.map(({ id }) => id), result, tip };
  await checkSecrets(context, outgoing, { allow: allowSecrets, dryRun });
  await checkSubmodules(checkout, outgoing, changes, deadline);

  // Without a manifest, only these files can keep a repo from being unpacked.
  const touchesRules = changes.some(({ relative }) =>
    [...RULE_FILES, ".nounpack/permissions.toml"].includes(relative)
  );
  if (manifest.size === 0 && !touchesRules) return [];
  const { checkUnpack } = await import("./check_unpack.ts");
  return await checkUnpack(context, checkout, outgoing);
}
