// What a user does about each refusal. A remedy returns the shell line to type next, if there is one.
import { exists } from "../../support/machine.ts";
import { Broken } from "./broken.ts";
import { fileOf, isCopied, isOnce, isSecret, isTemplate, targetOf } from "./text.ts";

const commandIn = (err) => /^hint: .*?\brun: (.+?)(?:; |$)/m.exec(err)?.[1];
const inRepo = (m, path) => path.startsWith("/") ? path : `${m.repo}/${path}`;

/** Whether both sides have `path` and so did the commit that they share. Only then can git go line by line. */
function isEditedOnBothSides(m, path) {
  const base = m.git("merge-base", "HEAD", "origin/main");
  return exists(inRepo(m, path)) && m.world.remotePaths().includes(path) &&
    m.world.remotePaths(base).includes(path);
}

/** This machine's side of a clash. With `--changed`, the edits in the home are a part of it. */
function myTokens(m, file, command) {
  const taken = m.sources(file).filter((source) =>
    command.includes("--changed") && m.wants(source) && !isOnce(source)
  );
  return [...m.tokensInRepo(file), ...taken.flatMap((source) => m.tokensInHome(targetOf(source)))];
}

function preferOneSide(m, dice, [, list], err) {
  const side = dice.pick(["mine", "theirs"]);
  const paths = list.replace(/ \(.*?\)/g, "").split(/, | and /);
  if (!paths.every(fileOf)) throw new Broken("only clashing lines need a choice", err);
  const command = commandIn(err);
  if (!command?.includes("--prefer mine")) throw new Broken("a clash has a way out", err);
  for (const path of paths) {
    const versions = [myTokens(m, fileOf(path), command), m.world.tokensOnRemote(fileOf(path))];
    const [chosen, rejected] = side === "mine" ? versions : versions.toReversed();
    if (isEditedOnBothSides(m, path)) m.world.lines.chooseLines(chosen, rejected);
    else m.world.lines.chooseFile(chosen, rejected);
  }
  return command.replace("--prefer mine", `--prefer ${side}`);
}

function settleHomeConflict(m, dice, [, path, reason], err) {
  const target = path.replace(`${m.home}/`, "");
  const source = m.sources().find((source) => m.wants(source) && targetOf(source) === target);
  if (!source) throw new Broken("a conflict is about a tracked file", err);
  const [home, repo] = [m.tokensInHome(target), m.tokensInSource(source)];
  const isOurCopy = isCopied(source) && reason.includes("edited");
  // Ingest never overwrites a template with a file that dotfiler did not place.
  if (dice.chance(35) || (isTemplate(source) && !isOurCopy)) {
    m.world.lines.chooseFile(repo, home);
    return `dotfiler setup -u -y ${path}`;
  }
  if (isOurCopy) m.world.lines.chooseLines(home, repo);
  else m.world.lines.chooseFile(home, repo);
  if (!isSecret(source)) m.world.lines.makePublic(home);
  return `dotfiler ingest -y ${path}`;
}

function removeSecret(m, _dice, [, path]) {
  // A link to it may have been made meanwhile, and git never knew of the file.
  if (m.linkOf(path.split("/").at(-1))) m.needsSetup = true;
  return `rm ${inRepo(m, path)}`;
}

function switchPackageOff(m, _dice, _match, err) {
  const name = /\bkit\d+/.exec(err)?.[0];
  if (!name) throw new Broken("only an emptied package has to be switched off", err);
  m.tell(`edit ~/.dotfiles/dotfiler.toml  # set enabled = false in [packages.${name}]`);
  const heading = `[packages.${name}]\n`;
  Deno.writeTextFileSync(
    `${m.repo}/dotfiler.toml`,
    m.manifest.replace(heading, `${heading}enabled = false\n`),
  );
}

/** The first that matches is used, so what a person must do comes before the command to run after it. */
const REMEDIES = [
  [/^error: .*both changed (.+?); nothing was changed/m, preferOneSide],
  [/^hint: .*take the secret out of ([^\s,;]+)/m, removeSecret],
  [/^hint: .*set enabled = false/m, switchPackageOff],
  [/^hint: .*move (\S+) away/m, (m, _dice, [, path]) => `mv ${inRepo(m, path)} ${m.root}/`],
  [/^hint: .*\brun: /m, (_m, _dice, _match, err) => commandIn(err)],
];

export function remedyFor(m, dice, { code, out, err }) {
  const conflicts = [...err.matchAll(/^error: conflict at (\S+): (.*)/gm)];
  if (conflicts.length > 0 && code === 1) {
    return conflicts.map((conflict) => settleHomeConflict(m, dice, conflict, err)).join(" && ");
  }
  // Warnings have hints too, which nobody has to follow.
  const refusal = /^error: .*(\n(?!error: |warning: ).*)*/m.exec(err)?.[0] ?? "";
  for (const [pattern, remedy] of REMEDIES) {
    const match = pattern.exec(refusal);
    if (match && code === 1) return remedy(m, dice, match, refusal);
  }
  throw new Broken("every refusal is a known one", `exit ${code}\n${out}${err}`);
}
