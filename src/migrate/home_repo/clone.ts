/**
 * Makes an ordinary checkout of a repo that lives in the home. It copies, since `git clone` would leave behind the
 * stash, the index, the remotes and the uncommitted edits, and since a copy is steps of a plan, which can be undone.
 */
import { isSubmodule } from "../../git/entries.ts";
import { isGitFolder, ownSettingsOf } from "../../git/git_folder.ts";
import { type Mark, parseIndexListing, type StagedEntry } from "../../git/index.ts";
import { gitDirOf } from "../../git/refs.ts";
import { askGitNow } from "../../git/run.ts";
import { gitFileText } from "../../git/submodules.ts";
import type { Draft } from "../../plan/draft.ts";
import { makeFolders } from "../../plan/folders.ts";
import { reservedName, rulesForTheTop } from "../../source/rules.ts";
import { walk } from "../../source/walk.ts";
import { utf8 } from "../../system/bytes.ts";
import { ABSENT, tryFollow } from "../../system/disk.ts";
import { Failure } from "../../system/errors.ts";
import { baseName, below, child, isWithin, parent, type Path, rebase } from "../../system/path.ts";
import { shellQuote } from "../../system/words.ts";
import { glance, textOf } from "../shared/files.ts";
import { configOfClone, withoutOldWorkTree } from "./clone_config.ts";

/** What the user should hear of, by paths below the home. */
export interface CloneFindings {
  readonly deleted: string[];
  readonly emptySubmodules: string[];
  /** Those whose edits git is told to overlook. */
  readonly overlooked: Map<Mark, string[]>;
}

/** A git folder with its work tree, and where the copy of each goes. */
interface Copy {
  readonly gitFolder: Path;
  readonly workTree: Path;
  readonly newGitFolder: Path;
  readonly newWorkTree: Path;
}

/** Hooks were written for the old work tree, and other work trees belong to the old git folder. */
const NOT_COPIED = ["hooks", "worktrees"];

const YADM_EXCLUDES = "# yadm-auto-excludes";

/** With the monitor off, git starts no program that the repo's config names. */
export function askOldGit(gitFolder: Path, workTree: Path, args: readonly string[]): Uint8Array | undefined {
  const env = { GIT_DIR: gitFolder, GIT_WORK_TREE: workTree };
  return askGitNow({ path: workTree, env, settings: ["core.fsmonitor="] }, args);
}

function readFromGit({ gitFolder, workTree }: Copy, args: readonly string[]): Uint8Array {
  const output = askOldGit(gitFolder, workTree, args);
  if (output) return output;
  throw new Failure(
    `git cannot read ${gitFolder}`,
    `this shows why: git --git-dir ${shellQuote(gitFolder)} fsck`,
  );
}

class Cloner {
  readonly findings: CloneFindings = { deleted: [], emptySubmodules: [], overlooked: new Map() };
  readonly #aboutTheRepo = rulesForTheTop();

  constructor(private readonly draft: Draft, private readonly top: Copy) {}

  #makeFolder(folder: Path, mode = 0o777 & ~this.draft.context.umask): void {
    if (this.draft.node(folder).kind === "folder") return;
    this.#makeFolder(parent(folder));
    this.draft.put(folder, { kind: "folder", mode });
  }

  #write(path: Path, text: string): void {
    this.#makeFolder(parent(path));
    this.draft.write(path, utf8(text), 0o666 & ~this.draft.context.umask);
  }

  #configFor(file: Path): string {
    const { draft, top: { gitFolder } } = this;
    const text = textOf(draft, file);
    if (file !== child(gitFolder, "config")) return withoutOldWorkTree(text);
    const branch = /^ref: refs\/heads\/(.+)/.exec(textOf(draft, child(gitFolder, "HEAD")))?.[1];
    // `git clone` packs the branches that it brings. Any other was made here, and the remote may not have it.
    const wasCloned = glance(draft, child(gitFolder, "packed-refs")).includes(` refs/heads/${branch}\n`);
    const tips = new TextDecoder().decode(readFromGit(this.top, ["rev-parse", "--branches"])).match(/\w+/g) ??
      [];
    return configOfClone(text, ownSettingsOf(gitFolder), wasCloned ? branch : undefined, gitFolder, tips);
  }

  /** With those of its submodules, which are inside it. */
  copyGitFolder({ gitFolder, newGitFolder }: Copy): void {
    const { draft } = this;
    this.#makeFolder(newGitFolder);
    walk(draft, gitFolder, (path, kind) => {
      const [name, copy] = [baseName(path), rebase(path, gitFolder, newGitFolder)];
      if (name.endsWith(".lock") || (NOT_COPIED.includes(name) && isGitFolder(draft, parent(path)))) {
        return false;
      }
      if (kind === "folder") this.#makeFolder(copy);
      else if (["config", "config.worktree"].includes(name) && isGitFolder(draft, parent(path))) {
        this.#write(copy, this.#configFor(path));
      } else if (name === "exclude" && glance(draft, path).includes(YADM_EXCLUDES)) {
        // Those patterns keep the plain files out of git, and would match their encrypted sources too.
        this.#write(copy, `${textOf(draft, path).trimEnd()}\n!*.age\n`);
      } else this.#copyAsItIs(path, copy);
      return true;
    });
  }

  #copyAsItIs(path: Path, copy: Path): void {
    const node = this.draft.node(path);
    this.#makeFolder(parent(copy));
    if (node.kind === "file") this.draft.copy(path, copy, node.mode);
    else if (node.kind === "link") this.draft.put(copy, node);
  }

  #restore(from: Copy, { mode, object }: StagedEntry, copy: Path): void {
    const bytes = readFromGit(from, ["cat-file", "blob", object]);
    this.#makeFolder(parent(copy));
    if (mode === "120000") this.draft.put(copy, { kind: "link", to: new TextDecoder().decode(bytes) });
    else this.draft.write(copy, bytes, parseInt(mode, 8) & 0o777 & ~this.draft.context.umask);
  }

  #copySubmodule(workTree: Path, newWorkTree: Path): void {
    const { draft, top } = this;
    const gitFolder = tryFollow(draft, gitDirOf(workTree));
    this.#makeFolder(newWorkTree);
    if (gitFolder === undefined || !isGitFolder(draft, gitFolder)) {
      return void this.findings.emptySubmodules.push(below(top.workTree, workTree));
    }
    const dotGit = child(newWorkTree, ".git");
    const isCopied = isWithin(top.gitFolder, gitFolder);
    const newGitFolder = isCopied ? rebase(gitFolder, top.gitFolder, top.newGitFolder) : dotGit;
    const submodule = { gitFolder, workTree, newGitFolder, newWorkTree };
    if (isCopied) this.#write(dotGit, gitFileText(newWorkTree, newGitFolder));
    else this.copyGitFolder(submodule);
    this.copyFiles(submodule);
  }

  /** Each tracked file as the home has it. Returns how many of them it has. */
  copyFiles(from: Copy): number {
    const { draft, top } = this;
    const listing = new TextDecoder().decode(readFromGit(from, ["ls-files", "--stage", "-v", "-z"]));
    let present = 0;
    for (const [relative, entry] of parseIndexListing(listing)) {
      const [target, copy] = [child(from.workTree, relative), child(from.newWorkTree, relative)];
      const inHome = below(top.workTree, target);
      const folder = tryFollow(draft, parent(target));
      const path = folder && child(folder, baseName(target));
      const { kind } = path ? draft.node(path) : ABSENT;
      if (kind !== "absent") present++;
      for (const mark of kind === "absent" ? [] : entry.marks) {
        this.findings.overlooked.getOrInsert(mark, []).push(inHome);
      }

      if (isSubmodule(entry)) this.#copySubmodule(target, copy);
      // A link in the place of a file, such as yadm's to an alternate, is no edit of that file.
      else if (kind === "link" && entry.mode !== "120000") this.#restore(from, entry, copy);
      else if (kind === "file" || kind === "link") this.#copyAsItIs(path!, copy);
      else if (entry.marks.includes("skip-worktree")) continue;
      // People delete the README or the manifest to keep it out of the home. The next sync must not delete it for everyone.
      else if (this.#aboutTheRepo.matches(inHome, false) || reservedName(inHome)) {
        this.#restore(from, entry, copy);
      } else if (entry.marks.length === 0) this.findings.deleted.push(inHome);
    }
    return present;
  }
}

/** `repo` must be absent or empty. */
export function planClone(draft: Draft, gitFolder: Path, repo: Path): CloneFindings {
  const { home } = draft.context;
  const top = { gitFolder, workTree: home, newGitFolder: child(repo, ".git"), newWorkTree: repo };
  makeFolders(draft, parent(repo));
  draft.act({ verb: "clone", path: repo, note: `from ${gitFolder}` });
  if (draft.node(repo).kind === "absent") draft.put(repo, { kind: "folder", mode: 0o700 });
  const cloner = new Cloner(draft, top);
  if (cloner.copyFiles(top) === 0) {
    throw new Failure(
      `none of the files of ${gitFolder} is checked out in ${home}`,
      `for a repo that is new to this home, run: dotfiler init URL --repo-dir ${shellQuote(repo)}`,
    );
  }
  cloner.copyGitFolder(top);
  return cloner.findings;
}
