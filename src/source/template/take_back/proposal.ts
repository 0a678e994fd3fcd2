/** From splices of the output to new texts and new values. */
import type { Path } from "../../../system/path.ts";
import type { Piece, Replacement } from "../dialect.ts";
import type { VarChange } from "../taken_back.ts";
import { Obstacle, type Output, placeOf, replaced, type Span, type Splice } from "./output.ts";
import type { NewValue, Subject } from "./subject.ts";
import { plainVarOf, valuePrinting } from "./var_changes.ts";
import { sharedStart } from "./words.ts";

export interface Proposal {
  readonly texts: ReadonlyMap<Path, string>;
  readonly vars: readonly (NewValue & { readonly change: VarChange; readonly piece: Piece })[];
}

/** The new text of each span that changes. */
type NewTexts = ReadonlyMap<Span, string>;

function templateTexts(
  { dialect }: Subject,
  output: Output,
  newTexts: NewTexts,
): Proposal["texts"] | Obstacle {
  const byFile = new Map<string, { text: string; replacements: Replacement[] }>();
  const done = new Set<string>();
  for (const [span, text] of newTexts) {
    const { piece, origin } = span;
    if (piece.kind !== "literal" || done.has(origin)) continue;
    done.add(origin);
    if (output.repeatsOf(span).some((repeat) => newTexts.get(repeat) !== text)) {
      const start = piece.start + sharedStart(piece.text.slice(0, -1), text);
      return new Obstacle(
        { ...piece, start },
        "the template gives this text more than once, and it was not edited alike each time",
      );
    }
    const { name, text: source } = piece.template;
    byFile.getOrInsert(name, { text: source, replacements: [] }).replacements.push(
      dialect.rewrite(piece, text),
    );
  }
  return new Map(
    [...byFile].map(([name, { text, replacements }]) => [name as Path, replaced(text, replacements)]),
  );
}

function newValues(subject: Subject, output: Output, newTexts: NewTexts): Proposal["vars"] | Obstacle {
  const idOf = ({ piece }: Span): string | undefined =>
    piece.kind === "printed" ? piece.keys?.join("\0") : undefined;
  const uses = Map.groupBy(output.spans, idOf);
  const found = new Map<string | undefined, Proposal["vars"][number]>();
  for (const [span, text] of newTexts) {
    const { piece } = span;
    if (piece.kind !== "printed" || found.has(idOf(span))) continue;
    const plain = plainVarOf(subject, piece);
    if (plain instanceof Obstacle) return plain;
    const other = uses.get(idOf(span))!.find((use) => newTexts.get(use) !== text);
    if (other) {
      return new Obstacle(other.piece, "a var is printed more than once, and was not edited alike each time");
    }
    const { keys, file, keysInFile, value: from } = plain;
    const to = valuePrinting(subject, text, from);
    const change = { name: keys.join("."), file, keys: keysInFile, from, to, usedAt: placeOf(piece) };
    found.set(idOf(span), { keys, value: to, change, piece });
  }
  return [...found.values()];
}

export function propose(subject: Subject, output: Output, splices: readonly Splice[]): Proposal | Obstacle {
  const newTexts = new Map<Span, string>();
  for (const [span, own] of Map.groupBy(splices, ({ span }) => span)) {
    const text = replaced(span.piece.text, own, span.start);
    if (text !== span.piece.text) newTexts.set(span, text);
  }
  const vars = newValues(subject, output, newTexts);
  if (vars instanceof Obstacle) return vars;
  const texts = templateTexts(subject, output, newTexts);
  return texts instanceof Obstacle ? texts : { texts, vars };
}
