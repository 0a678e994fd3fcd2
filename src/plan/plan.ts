/** A plan is plain data: what a run would do. Printing it is the dry run; `apply/` carries it out. */
import type { Hook, Notice } from "../source/entry.ts";
import type { PartName } from "../source/parts/format.ts";
import type { Content, FileNode } from "../system/disk.ts";
import type { Path } from "../system/path.ts";
import type { RecordChange } from "./record.ts";

/** What a step finds or leaves at a path, exactly enough to recognise it later. */
export type Shape =
  | { readonly kind: "absent" }
  | { readonly kind: "folder"; readonly mode: number }
  | { readonly kind: "link"; readonly to: string }
  | { readonly kind: "file"; readonly mode: number; readonly digest: string };

/** Where a new file's bytes come from. Never journalled: they may be secret. */
export interface Supply {
  readonly content: Content;
  /**
   * `reclaim` takes a file back out of a backup, as the same inode where that can be. `hardlink` must be the
   * same inode.
   */
  readonly how?: "reclaim" | "hardlink";
}

/** Marks a step at a file that an app writes too, so that an undo can keep what the app has written since. */
export type Shared =
  | { readonly format: "once" }
  /** `left` has each setting that the step changed, with the digest of the value that it left, or null for none. */
  | { readonly format: PartName; readonly left: Readonly<Record<string, string | null>> };

/** Turns one shape into another. A folder that goes has been emptied by earlier steps. */
export interface Put {
  readonly kind: "put";
  readonly path: Path;
  readonly before: Shape;
  readonly after: Shape;
  /** Where `before` is kept, inside the run's backup folder. */
  readonly backup?: string;
  readonly supply?: Supply;
  /** The file that `before` was read from. It is not journalled. */
  readonly seen?: FileNode;
  readonly shared?: Shared;
}

/** The folder, among a run's backups, for what one step has made and a later one replaces. */
export const INTERIM = "interim/";

export function backsUpOwnWork({ backup }: Put): boolean {
  return backup?.startsWith(INTERIM) ?? false;
}

export interface SetMode {
  readonly kind: "mode";
  readonly path: Path;
  readonly before: number;
  readonly after: number;
}

/** A path in git's index, with `MODE OBJECT [MARK...]`, or `WORKTREE` for whatever the file is, or null for no entry. */
export type IndexEntry = readonly [relative: string, state: string | null];
export const WORKTREE = "worktree";

export interface SetIndex {
  readonly kind: "index";
  /** The checkout. */
  readonly path: Path;
  /** Filled in from git when the plan is checked. Until then, only what the planner expects to find. */
  readonly before: readonly IndexEntry[];
  readonly after: readonly IndexEntry[];
}

/** Moves a branch, or `HEAD` itself. A value is a commit, or `ref: NAME`, or null for a branch with no commit. */
export interface MoveRef {
  readonly kind: "ref";
  /** The checkout. */
  readonly path: Path;
  readonly ref: string;
  readonly before: string | null;
  readonly after: string | null;
}

/** Renames a whole folder, on one file system. */
export interface Rename {
  readonly kind: "rename";
  readonly path: Path;
  readonly to: Path;
}

export type Step = Put | SetMode | SetIndex | MoveRef | Rename;

export type Verb =
  | "adopt"
  | "chmod"
  | "clone"
  | "commit"
  | "copy"
  | "decrypt"
  | "encrypt"
  | "fetch"
  | "forget"
  | "hardlink"
  | "ingest"
  | "link"
  | "merge"
  | "mkdir"
  | "move"
  | "pull"
  | "push"
  | "relink"
  | "remove"
  | "render"
  | "replace"
  | "restore"
  | "rewind"
  | "rmdir"
  | "run"
  | "skip"
  | "stage"
  | "track"
  | "unlink"
  | "untrack"
  | "update"
  | "write";

export interface Heading {
  readonly verb: Verb;
  /** For `run`, the hook's command. */
  readonly path: Path;
  /** What `path` will lead to. */
  readonly to?: string;
  readonly note?: string;
  /** Housekeeping in dotfiler's own files: shown with `--verbose`, and alone not worth a place in history. */
  readonly quiet?: true;
  /** Undo leaves it: a new identity may have secrets encrypted to it elsewhere by then. */
  readonly lasting?: true;
}

/** One line of the preview, and the steps behind it. */
export interface Action extends Heading {
  readonly steps: readonly Step[];
  readonly records: readonly RecordChange[];
}

/** Leave the home's file, put the repo's in its place, take the home's into the repo, or leave it for good. */
export type Choice = "keep" | "replace" | "take" | "skip";

export interface Question {
  readonly kind: "conflict" | "clash" | "edit" | "var" | "large" | "offer" | "identity" | "unreadable";
  readonly path: Path;
  readonly reason: string;
  /** What can be done besides `keep`; `--yes` picks the first. With none, the user must clear the way. */
  readonly choices: readonly Choice[];
  readonly hint?: string;
  /** Left with no answer, it is worth a warning, and the command has not failed. */
  readonly isOptional?: boolean;
  /** The home's side is an edit to a file that we placed, so it can be merged. */
  readonly isEdit?: boolean;
  /** As for an unavailable form. */
  readonly mayWorkLater?: boolean;
  readonly mine?: Content;
  readonly theirs?: Content;
}

export type Answers = (question: Question) => Choice | undefined;

export interface Plan {
  readonly actions: readonly Action[];
  readonly notices: readonly Notice[];
  readonly hooks: readonly Hook[];
  /** Questions answered with `keep`. */
  readonly kept: readonly Question[];
  /** Questions with no answer. Their paths are left alone. */
  readonly open: readonly Question[];
  /** Git cannot run now, so the steps for it wait until the files are in place. */
  readonly postponesGit?: boolean;
}

export function stepsOf(actions: readonly Action[]): Step[] {
  const steps: Step[] = [];
  for (const action of actions) for (const step of action.steps) steps.push(step);
  return steps;
}

/** The same for the same question in a later plan. */
export function questionKey({ kind, path }: Question): string {
  return `${kind} ${path}`;
}

/** The step for git that takes this one back. */
export function reversed<S extends SetIndex | MoveRef>(step: S): S {
  return { ...step, before: step.after, after: step.before };
}
