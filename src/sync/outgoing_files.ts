/** Every version of every file that a push would send. */
import { type Attributes, attributesIn } from "../git/attributes.ts";
import { findBlobs } from "../git/blobs.ts";
import { isRegularFile } from "../git/entries.ts";
import type { ScratchCheckout } from "../git/scratch.ts";
import { changesByCommit } from "../git/trees.ts";

export interface Outgoing {
  readonly checkout: ScratchCheckout;
  /** The commits that no remote branch has, parents first. */
  readonly commits: readonly string[];
  readonly result: string;
  /** The remote's newest commit, which the result is compared with. */
  readonly tip?: string;
}

export interface OutgoingFile {
  readonly commit: string;
  readonly relative: string;
  readonly object: string;
  /** As the result has them for this path. */
  readonly attributes: Attributes;
  /** False for a version that a later commit has replaced or removed. */
  readonly isInResult: boolean;
}

/** Oldest first. */
export async function listOutgoingFiles({ checkout, commits, result }: Outgoing): Promise<OutgoingFile[]> {
  const versions = [...await changesByCommit(checkout, commits)].flatMap(([commit, changes]) =>
    changes.flatMap(({ relative, after }) =>
      isRegularFile(after) ? [{ commit, relative, object: after.object }] : []
    )
  );
  const paths = [...new Set(versions.map(({ relative }) => relative))];
  const [attributes, final] = await Promise.all([
    attributesIn(checkout, result, paths),
    commits.length > 1 ? findBlobs(checkout, result, paths) : undefined,
  ]);
  return versions.map((version) => ({
    ...version,
    attributes: attributes.get(version.relative) ?? {},
    isInResult: final === undefined || final.get(version.relative) === version.object,
  }));
}
