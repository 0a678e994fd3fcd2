// Steps that change what is tracked, and how.
import { carryOut } from "../commands.ts";
import { PROFILES } from "../computer.ts";
import { valuesOf } from "../hints.ts";
import { fileOf, isListedByName, isSecret, isShared, isTemplate, targetOf, tokensIn } from "../text.ts";
import { pickSource } from "./editing.ts";

export function ingest({ m, dice, number }) {
  const { world } = m;
  // Now and then it is a file that another machine has just ingested too.
  const unknownHere = world.ingested.filter((file) => m.sources(file).length === 0 && !m.has(`.${file}`));
  const file = (dice.chance(20) && dice.pick(unknownHere)) || `f${number}`;
  const form = dice.pick(["plain", "private", "copy", "template", "encrypt", "package", "hard link"]);
  const flags = {
    copy: "--copy ",
    template: "--template ",
    encrypt: "--encrypt ",
    package: `--package kit${number} `,
    "hard link": "--package hard ",
  }[form] ?? "";
  const text = world.newFile(file, number, { writer: m.name, secret: form === "encrypt" });
  const mode = form === "private" ? 0o600 : 0o644;
  m.tell(`create ~/.${file}  # mode ${mode.toString(8)}, slot 0: ${tokensIn(text)}`);
  m.put({ [`.${file}`]: { text, mode } });
  world.ingested.push(file);
  carryOut(m, dice, `ingest ${flags}~/.${file}`);
}

export function takeEditsIn({ m, dice }) {
  carryOut(m, dice, "ingest --changed", { preview: dice.chance(25) });
}

export function encrypt(turn) {
  const { m, dice } = turn;
  const source = pickSource(
    turn,
    (source) => !isSecret(source) && !isTemplate(source) && !isShared(source) && m.isPlaced(source),
  );
  if (!source) return;
  const tokens = m.tokensInHome(targetOf(source));
  // With -y the home's version wins, and this step is not about choosing.
  if (!m.tokensInSource(source).every((token) => tokens.includes(token))) return;
  carryOut(m, dice, `ingest --encrypt -y ~/${targetOf(source)}`);
  const published = tokensIn(m.world.remoteObjects());
  m.world.lines.makeSecret(tokens.filter((token) => !published.includes(token)), m.name);
}

export function untrack(turn) {
  const { m, dice } = turn;
  const source = pickSource(turn, (source) => m.isPlaced(source));
  if (!source) return;
  m.world.lines.forfeit([...m.tokensInSource(source), ...m.tokensInHome(targetOf(source))]);
  for (const pair of valuesOf(m, source)) m.world.values.giveUp(m.name, ...pair);
  carryOut(m, dice, `setup -x ~/${targetOf(source)}`);
}

const isInIndex = (m, source) => m.gitSucceeds("ls-files", "--error-unmatch", source);

/** Deletes a file from the repo behind dotfiler's back, which may leave a package empty. */
export function remove(turn) {
  const { m } = turn;
  const source = pickSource(turn, () => true);
  if (!source || !isInIndex(m, source)) return;
  m.world.lines.forfeit(m.tokensInSource(source));
  // If git never had it in a commit, then sync cannot know that its link has to go.
  if (!m.gitSucceeds("cat-file", "-e", `HEAD:${source}`)) m.needsSetup = true;
  m.typeInRepo(`git rm -qf ${source}`);
}

export function rename(turn) {
  const { m, dice, number } = turn;
  // Under a name that the manifest lacks, it would be another kind of file.
  const source = pickSource(turn, (source) => !isListedByName(source));
  if (!source || !isInIndex(m, source)) return;
  m.typeInRepo(`git mv ${source} ${source.replace(/\.f\d\d(-\d+)?/, `.${fileOf(source)}-${number}`)}`);
  if (dice.chance(40)) carryOut(m, dice, "setup -u");
}

export function switchProfile({ m, dice }) {
  carryOut(m, dice, `config set profile ${PROFILES.find((name) => name !== m.profile)}`);
  carryOut(m, dice, "setup -u");
}
