/**
 * Edits in the home that a sync takes along. They are planned as `ingest --changed` would, and that plan is not applied.
 * Its new sources go into the commit, and reach the repo's files with the rest of the result, in the sync's one run.
 */
import { assumed, type RunOptions } from "../manage/change.ts";
import type { Context } from "../manage/context.ts";
import { readOnlyDraft } from "../manage/drafts.ts";
import { ingestChanged } from "../manage/ingest.ts";
import type { Draft } from "../plan/draft.ts";
import { type Answers, type Choice, type Heading, questionKey, stepsOf } from "../plan/plan.ts";
import type { RecordedEntry } from "../plan/record.ts";
import { hasShape, shapeAt } from "../plan/shape.ts";
import { conflictAt } from "../plan/conflict.ts";
import type { ManagedEntry } from "../plan/states.ts";
import { recordAsEdited } from "../plan/take_edit.ts";
import { whySecret } from "../plan/takeable.ts";
import { wholeContent } from "../system/bytes.ts";
import { type FileNode, follow } from "../system/disk.ts";
import { isWithin, type Path } from "../system/path.ts";
import { shellQuote } from "../system/words.ts";
import type { Side } from "./clash.ts";
import type { HomeEdits, NewBytes } from "./own_work.ts";
import { Overtaken } from "./prepare.ts";

export interface EditsRequest {
  /** Whether to ask about each file first. */
  readonly offer: boolean;
  readonly prefer?: Side;
  /** What the user has said so far, in case the pipeline starts over. */
  readonly given: Map<string, Choice>;
}

/** The home's file, as it was when its edit was taken. */
interface Taken {
  readonly file: Path;
  readonly digest: string;
  readonly recorded: RecordedEntry;
}

function accepts(
  context: Context,
  runOptions: RunOptions,
  { offer }: EditsRequest,
  draft: Draft,
  path: ManagedEntry,
): boolean {
  const { entry, target, realPath, state } = path;
  if (entry.repo !== context.repo || state.kind === "link replaced, same bytes") return false;
  const secret = !runOptions.allowSecrets && whySecret(draft, entry, realPath);
  if (secret) {
    draft.notice({
      message: `left out ${target}: ${secret}`,
      hint: `see: dotfiler ingest -D ${shellQuote(target)}`,
    });
    return false;
  }
  if (!offer) return true;
  const question = conflictAt(draft, path, {
    reason: "it was edited here, and is not in the repo yet",
    choices: ["take"],
  });
  return draft.ask({ ...question, kind: "edit" }) === "take";
}

/** Plans until every question that somebody can answer has its answer. */
async function planTaking(
  context: Context,
  runOptions: RunOptions,
  request: EditsRequest,
): Promise<[Draft, Map<Path, Taken>]> {
  const { given, prefer } = request;
  const answers: Answers = (question) => {
    if (prefer && question.kind === "clash") return prefer === "mine" ? "take" : "replace";
    return given.get(questionKey(question)) ?? assumed(runOptions, question);
  };
  while (true) {
    const draft = readOnlyDraft(context, undefined, answers);
    const taken = new Map<Path, Taken>();
    await ingestChanged(context, [], { allowSecrets: runOptions.allowSecrets }, (draft, path) => {
      if (!accepts(context, runOptions, request, draft, path)) return false;
      const file = follow(draft, path.realPath);
      const recorded = recordAsEdited(draft, path.entry, path.realPath);
      taken.set(path.target, { file, digest: draft.digest(file), recorded });
      return true;
    })(draft);
    const questions = draft.answered(undefined).filter(({ choices }) => choices.length > 0);
    if (questions.length === 0 || runOptions.dryRun || !runOptions.ask) return [draft, taken];
    const choices = await runOptions.ask(questions);
    questions.forEach((question, index) => given.set(questionKey(question), choices[index] ?? "keep"));
  }
}

/** The files that the plan writes, but for the edited ones themselves. */
function newSources(planned: Draft, context: Context): Map<Path, NewBytes> {
  const { repos, machinePaths: { configFile } } = context;
  const isSource = (path: Path): boolean =>
    repos.some((repo) => isWithin(repo, path)) || path === follow(planned, configFile);
  const paths = stepsOf(planned.plan().actions).filter(({ kind, path }) => kind === "put" && isSource(path))
    .map(({ path }) => path).filter((path) => planned.node(path).kind === "file");
  return new Map(paths.map((path) => [path, {
    bytes: wholeContent(planned.content(path)),
    mode: (planned.node(path) as FileNode).mode,
    isNew: planned.base.node(path).kind === "absent",
  }]));
}

/** Undefined if there is nothing to take, and nothing to say. */
export async function gatherHomeEdits(
  context: Context,
  runOptions: RunOptions,
  request: EditsRequest,
): Promise<HomeEdits | undefined> {
  const [planned, taken] = await planTaking(context, runOptions, request);
  const { actions, notices, open } = planned.plan();
  const headings: Heading[] = actions.filter(({ path, quiet }) => taken.has(path) && !quiet);
  if (headings.length + notices.length + open.length === 0) return undefined;
  const sources = newSources(planned, context);
  const before = new Map(sources.keys().map((path) => [path, shapeAt(planned.base, path)!]));

  return {
    sources,
    wereOffered: request.offer,
    clashing: open.filter(({ kind }) => kind === "clash").map(({ path }) => path),
    plan(draft, uncommitted) {
      for (const [path, shape] of before) if (!hasShape(draft, path, shape)) throw new Overtaken(path);
      for (const heading of headings) {
        const { file, digest, recorded } = taken.get(heading.path)!;
        if (!hasShape(draft, file, { kind: "file", mode: 0, digest })) throw new Overtaken(file);
        // The home's file now holds nothing of its own, so the result may take its place with no question.
        draft.act(heading.verb === "ingest" ? heading : { verb: "adopt", path: heading.path, quiet: true });
        draft.remember(heading.path, recorded);
      }
      for (const path of uncommitted) {
        draft.act({ verb: "write", path, note: "your edit" });
        draft.write(path, sources.get(path)!.bytes, sources.get(path)!.mode);
      }
      for (const notice of notices) draft.notice(notice);
      for (const question of open) draft.leaveOpen(question);
    },
  };
}
