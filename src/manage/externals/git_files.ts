/** The files of one commit of a git repo, as git stores them: no filter or hook of anyone's is run. */
import { readBlobs } from "../../git/blobs.ts";
import { isSubmodule } from "../../git/entries.ts";
import { runOverNetwork } from "../../git/network.ts";
import { commitAt, git, gitCause, splitZ } from "../../git/run.ts";
import { listTree } from "../../git/trees.ts";
import type { Member } from "../../source/externals/external.ts";
import { Failure } from "../../system/errors.ts";
import type { Path } from "../../system/path.ts";
import { scratchFolder } from "../../system/scratch_folder.ts";
import { shortCommit } from "../../system/words.ts";
import { Collector } from "./collector.ts";
import type { Fetching } from "./download.ts";

/** `wanted` is a commit or a ref. Returns the commit. */
async function fetchCommit(
  folder: Path,
  url: string,
  wanted: string,
  isPin: boolean,
  { deadline }: Fetching,
): Promise<string> {
  const fetch = (options: string[], refs: string[]) =>
    runOverNetwork(folder, ["fetch", "--quiet", "--no-tags", ...options, "--", url, ...refs], deadline);
  const shallow = await fetch(["--depth=1"], [wanted]);
  const tip = shallow.ok && await commitAt(folder, "FETCH_HEAD");
  if (tip) return tip;

  // Some servers give no commit by its name, and some no shallow copy.
  const whole = shallow.timedOut
    ? shallow
    : await fetch([], ["+refs/heads/*:refs/heads/*", "+refs/tags/*:refs/tags/*"]);
  if (!whole.ok) {
    throw new Failure(
      whole.timedOut ? "the remote did not answer in time" : gitCause(whole.stderr),
      "check the network and that address, then run: dotfiler setup -u",
    );
  }
  const commit = wanted === "HEAD"
    ? (await fetch([], ["HEAD"])).ok && await commitAt(folder, "FETCH_HEAD")
    : await commitAt(folder, wanted);
  if (commit) return commit;
  throw isPin
    ? new Failure(
      `it no longer has the pinned commit ${shortCommit(wanted)}`,
      "dotfiler update --externals PATH takes what it has now",
    )
    : new Failure(`it has no branch, tag or commit ${wanted}`, "give ref one that it has");
}

/** Submodules are left out. */
export async function readGitFiles(
  { url, ref }: { readonly url: string; readonly ref?: string },
  pin: string | undefined,
  fetching: Fetching,
): Promise<{ pin: string; members: Member[] }> {
  using scratch = scratchFolder();
  const folder = scratch.path;
  await git(folder, ["init", "--quiet", "--template="]);
  // The branches are fetched under their own names, so none of them may be the one that is checked out.
  await git(folder, ["symbolic-ref", "HEAD", "refs/none"]);
  const commit = await fetchCommit(folder, url, pin ?? (ref || "HEAD"), pin !== undefined, fetching);

  const collector = new Collector();
  for (const line of splitZ(await git(folder, ["ls-tree", "-r", "-l", "-z", commit]))) {
    collector.makeRoom(parseInt(line.split(/ +/)[3]!, 10) || 0);
  }
  const files = [...await listTree(folder, commit)].filter(([, entry]) => !isSubmodule(entry));
  let index = 0;
  for await (const bytes of readBlobs(folder, files.map(([, { object }]) => object))) {
    const [name, { mode }] = files[index++]!;
    if (mode === "120000") collector.addLink(name, new TextDecoder().decode(bytes));
    else collector.addFile(name, bytes, parseInt(mode, 8));
  }
  return { pin: commit, members: collector.members };
}
