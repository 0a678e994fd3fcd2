// `ingest --merge`: someone starts to own some keys of an app's file.
import { writeOwn } from "../apps.ts";
import { Broken } from "../broken.ts";
import { carryOut } from "../commands.ts";
import { firstText, settingsText } from "../first_files.ts";
import { fileOf, hasSlots, isJson, newSettings, tokensIn } from "../text.ts";

/** Another machine's app has the file too, and may have its own value at a key that is about to be ours. */
function giveOwnVersion(m, dice, target, number) {
  if (dice.chance(50)) {
    const value = `preset-${m.name}-${number}`;
    m.tell(`create ~/${target}  # slot0 is ${value}`);
    m.put({ [target]: settingsText(target, [["slot0", value]]) });
    m.world.forbidden.set(value, "value from before a key was ours");
  }
  writeOwn(m, target, number, { atTop: dice.chance(50) });
}

/** The app writes its file anew: the keys that the user wants, between two of its own. */
function writeAppsFile(m, target, number) {
  const token = m.world.firstLine(fileOf(target), number, { writer: m.name });
  m.tell(`create ~/${target}  # slot 0: ${token}`);
  m.put({ [target]: firstText(target, token) });
  m.ownTexts.delete(target);
  writeOwn(m, target, `${number}-top`, { atTop: true });
  writeOwn(m, target, `${number}-end`);
  return token;
}

function isUnknownHere(m, target) {
  const text = m.has(target) ? m.read(target) : "";
  return m.sources(fileOf(target)).length === 0 && !hasSlots(text) && tokensIn(text).length === 0;
}

function keysInSource(m, source) {
  const text = Deno.readTextFileSync(`${m.repo}/${source}`);
  return isJson(source) ? Object.keys(JSON.parse(text)) : text.match(/^[^\s=]+(?= *=)/gm) ?? [];
}

export function ingestKeys({ m, dice, number }) {
  const { world } = m;
  // Now and then another machine has just started on the same file.
  const known = dice.chance(35) && dice.pick(world.appFiles.filter((target) => isUnknownHere(m, target)));
  const target = known || `.f${number}.${dice.pick(["json", "ini", "conf"])}`;
  if (!known) {
    world.appFiles.push(target);
    for (const other of world.computers) {
      if (other !== m && dice.chance(60)) giveOwnVersion(other, dice, target, number);
    }
  }
  const token = writeAppsFile(m, target, number);
  const before = m.read(target);

  // A second run adds only keys that nobody edits, so the model is still right once it has been undone.
  const keys = newSettings(fileOf(target), token).map(([key]) => key);
  const runs = dice.chance(30) ? Map.groupBy(keys, (key) => key.startsWith("end")).values() : [keys];
  const owned = [];
  for (const added of runs) {
    const typed = added.map((key) => isJson(target) ? key : `/main/${key}`).join(" ");
    carryOut(m, dice, `ingest --merge ~/${target} --key ${typed}`, { preview: dice.chance(25) });
    owned.push(...added);
    if (m.linkOf(target) || m.read(target) !== before) {
      throw new Broken("ingest --merge leaves the app's file as it is", `${m.name}: ~/${target}`);
    }
    const taken = m.sources().includes(target) ? keysInSource(m, target) : [];
    if (taken.toSorted().join() !== owned.toSorted().join()) {
      throw new Broken("ingest --merge takes the named keys, and no others", `${target} has [${taken}]`);
    }
  }
}
