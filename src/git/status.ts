/** What is uncommitted in a checkout, and whether git was left in the middle of something. */
import { Failure } from "../system/errors.ts";
import { child, type Path } from "../system/path.ts";
import { inspect } from "../system/real_disk.ts";
import { listed, shellQuote } from "../system/words.ts";
import { gitDirOf } from "./refs.ts";
import { git, type GitFolder, splitZ } from "./run.ts";

export interface Uncommitted {
  readonly path: string;
  /** The index differs from the last commit. */
  readonly staged: boolean;
  /** The file differs from the index, or is not in it. For a submodule: it is on another commit. */
  readonly unstaged: boolean;
  readonly untracked: boolean;
  /** The last commit does not have it. */
  readonly isNew: boolean;
  /** It is a checkout of its own: a submodule, or a clone that lies in the repo. */
  readonly isCheckout: boolean;
  /** For a submodule: the commit that the index has, and whether files inside it are edited. */
  readonly submodule?: { readonly recorded: string; readonly edited: boolean };
}

function parseLine(line: string): Uncommitted {
  if (line.startsWith("? ")) {
    const path = line.slice(2).replace(/\/$/, "");
    return {
      path,
      staged: false,
      unstaged: true,
      untracked: true,
      isNew: true,
      isCheckout: line.endsWith("/"),
    };
  }
  const fields = line.split(" ");
  const isUnmerged = fields[0] === "u";
  const [, changes = "", inside = "", headMode, indexMode, , , indexObject] = fields;
  const isSubmodule = !isUnmerged && indexMode === "160000";
  const onlyEditedInside = isSubmodule && changes[1] === "M" && inside[1] !== "C";
  return {
    path: fields.slice(isUnmerged ? 10 : 8).join(" "),
    staged: changes[0] !== ".",
    unstaged: changes[1] !== "." && !onlyEditedInside,
    untracked: false,
    isNew: headMode === "000000",
    isCheckout: isSubmodule,
    submodule: isSubmodule ? { recorded: indexObject!, edited: inside[2] === "M" } : undefined,
  };
}

/** With `asConfigured`, submodules that the user's settings tell git to ignore are left out. */
export async function readStatus(checkout: GitFolder, { asConfigured = false } = {}): Promise<Uncommitted[]> {
  const args = ["status", "--porcelain=v2", "-z", "--no-renames", "--untracked-files=all"];
  const output = await git(checkout, asConfigured ? args : [...args, "--ignore-submodules=untracked"]);
  return splitZ(output).filter((line) => !line.startsWith("# ")).map(parseLine);
}

/** The file or folder by which git knows that each of these is under way. */
const OPERATIONS = [
  ["rebase-merge", "rebase"],
  ["rebase-apply/applying", "am"],
  ["rebase-apply", "rebase"],
  ["MERGE_HEAD", "merge"],
  ["CHERRY_PICK_HEAD", "cherry-pick"],
  ["REVERT_HEAD", "revert"],
] as const;

export class UnfinishedOperation extends Failure {}

/** A merge, a rebase or the like that the user's own git left half done, with how to finish it. */
export async function findUnfinished(checkout: Path): Promise<UnfinishedOperation | undefined> {
  const gitDir = gitDirOf(checkout);
  const operation = OPERATIONS.find(([name]) => inspect(child(gitDir, name)).kind !== "absent")?.[1];
  const lines = splitZ(await git(checkout, ["ls-files", "--unmerged", "-z"]));
  const unmerged = [...new Set(lines.map((line) => line.slice(line.indexOf("\t") + 1)))];
  if (operation === undefined && unmerged.length === 0) return undefined;

  const files = listed(unmerged.map((path) => child(checkout, path)));
  const markers = unmerged.length > 0 ? `, and there may be conflict markers in ${files}` : "";
  const stage = `dotfiler git add -- ${unmerged.map(shellQuote).join(" ")}`;
  if (operation === undefined) {
    return new UnfinishedOperation(
      `${checkout} is in the middle of a merge, as git stash pop leaves one${markers}`,
      `take the markers out, then run: ${stage}`,
    );
  }
  const finish = unmerged.length > 0 ? `take the markers out, then ${stage}, then` : "use";
  return new UnfinishedOperation(
    `${checkout} is in the middle of ${operation === "am" ? "git am" : `a ${operation}`}${markers}`,
    `to go back to before it, run: dotfiler git ${operation} --abort; to finish it, ${finish} dotfiler git ${operation} --continue`,
  );
}

export async function refuseUnfinished(checkout: Path): Promise<void> {
  const unfinished = await findUnfinished(checkout);
  if (unfinished) throw unfinished;
}
