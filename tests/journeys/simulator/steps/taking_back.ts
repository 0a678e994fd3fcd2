// Steps around edits that have to be taken back from the home. Chance alone would seldom put them in a row.
import { writeOwn } from "../apps.ts";
import { isCopied, isSecret, isShared, targetOf } from "../text.ts";
import { editLine, isEditableInHome, pickSource } from "./editing.ts";
import { kill, syncChanged, undo } from "./syncing.ts";
import { takeEditsIn } from "./tracking.ts";

/** An app, or the user, writes outside our part of a file. */
export function appWrites(turn) {
  const { m, dice, number } = turn;
  const source = pickSource(turn, (source) => isShared(source) && m.isPlaced(source));
  if (source) writeOwn(m, targetOf(source), number, { atTop: dice.chance(50), byRename: dice.chance(50) });
}

/** Edits a copy, a template's output or our part in the home. Its source may get an edit too. */
export function editCopy(turn) {
  const { m, dice, number } = turn;
  const source = pickSource(turn, (source) => isCopied(source) && isEditableInHome(m, source));
  if (!source) return;
  // The letter comes first, so that neither token is the start of the other.
  if (!isSecret(source) && dice.chance(35)) {
    editLine({ ...turn, number: `r${number}` }, source, `${m.repo}/${source}`);
  }
  editLine(turn, source, m.at(targetOf(source)), { byRename: dice.chance(30) });
}

export function takeBackAndUndo(turn) {
  editCopy(turn);
  (turn.dice.chance(65) ? syncChanged : takeEditsIn)(turn);
  if (turn.dice.chance(70)) appWrites(turn);
  undo(turn);
}

/** The app may write before the next run has rolled the killed one back. */
export function killTakingBack(turn) {
  editCopy(turn);
  kill(turn, { "sync --changed": 2, "ingest --changed": 1 });
  if (turn.dice.chance(70)) appWrites(turn);
}
