// What a user does about each refusal. A remedy returns the shell line to type next, if there is one.
import { exists } from "../../support/machine.ts";
import { Broken } from "./broken.ts";
import { isTagged } from "./templates.ts";
import { fileOf, isCopied, isOnce, isSecret, isTemplate, targetOf } from "./text.ts";
import { valueIn, VARS } from "./values.ts";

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

/** Nothing else in the manifest can clash: elsewhere people only add or remove. */
function chooseInManifest(m, side, err) {
  const base = m.git("merge-base", "HEAD", "origin/main");
  const manifests = [
    m.manifest,
    ...["main", base].map((at) => m.world.remoteGit("show", `${at}:dotfiler.toml`)),
  ];
  const clashes = VARS.map((name) => manifests.map((text) => valueIn(text, name)))
    .filter((versions) => new Set(versions).size === 3);
  if (clashes.length === 0) throw new Broken("only clashing values need a choice", err);
  for (const [mine, theirs] of clashes) m.world.values.forfeit(side === "mine" ? theirs : mine);
}

/** With `--changed`, taking their side also gives up a value in the home whose var the repo has changed. */
function giveUpClashingValues(m) {
  const { values } = m.world;
  for (const { name, text, startedFrom } of values.waitingOn(m.name)) {
    if (valueIn(m.manifest, name) !== startedFrom) values.forfeit(text);
  }
}

/** The hint names the home's edits that clash with this machine's own repo, since the choice goes for those too. */
function chooseInHome(m, side, err) {
  for (const path of /either also decides .*, in: (.*)/.exec(err)?.[1].split(", ") ?? []) {
    const versions = [m.tokensInHome(path.replace(`${m.home}/`, "")), m.tokensInRepo(fileOf(path))];
    m.world.lines.chooseLines(...side === "mine" ? versions : versions.toReversed());
  }
}

function preferOneSide(m, dice, [, list], err) {
  const side = dice.pick(["mine", "theirs"]);
  const named = list.replace(/ \(.*?\)/g, "").split(/, | and /);
  const paths = named.filter((path) => path !== "dotfiler.toml");
  if (!paths.every(fileOf)) throw new Broken("only clashing lines need a choice", err);
  const command = commandIn(err);
  if (!command?.includes("--prefer mine")) throw new Broken("a clash has a way out", err);
  if (named.includes("dotfiler.toml")) chooseInManifest(m, side, err);
  if (side === "theirs" && command.includes("--changed")) giveUpClashingValues(m);
  chooseInHome(m, side, err);
  for (const path of paths) {
    const versions = [myTokens(m, fileOf(path), command), m.world.tokensOnRemote(fileOf(path))];
    const [chosen, rejected] = side === "mine" ? versions : versions.toReversed();
    if (isEditedOnBothSides(m, path)) m.world.lines.chooseLines(chosen, rejected);
    else m.world.lines.chooseFile(chosen, rejected);
  }
  return command.replace("--prefer mine", `--prefer ${side}`);
}

/** For each var, what the home's file shows and what the manifest sets. */
export function valuesOf(m, source) {
  if (!isTagged(source)) return [];
  return VARS.map((name) => [valueIn(m.read(targetOf(source)), name), valueIn(m.manifest, name)]);
}

/** Chooses between the home's file and the repo's, and returns the command for that. `take` keeps the home's. */
export function chooseVersion(m, dice, path, reason, err, take = `ingest -y ${path}`) {
  const target = path.replace(`${m.home}/`, "");
  const source = m.sources().find((source) => m.wants(source) && targetOf(source) === target);
  if (!source) throw new Broken("a conflict is about a tracked file", err);
  const [home, repo] = [m.tokensInHome(target), m.tokensInSource(source)];
  const isOurCopy = isCopied(source) && reason.includes("edited");
  // Ingest never overwrites a template with a file that dotfiler did not place.
  if (dice.chance(35) || (isTemplate(source) && !isOurCopy)) {
    m.world.lines.chooseFile(repo, home);
    for (const pair of valuesOf(m, source)) m.world.values.giveUp(m.name, ...pair);
    return `setup -u -y ${path}`;
  }
  for (const pair of valuesOf(m, source)) m.world.values.sayYes(m.name, ...pair);
  if (isOurCopy) m.world.lines.chooseLines(home, repo);
  else m.world.lines.chooseFile(home, repo);
  if (!isSecret(source)) m.world.lines.makePublic(home);
  return take;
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
    // A yes for one rendered file may change a var, and with it what there is to choose for the next.
    const later = conflicts.filter(([, path]) => isTagged(path)).slice(1);
    return conflicts.filter((conflict) => !later.includes(conflict))
      .map(([, path, reason]) => `dotfiler ${chooseVersion(m, dice, path, reason, err)}`).join(" && ");
  }
  // Warnings have hints too, which nobody has to follow.
  const refusal = /^error: .*(\n(?!error: |warning: ).*)*/m.exec(err)?.[0] ?? "";
  for (const [pattern, remedy] of REMEDIES) {
    const match = pattern.exec(refusal);
    if (match && code === 1) return remedy(m, dice, match, refusal);
  }
  throw new Broken("every refusal is a known one", `exit ${code}\n${out}${err}`);
}
