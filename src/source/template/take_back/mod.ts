/** Takes an edit to a rendered text back to its templates and vars. Only a new render counts as proof. */
import { DependsOnMachine, Failure, unlessFailure } from "../../../system/errors.ts";
import type { Path } from "../../../system/path.ts";
import type { Template } from "../dialect.ts";
import type { TakenBack } from "../taken_back.ts";
import { whyUnquotable } from "../unquotable.ts";
import { editsAroundTags, type LineEdit, shortestEdits } from "./line_edits.ts";
import { Obstacle, Output, placeOf, type Span } from "./output.ts";
import { type Proposal, propose } from "./proposal.ts";
import type { Subject } from "./subject.ts";
import { plainVarOf } from "./var_changes.ts";
import { chooseWays, findWays } from "./ways.ts";
import { sharedStart } from "./words.ts";

/** For each reading of the difference. */
const MOST_RENDERS = 4;

function renderAfter(
  { dialect, template, contextAfter }: Subject,
  { texts, vars }: Proposal,
): string | Failure {
  const changed = ({ name, text }: Template): Template => ({ name, text: texts.get(name as Path) ?? text });
  const context = contextAfter(vars);
  const load = (name: string, from: string): Template | undefined => {
    const included = context.load?.(name, from);
    return included && changed(included);
  };
  try {
    return dialect.render(changed(template), { ...context, load });
  } catch (error) {
    if (error instanceof Failure) return error;
    throw error;
  }
}

/** The failure's own words are not passed on, since they may quote a secret. */
function reasonFor({ vars }: Proposal, result: string | Failure): string {
  if (vars.length > 0) {
    return result instanceof DependsOnMachine
      ? "the var's new value would need a command to be run, or something else that is not set here"
      : "the var is also used in another way, so its new value would change more than was edited";
  }
  return result instanceof Failure
    ? "with the edit, the template would fail or pass one of its limits"
    : "no change to the template's text gives exactly the edited file";
}

/** The span that a line starts in. */
function spanAt(output: Output, line: number): Span {
  return output.touching(Math.min(output.lineStart(line), output.text.length)).at(-1)!;
}

function attempt(
  subject: Subject,
  output: Output,
  edits: readonly LineEdit[],
  edited: string,
): Proposal | Obstacle {
  const all = findWays(output, edits, ({ piece }) => !(plainVarOf(subject, piece) instanceof Obstacle));
  if (all instanceof Obstacle) return all;
  const stuck = edits[all.findIndex((ways) => ways.length === 0)];
  if (stuck) return new Obstacle(spanAt(output, stuck.start).piece, "the template has no place for the edit");

  let first: Obstacle | undefined;
  for (let renders = 0; renders < MOST_RENDERS; renders++) {
    const chosen = chooseWays(output, all);
    const proposal = propose(subject, output, chosen.flat());
    if (proposal instanceof Obstacle) return first ?? proposal;
    const result = renderAfter(subject, proposal);
    if (result === edited) return proposal;

    // The edit nearest to the first wrong line gets its next way.
    const wrongLine = result instanceof Failure
      ? 0
      : edited.slice(0, sharedStart(result, edited)).split("\n").length - 1;
    const distance = (index: number): number => Math.abs(edits[index]!.newStart - wrongLine);
    const byDistance = [...edits.keys()].sort((a, b) => distance(a) - distance(b));
    const piece = proposal.vars[0]?.piece ?? spanAt(output, edits[byDistance[0]!]!.start).piece;
    first ??= new Obstacle(piece, reasonFor(proposal, result));
    const next = byDistance.find((index) => all[index]!.length > 1);
    // A render that passes a limit is slow, and another way would pass it too.
    if (next === undefined || result instanceof Failure) break;
    all[next] = all[next]!.filter((way) => way !== chosen[next]);
  }
  return first!;
}

export function takeBack(subject: Subject, edited: string): TakenBack {
  const { dialect, template, context } = subject;
  const rendered = dialect.render(template, context);
  if (rendered === edited) return { kind: "taken", texts: new Map(), vars: [] };
  const reason = whyUnquotable(dialect, edited, rendered);
  if (reason) return { kind: "left", place: template.name, reason };
  const pieces = unlessFailure(() => dialect.trace(template, context));
  if (!pieces) {
    return {
      kind: "left",
      place: `${template.name}:1`,
      reason: "the template is too large to follow an edit through it",
    };
  }
  const output = new Output(pieces);
  const lines = edited.split("\n");
  let result = attempt(subject, output, shortestEdits(output, lines), edited);
  if (result instanceof Obstacle || result.vars.length > 0) {
    const second = attempt(subject, output, editsAroundTags(output, lines), edited);
    const isBetter = !(second instanceof Obstacle) &&
      (result instanceof Obstacle || second.vars.length === 0);
    if (isBetter) result = second;
  }
  if (result instanceof Obstacle) {
    return { kind: "left", place: placeOf(result.piece), reason: result.reason };
  }
  return { kind: "taken", texts: result.texts, vars: result.vars.map(({ change }) => change) };
}
