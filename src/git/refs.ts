/** Where a checkout's git folder is, and what its refs point to. Plain files answer most of it with no process. */
import { absolute, child, type Path } from "../system/path.ts";
import { inspect } from "../system/real_disk.ts";
import { askGit, commitAt } from "./run.ts";

function firstLineOf(file: Path): string | undefined {
  try {
    return Deno.readTextFileSync(file).split(/\r?\n/, 1)[0];
  } catch {
    return undefined;
  }
}

/** `checkout` may be a git folder itself. */
export function gitDirOf(checkout: Path): Path {
  const dotGit = child(checkout, ".git");
  if (inspect(dotGit).kind === "absent") return checkout;
  const named = firstLineOf(dotGit)?.replace(/^gitdir: /, "");
  return named ? absolute(checkout, named) : dotGit;
}

/** The folder of the objects and the branches, which linked work trees share. */
export function commonDirOf(gitDir: Path): Path {
  return absolute(gitDir, firstLineOf(child(gitDir, "commondir")) ?? ".");
}

/** The file that a ref has unless it is packed. */
export function refFile(checkout: Path, ref: string): Path {
  const gitDir = gitDirOf(checkout);
  return child(ref === "HEAD" ? gitDir : commonDirOf(gitDir), ref);
}

/** A ref that has a file of its own. Undefined where only git can say, as for a packed one. */
export function readLooseRef(checkout: Path, ref: string): string | undefined {
  const value = firstLineOf(refFile(checkout, ref));
  // With refs in a reftable, HEAD's file names the branch ".invalid".
  return value !== undefined && /^([\da-f]{40,64}|ref: refs\/(?!heads\/\.invalid).+)$/.test(value)
    ? value
    : undefined;
}

/** A commit, or `ref: NAME`, or null if there is no such ref. */
export async function readRef(checkout: Path, ref: string): Promise<string | null> {
  const loose = readLooseRef(checkout, ref);
  if (loose !== undefined) return loose;
  const [symbolic, commit] = await Promise.all([
    askGit(checkout, ["symbolic-ref", "--quiet", ref]),
    commitAt(checkout, ref),
  ]);
  return symbolic ? `ref: ${symbolic}` : commit ?? null;
}

/** The commit that a ref leads to, if it leads to one. */
export async function commitOfRef(checkout: Path, ref: string): Promise<string | undefined> {
  const value = readLooseRef(checkout, ref);
  if (value === undefined) return await commitAt(checkout, ref);
  return value.startsWith("ref: ") ? await commitOfRef(checkout, value.slice("ref: ".length)) : value;
}
