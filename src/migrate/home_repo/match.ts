/** Whether `migrate` is meant for a repo that lives in the home. If so, its reader is shown the clone that it will get. */
import { isCheckout } from "../../git/run.ts";
import { isVacant } from "../../manage/clone.ts";
import type { Context } from "../../manage/context.ts";
import { readOnlyDraft } from "../../manage/drafts.ts";
import type { Notice } from "../../source/entry.ts";
import type { Disk } from "../../system/disk.ts";
import { Failure } from "../../system/errors.ts";
import { abbreviate, child, isWithin, type Path } from "../../system/path.ts";
import { listed, shellQuote } from "../../system/words.ts";
import type { OldRepo, Reader } from "../reader.ts";
import { READERS } from "../readers.ts";
import { bare } from "../readers/bare.ts";
import { yadm } from "../readers/yadm/reader.ts";
import { isFolder } from "../shared/files.ts";
import { planClone } from "./clone.ts";
import { gitFolderAt, gitFoldersOfHome, isYadms, workTreeOf } from "./find.ts";
import { clonedFrom, findLaterCommits } from "./later_commits.ts";
import { cloneNotes } from "./notes.ts";

export interface PendingClone {
  readonly gitFolder: Path;
}

export interface HomeRepoMatch {
  readonly reader: Reader;
  readonly oldRepo: OldRepo;
  /** No file is its config. */
  readonly path?: undefined;
  /** None if an earlier `migrate` has made it. */
  readonly clone?: PendingClone;
  readonly notes: readonly string[];
  readonly warnings?: readonly Notice[];
}

const OTHER_PLACES = ["dotfiles", ".dotfiles-repo", "dotfiles-repo"];

function readerFor(disk: Disk, gitFolder: Path): Reader {
  return isYadms(disk, gitFolder) ? yadm : bare;
}

/** A layout alone counts only in a checkout. Elsewhere it may be a folder that the home's repo tracks. */
function isOrdinaryRepo({ home }: Context, disk: Disk, folder: Path, readers: readonly Reader[]): boolean {
  if (isWithin(folder, home) || !isFolder(disk, folder)) return false;
  return readers.some((reader) => {
    const sign = reader.detect({ disk, folder, home });
    return sign !== undefined && (sign.kind === "config" || isCheckout(folder));
  });
}

function searchHome({ home }: Context, disk: Disk, asked: Reader | undefined): Path | undefined {
  const found = gitFoldersOfHome(disk, home).filter((folder) => !asked || asked === readerFor(disk, folder));
  if (found.length <= 1) return found[0];
  throw new Failure(
    `more than one git folder may have the home as its work tree: ${listed(found)}`,
    `name one: dotfiler migrate ${shellQuote(found[0]!)}`,
  );
}

/** The working folder comes first, then the usual repo, and only then a search. */
function chooseGitFolder(context: Context, disk: Disk, asked: Reader | undefined): Path | undefined {
  const { home, repo, repoOrigin, machinePaths: { cwd } } = context;
  const readers = asked ? [asked] : READERS;
  // The home's own `.git` is left to the search, since the home is where people happen to be.
  for (const folder of cwd && cwd !== home ? [cwd, repo] : [repo]) {
    const gitFolder = gitFolderAt(disk, home, folder) ?? (folder === repo ? clonedFrom(repo) : undefined);
    if (gitFolder) return gitFolder;
    if (isOrdinaryRepo(context, disk, folder, readers)) return undefined;
  }
  const wasNamedToBeRead = repoOrigin === "flag" && !asked && !isVacant(repo);
  return wasNamedToBeRead ? undefined : searchHome(context, disk, asked);
}

function requireRoom({ home, repo }: Context, disk: Disk, gitFolder: Path): void {
  if (isVacant(repo) && !isWithin(gitFolder, repo)) return;
  const free = OTHER_PLACES.map((name) => child(home, name)).find((path) =>
    disk.node(path).kind === "absent"
  );
  const cause = isWithin(repo, gitFolder) || isWithin(gitFolder, repo)
    ? `${gitFolder} is the old git folder, which stays as it is`
    : `${repo} is not empty`;
  throw new Failure(
    `${cause}, so the clone needs another place`,
    `run: dotfiler migrate ${shellQuote(gitFolder)} --repo-dir ${free ? abbreviate(home, free) : "FOLDER"}`,
  );
}

function requireHomeAsWorkTree({ home }: Context, disk: Disk, gitFolder: Path): void {
  const workTree = workTreeOf(disk, gitFolder) ?? home;
  if (workTree === home) return;
  throw new Failure(
    `the work tree of ${gitFolder} is ${workTree}, and not the home`,
    "clone it with git, and run dotfiler migrate in that clone",
  );
}

export function matchHomeRepo(
  context: Context,
  disk: Disk,
  from: string | undefined,
  named: Path | undefined,
): HomeRepoMatch | undefined {
  const asked = [yadm, bare].find(({ name }) => name === from);
  if (from !== undefined && !asked) return undefined;
  const gitFolder = named ? gitFolderAt(disk, context.home, named) : chooseGitFolder(context, disk, asked);
  if (gitFolder === undefined) return undefined;

  const { home, repo } = context;
  const isCloned = clonedFrom(repo) === gitFolder;
  // The clone has yadm's mark too, and the old git folder may be gone by now.
  const reader = asked ?? readerFor(disk, isCloned ? child(repo, ".git") : gitFolder);
  if (isCloned) {
    const warnings = findLaterCommits(home, repo);
    return { reader, oldRepo: { disk, folder: repo, home, gitFolder }, notes: [], warnings };
  }

  requireHomeAsWorkTree(context, disk, gitFolder);
  requireRoom(context, disk, gitFolder);
  const draft = readOnlyDraft(context, disk);
  const notes = cloneNotes(disk, home, gitFolder, planClone(draft, gitFolder, repo));
  return { reader, oldRepo: { disk: draft, folder: repo, home, gitFolder }, clone: { gitFolder }, notes };
}
