// Steps in which someone edits a file.
import { put } from "../../../support/machine.ts";
import { fileOf, isInSubmodule, isOnce, isSecret, isTemplate, SLOTS, targetOf } from "../text.ts";
import { tokensIn, withLine, withoutLine } from "../text.ts";

const isSameFile = (one, other) => Deno.statSync(one).ino === Deno.statSync(other).ino;

/** Mostly a slot that nobody has used; now and then a used one, so that edits clash. */
function pickSlot(lines, dice, file) {
  const used = lines.usedSlots(file);
  const free = [...Array(SLOTS).keys()].filter((slot) => !used.includes(slot));
  return (dice.chance(15) ? used.at(-1) : dice.pick(free)) ?? 0;
}

/** Adds, changes or deletes a line of `source`, by editing the file at `path`. */
export function editLine({ m, dice, number }, source, path, { byRename = false, action } = {}) {
  const { lines } = m.world;
  const file = fileOf(source);
  const sourcePath = `${m.repo}/${source}`;
  const homeOnly = path !== sourcePath && (byRename || !isSameFile(path, sourcePath));
  let text = Deno.readTextFileSync(path);
  const old = dice.pick(tokensIn(text));
  action ??= old ? dice.weighted({ add: 7, change: 2, delete: 1 }) : "add";
  const slot = action === "add" ? pickSlot(lines, dice, file) : lines.slotOf(old);
  const token = `line-${file}-${number}`;

  if (action !== "add") {
    text = withoutLine(text, old);
    if (action === "delete") lines.delete(old);
    else lines.forfeit([old]);
  }
  if (action !== "delete") {
    text = withLine(text, slot, token);
    lines.write(token, { slot, writer: m.name, homeOnly, secret: isSecret(source) });
  }
  const what = { add: `add ${token}`, change: `change ${old} to ${token}`, delete: `delete ${old}` }[action];
  m.tell(`${byRename ? "save-by-rename" : "edit"} ${path}  # slot ${slot}: ${what}`);
  if (!byRename) return Deno.writeTextFileSync(path, text);
  put("/", { [`${path}.new`]: { text, mode: Deno.statSync(path).mode & 0o777 } });
  Deno.renameSync(`${path}.new`, path);
}

/** Half the time it is the file that was edited last, on any machine: that is where things go wrong. */
export function pickSource({ m, dice }, isFit) {
  const sources = m.sources().filter((source) => !isInSubmodule(source) && isFit(source));
  const busy = sources.filter((source) => fileOf(source) === m.world.lines.lastEdited);
  return dice.pick(dice.chance(45) && busy.length > 0 ? busy : sources);
}

/** An edit to a `once` file is owed to nobody, so it counts as the app's. */
export const isEditableInHome = (m, source) => m.isPlaced(source) && !isOnce(source);

/** Edits a file where it lives: in the home. A template is edited in the repo half the time. */
export function edit(turn) {
  const { m, dice } = turn;
  const source = pickSource(turn, (source) => isTemplate(source) || isEditableInHome(m, source));
  if (!source) return;
  const inRepo = isTemplate(source) && (!m.isPlaced(source) || dice.chance(50));
  editLine(turn, source, inRepo ? `${m.repo}/${source}` : m.at(targetOf(source)));
}

/** An app saves by rename, which puts a file in place of a link. */
export function replaceLink(turn) {
  const { m } = turn;
  const source = pickSource(turn, (source) => isEditableInHome(m, source));
  if (source) editLine(turn, source, m.at(targetOf(source)), { byRename: true });
}

/** An editor saves the repo's file by rename, which breaks a hard link and outdates a copy. */
export function editInRepo(turn) {
  const source = pickSource(turn, (source) => !isSecret(source));
  if (source) editLine(turn, source, `${turn.m.repo}/${source}`, { byRename: true });
}
