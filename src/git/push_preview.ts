/** What `git push` would send, with any arguments. */
import { Failure } from "../system/errors.ts";
import type { Checkout } from "./checkout.ts";
import { type Deadline, readOverNetwork } from "./network.ts";
import { commitAt, gitCause, gitLines, refuseMisuse } from "./run.ts";

export interface Sending {
  readonly commit: string;
  /** What that remote is known to have, ending in what its branch is at now. */
  readonly tips: readonly string[];
}

/** Git names an address without its user. */
function withoutUser(address: string): string {
  return address.replace(/^(\w[\w+]*:\/\/)?[^/@]*@/, "$1");
}

/** The commits that the remotes at `address` were last seen at. */
async function lastSeenAt(checkout: Checkout, address: string): Promise<string[]> {
  const remotes = (await gitLines(checkout, ["remote", "-v"])).flatMap((line) => {
    const [, name, url] = /^(.*)\t(.*) \(push\)$/.exec(line) ?? [];
    return url && withoutUser(url) === withoutUser(address) ? `refs/remotes/${name}/` : [];
  });
  return remotes.length === 0
    ? []
    : await gitLines(checkout, ["for-each-ref", "--format=%(objectname)", ...remotes]);
}

/** `args` are those of a `push --dry-run --porcelain`. */
export async function previewPush(
  checkout: Checkout,
  args: readonly string[],
  deadline: Deadline,
): Promise<Sending[]> {
  const finished = await readOverNetwork(checkout.path, args, deadline);
  refuseMisuse("push", finished);
  const { ok, stdout, stderr } = finished;
  const [, ...destinations] = stdout.split(/^To /m);
  if (!ok && destinations.length === 0) {
    throw new Failure(
      `git push failed for ${checkout.path}: ${gitCause(stderr)}`,
      "check the remote and the branch that you named, and the network",
    );
  }
  const found: Sending[] = [];
  for (const text of destinations) {
    const known = await lastSeenAt(checkout, text.split("\n")[0]!);
    // A line starts with a space for a fast-forward, a + for a forced one, and a * for a new ref.
    for (const [, from, old] of text.matchAll(/^[ +*]\t([^\t]*):[^\t:]*\t(?:(\w+)\.\.)?/gm)) {
      const [commit, tip] = [await commitAt(checkout, from!), old && await commitAt(checkout, old)];
      if (commit) found.push({ commit, tips: tip ? [...known, tip] : known });
    }
  }
  return found;
}
