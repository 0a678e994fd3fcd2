/** A run's journal: a header line, then one action a line. It is written whole before the first step. */
import type { Action, Heading, Step, Verb } from "../plan/plan.ts";
import { isPlainLink, plainLink } from "../plan/record.ts";
import { ABSENT } from "../system/disk.ts";
import { writeLines } from "../system/durable.ts";
import { Failure, failure } from "../system/errors.ts";
import { below, type Path } from "../system/path.ts";
import { readJsonLines } from "./json_lines.ts";
import { Renaming, renamingFrom } from "./renamed_home.ts";
import { refuseNewer, type Store } from "./store.ts";

const VERSION = 1;

/** What a sync made of this machine's work. It is on the remote if the push that followed went through. */
export interface Sent {
  readonly repo: Path;
  /** Where the branch was, if it had a commit. */
  readonly from?: string;
  /** A commit of all that this machine had before it took anything in. Absent if some of it was chosen against. */
  readonly own?: string;
  /** The commit that the sync went on to push. */
  readonly result: string;
}

export interface RunHeader {
  readonly id: number;
  /** ISO 8601, in UTC. */
  readonly time: string;
  readonly command: string;
  readonly undoes?: number;
  /** The commits that it moved branches to: forwards in an update or a sync, and back in an undo of one. */
  readonly pulled?: readonly string[];
  readonly sent?: Sent;
  readonly counts: Partial<Record<Verb, number>>;
}

export interface Journal {
  readonly header: RunHeader;
  readonly actions: readonly Action[];
  /** Set if the home has been renamed since it was written. */
  readonly renaming?: Renaming;
}

export function countVerbs(actions: readonly Heading[]): RunHeader["counts"] {
  const counts: RunHeader["counts"] = {};
  for (const { verb, quiet } of actions) if (!quiet) counts[verb] = (counts[verb] ?? 0) + 1;
  return counts;
}

function asJournalled(step: Step): Step {
  return step.kind === "put" && (step.supply || step.seen)
    ? { ...step, supply: undefined, seen: undefined }
    : step;
}

/** A new link is most of any large run, so it has a short form. */
type NewLink = readonly [target: Path, repo: Path, inRepo: string];

function toLine(action: Action): Action | NewLink {
  const { verb, path, to, steps: [step], records: [change] } = action;
  const recorded = change?.after;
  const plain = verb === "link" && !action.quiet && action.steps.length === 1 &&
    action.records.length === 1 &&
    step?.kind === "put" && step.path === path && step.before.kind === "absent" &&
    change?.before === undefined &&
    isPlainLink(recorded) && recorded.to === to;
  if (plain) return [path, recorded.repo, below(recorded.repo, recorded.source)];
  return { ...action, steps: action.steps.map(asJournalled) };
}

function fromLine(line: unknown): Action {
  if (!Array.isArray(line)) return line as Action;
  const [path, repo, inRepo] = line as unknown as NewLink;
  const after = plainLink(repo, inRepo);
  const { to } = after;
  return {
    verb: "link",
    path,
    to,
    steps: [{ kind: "put", path, before: ABSENT, after: { kind: "link", to } }],
    records: [{ path, after }],
  };
}

export function writeJournal({ home, firstHome }: Store, file: Path, { header, actions }: Journal): void {
  function* lines(): Generator<string> {
    yield JSON.stringify({
      version: VERSION,
      ...header,
      home: home === firstHome ? undefined : home,
      actions: actions.length,
    });
    for (const action of actions) yield JSON.stringify(toLine(action));
  }
  writeLines(file, lines());
}

export class DamagedJournal extends Failure {
  constructor(file: Path) {
    super(`the journal ${file} is damaged`, "move it away; the run's backups, beside it, are plain files");
  }
}

type StoredHeader = RunHeader & { readonly actions: number; readonly home?: string };

function* linesOf(file: Path): Generator<unknown, void> {
  try {
    yield* readJsonLines(file);
  } catch (error) {
    throw error instanceof SyntaxError ? new DamagedJournal(file) : failure(`read ${file}`, error);
  }
}

function checkedHeader(line: unknown, file: Path): StoredHeader {
  const header: StoredHeader = Object(line);
  refuseNewer(header, VERSION, file);
  if (!Number.isInteger(header.id) || typeof header.counts !== "object") throw new DamagedJournal(file);
  return header;
}

function renamingSince({ home }: StoredHeader, store: Store): Renaming | undefined {
  return renamingFrom(home ?? store.firstHome, store);
}

function readStart(store: Store, file: Path): Omit<Journal, "actions"> {
  const [line] = linesOf(file);
  const header = checkedHeader(line, file);
  const renaming = renamingSince(header, store);
  if (renaming === undefined) return { header };
  const sent = header.sent && { ...header.sent, repo: renaming.path(header.sent.repo) };
  return { header: { ...header, sent }, renaming };
}

/** One at a time, so that a large run need not be held whole. Damage shows only when it is reached. */
export function* readActions(store: Store, file: Path): Generator<Action, void> {
  let header: StoredHeader | undefined;
  let renaming: Renaming | undefined;
  let count = 0;
  for (const line of linesOf(file)) {
    if (header === undefined) {
      header = checkedHeader(line, file);
      renaming = renamingSince(header, store);
      continue;
    }
    const action = fromLine(line);
    if (!Array.isArray(action?.steps) || !Array.isArray(action.records)) throw new DamagedJournal(file);
    count++;
    yield renaming ? renaming.action(action) : action;
  }
  if (count !== header?.actions) throw new DamagedJournal(file);
}

export function readJournal(store: Store, file: Path): Journal {
  return { ...readStart(store, file), actions: [...readActions(store, file)] };
}

export function readHeader(store: Store, file: Path): RunHeader {
  return readStart(store, file).header;
}
