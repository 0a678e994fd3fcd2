import type { Hook, Notice } from "../source/entry.ts";
import { digestOf } from "../system/bytes.ts";
import { ABSENT, type Disk } from "../system/disk.ts";
import { Failure } from "../system/errors.ts";
import { below, child, isWithin, type Path } from "../system/path.ts";
import { plural } from "../system/words.ts";
import { Overlay } from "./overlay.ts";
import {
  type Answers,
  type Choice,
  type Heading,
  INTERIM,
  type MoveRef,
  type Plan,
  type Question,
  questionKey,
  type Shape,
  type Shared,
  type Step,
  type Supply,
  WORKTREE,
} from "./plan.ts";
import {
  type HomeRecord,
  type RecordChange,
  type Recorded,
  sameRecorded,
  setRecorded,
  stampOf,
} from "./record.ts";
import { shapeAt } from "./shape.ts";

/** The facts about a machine that planning needs besides its files. */
export interface PlanContext {
  readonly home: Path;
  /** Lowest layer first. */
  readonly repos: readonly Path[];
  /** The folder of the record, the journal and the backups. */
  readonly stateFolder: Path;
  readonly umask: number;
  /** Whether the bytes of `file` have ever been staged or committed in the repo, as its `source` would be. */
  readonly gitHas: (repo: Path, source: Path, file: Path) => boolean;
  readonly hooksEnabled?: boolean;
  /** Repos that were layers until this run: their entries are still ours to remove. */
  readonly retired?: readonly Path[];
}

type OpenAction = Heading & { steps: Step[]; records: RecordChange[] };

/**
 * A plan being written. It reads like the disk that the plan will leave, so each planner builds on
 * the ones before it, and it never writes: the same inputs give the same plan.
 */
export class Draft extends Overlay {
  readonly #record: Map<Path, Recorded>;
  readonly #actions: OpenAction[] = [];
  readonly #notices = new Map<string, Notice>();
  readonly #asked = new Map<string, { question: Question; choice?: Choice }>();
  readonly #staged = new Map<Path, Record<"before" | "after", Map<string, string | null>>>();
  readonly #moved = new Set<Path>();
  readonly #hooks = new Map<string, Hook>();
  #interim = 0;
  #visibleActions = 0;

  constructor(
    disk: Disk,
    readonly context: PlanContext,
    record: HomeRecord,
    readonly answers: Answers,
  ) {
    super(disk);
    this.#record = new Map(record);
  }

  get record(): HomeRecord {
    return this.#record;
  }

  /** Externals have thousands of files, and reading each at every run would be most of its time. */
  override digest(file: Path): string {
    const recorded = this.#record.get(file);
    if (recorded?.kind !== "file" || recorded.stamp === undefined) return super.digest(file);
    const node = this.node(file);
    const isAsLeft = node.kind === "file" && stampOf(node.size, node.times?.written) === recorded.stamp;
    return isAsLeft ? recorded.digest : super.digest(file);
  }

  /** Starts a line of the plan. The steps that follow belong to it. */
  act({ verb, path, to, note, quiet, lasting }: Heading): void {
    if (!quiet) this.#visibleActions++;
    this.#actions.push({ verb, path, to, note, quiet, lasting, steps: [], records: [] });
  }

  get #current(): OpenAction {
    return this.#actions.at(-1)!;
  }

  /** Plans `after` at a physical path. What is there goes to the backup, unless it is a link that is `ours`. */
  put(path: Path, after: Shape, options: { supply?: Supply; ours?: boolean; shared?: Shared } = {}): void {
    const { supply, ours, shared } = options;
    const before = shapeAt(this, path);
    if (before === undefined) {
      throw new Failure(`${path} is a socket, a FIFO or a device`, "move it away yourself");
    }
    const node = this.node(path);
    const needsBackup = before.kind === "file" || (before.kind === "link" && !ours);
    this.#current.steps.push({
      kind: "put",
      path,
      before,
      after,
      backup: needsBackup ? this.#backupName(path) : undefined,
      supply,
      seen: node.kind === "file" ? node : undefined,
      shared,
    });
    const content = supply?.content;
    if (!content || "bytes" in content) return this.set(path, after, content);
    const origin = supply.how === "hardlink" ? this.node(content.file) : ABSENT;
    this.set(path, after, this.content(content.file), "inode" in origin ? origin.inode : undefined);
  }

  /** Backups mirror the paths that they came from, so that a person can find them. */
  #backupName(path: Path): string {
    if (this.touched(path)) return `${INTERIM}${++this.#interim}`;
    return isWithin(this.context.home, path) ? `home/${below(this.context.home, path)}` : `root${path}`;
  }

  copy(from: Path, path: Path, mode: number, how?: Supply["how"], shared?: Shared): void {
    const content = this.touched(from) ? { file: from } : this.content(from);
    this.put(path, { kind: "file", mode, digest: this.digest(from) }, { supply: { content, how }, shared });
  }

  write(path: Path, bytes: Uint8Array, mode: number, shared?: Shared): void {
    this.put(path, { kind: "file", mode, digest: digestOf({ bytes }) }, {
      supply: { content: { bytes } },
      shared,
    });
  }

  /** Removes whatever is at `path`, a folder file by file. */
  remove(path: Path, options: { ours?: boolean } = {}): void {
    const { kind } = this.node(path);
    if (kind === "folder") { for (const { name } of this.list(path)) this.remove(child(path, name)); }
    if (kind !== "absent") this.put(path, ABSENT, options);
  }

  chmod(path: Path, mode: number): void {
    const node = this.node(path);
    if (!("mode" in node) || node.mode === mode) return;
    this.#current.steps.push({ kind: "mode", path, before: node.mode, after: mode });
    this.setMode(path, mode);
  }

  /** The folder's files are not followed to their new place, so this comes after every step that reads them. */
  rename(path: Path, to: Path): void {
    this.#current.steps.push({ kind: "rename", path, to });
    this.set(to, { kind: "folder", mode: 0o700 });
    this.set(path, ABSENT);
  }

  /** How many of the actions so far are not quiet: by this a planner can tell whether an entry has changed anything. */
  get visibleActions(): number {
    return this.#visibleActions;
  }

  hook(hook: Hook): void {
    if (this.context.hooksEnabled) this.#hooks.set(JSON.stringify(hook), hook);
  }

  moveRef(move: Omit<MoveRef, "kind">): void {
    this.#current.steps.push({ ...move, kind: "ref" });
    this.#moved.add(move.path);
  }

  /** Notes in the record what we have at `path`, or that we have nothing. */
  remember(path: Path, after: Recorded | undefined): void {
    const before = this.#record.get(path);
    if (sameRecorded(before, after)) return;
    this.#current.records.push({ path, before, after });
    setRecorded(this.#record, path, after);
  }

  /** Has git's index follow a file of the checkout `repo`. This happens after every other step. */
  stage(repo: Path, file: Path, state: string | null = WORKTREE, expected?: string | null): void {
    const { before, after } = this.#staged.getOrInsertComputed(
      repo,
      () => ({ before: new Map(), after: new Map() }),
    );
    after.set(below(repo, file), state);
    if (expected !== undefined) before.set(below(repo, file), expected);
  }

  notice(notice: Notice): void {
    this.#notices.set(notice.message, notice);
  }

  /** A question that has no answer counts as `keep`, and is listed in the plan as open. */
  ask(question: Question): Choice {
    const key = questionKey(question);
    if (!this.#asked.has(key)) this.#asked.set(key, { question, choice: this.answers(question) });
    const { choice } = this.#asked.get(key)!;
    return choice !== undefined && question.choices.includes(choice) ? choice : "keep";
  }

  /** For a question that an earlier stage has found no answer to. */
  leaveOpen(question: Question): void {
    this.#asked.set(questionKey(question), { question });
  }

  answered(choice: Choice | undefined): Question[] {
    return [...this.#asked.values()].filter((asked) => asked.choice === choice).map(({ question }) =>
      question
    );
  }

  plan(): Plan {
    const staging = [...this.#staged].map(([path, { before, after }]): OpenAction => ({
      verb: "stage",
      path,
      note: plural(after.size, "file"),
      // An index that only follows its branch is nothing to announce.
      quiet: this.#moved.has(path) || undefined,
      steps: [{ kind: "index", path, before: [...before], after: [...after] }],
      records: [],
    }));
    return {
      // A commit is made by the step that moves the branch, and a skip by the one that writes the config.
      actions: this.#actions.filter(({ verb, steps, records }) =>
        verb === "commit" || verb === "skip" || steps.length + records.length > 0
      )
        .concat(staging),
      notices: [...this.#notices.values()],
      hooks: [...this.#hooks.values()],
      kept: this.answered("keep"),
      open: this.answered(undefined),
    };
  }
}
