// Steps in which someone changes a shared var: in the manifest, or where a template printed it.
import { carryOut, takeBackWithVars } from "../commands.ts";
import { isTagged } from "../templates.ts";
import { targetOf } from "../text.ts";
import { valueIn } from "../values.ts";
import { editLine, pickSource } from "./editing.ts";

/** Mostly the same one, so that edits clash. */
const pickVar = (dice) => dice.weighted({ colour: 2, font: 1 });

export function changeVar({ m, dice, number }) {
  const name = pickVar(dice);
  const [old, value] = [valueIn(m.manifest, name), `value-${name}-${number}`];
  m.tell(`edit ~/.dotfiles/dotfiler.toml  # change ${old} to ${value}`);
  Deno.writeTextFileSync(`${m.repo}/dotfiler.toml`, m.manifest.replace(old, value));
  m.world.values.writeInManifest(name, value, old);
  if (dice.chance(50)) carryOut(m, dice, dice.pick(["setup -u", "sync"]), { preview: dice.chance(25) });
}

/** A line of the same file may be edited too, and then has to wait with the value. */
export function editVarInHome(turn) {
  const { m, dice, number } = turn;
  const source = pickSource(turn, (source) => isTagged(source) && m.isPlaced(source));
  if (!source) return;
  const [name, target] = [pickVar(dice), targetOf(source)];
  const [old, value] = [valueIn(m.read(target), name), `value-${name}-${number}`];
  m.tell(`edit ~/${target}  # change ${old} to ${value}`);
  m.edit(target, m.read(target).replace(old, value));
  m.world.values.writeInHome(m.name, name, value, old, valueIn(m.manifest, name));
  if (dice.chance(35)) editLine(turn, source, m.at(target));

  const command = dice.pick(["sync --changed", "ingest --changed"]);
  const next = dice.weighted({ nothing: 3, "ignore the hint": 3, "follow the hint": 4 });
  if (next === "ignore the hint") carryOut(m, dice, command, { preview: dice.chance(25) });
  if (next === "follow the hint") takeBackWithVars(m, dice, command);
}
