// What apps and users write outside our part of a file. It belongs to that machine alone.
import { Broken } from "./broken.ts";
import { isIni, isJson, isOnce, isPart } from "./text.ts";

/** Each format has two places for it, since what comes before our part and what follows it are kept by different code. */
function withOwnLine(target, text, word, atTop) {
  if (isJson(target)) {
    if (!text.includes('"')) return `{\n  "${word}": 1\n}\n`;
    return atTop
      ? text.replace("{", `{\n  "${word}": 1,`)
      : text.replace(/,?\s*}\s*$/, `,\n  "${word}": 1\n}\n`);
  }
  if (isIni(target)) {
    const inOurSection = atTop && text.includes("[main]");
    return inOurSection ? text.replace(/\[main\]\r?\n/, `$&${word}=1\n`) : `${text}[${word}]\nsize=1\n`;
  }
  return atTop ? `${word}\n${text}` : `${text}${word}\n`;
}

/** Writes a word that appears nowhere else, and makes the file if there is none. */
export function writeOwn(m, target, label, { atTop = false, byRename = false } = {}) {
  const word = `own-${m.name}-${label}`;
  const text = withOwnLine(target, m.has(target) ? m.read(target) : "", word, atTop);
  m.tell(
    `${byRename ? "save-by-rename" : "edit"} ~/${target}  # not ours: add ${word} at the ${
      atTop ? "top" : "end"
    }`,
  );
  if (byRename) {
    m.put({ [`${target}.new`]: text });
    Deno.renameSync(m.at(`${target}.new`), m.at(target));
  } else m.edit(target, text);
  m.world.forbidden.set(word, "text from outside our part");
  // Nothing in a `once` file is ours any more.
  m.ownTexts.set(target, isOnce(target) ? [text] : [...m.ownTexts.get(target) ?? [], word]);
}

export function checkOwnTextsStay(m) {
  for (const [target, texts] of m.ownTexts) {
    const now = m.canRead(target) ? m.read(target) : "";
    const lost = texts.find((text) => isPart(target) ? now.split(text).length !== 2 : now !== text);
    if (lost) throw new Broken("what is outside our part stays", `${m.name}: ~/${target} had ${lost}`);
  }
}
