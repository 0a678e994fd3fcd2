// Running dotfiler as a user does: when it refuses, do what it says, and try again.
import { Broken } from "./broken.ts";
import { checkFiles, checkUnchanged, visibleState } from "./checks.ts";
import { checkSameAsDryRun, dryRun } from "./dry_run.ts";
import { chooseVersion, remedyFor } from "./hints.ts";
import { isSecret, targetOf } from "./text.ts";
import { checkNamed, namingsDue } from "./var_checks.ts";

const MOST_REFUSALS = 10;

const errorIn = ({ err }) => /^error: .*/m.exec(err)?.[0] ?? "";

/** Lines that became secret are plain again once the user has taken the encrypted file back out. */
function releaseFormerSecrets(m) {
  const former = m.world.lines.secrets.filter(({ encrypter, file }) =>
    encrypter === m.name && !m.sources(file).some(isSecret)
  );
  m.world.lines.makePublic(former.map(({ token }) => token));
}

/** Tells the model which secret lines the user gives away by running `line`. */
export function noteWhatIsPublished(m, line) {
  releaseFormerSecrets(m);
  if (!line.includes("--changed")) return;
  // Whoever takes a file into a plain source has chosen to publish it.
  const plain = m.sources().filter((source) => !isSecret(source) && m.wants(source));
  m.world.lines.makePublic(plain.flatMap((source) => m.tokensInHome(targetOf(source))));
}

function runOnce(m, line, preview) {
  noteWhatIsPublished(m, line);
  // After a kill the real run starts by rolling back, which is a change that no dry run makes.
  const dry = preview && !m.wasKilled ? dryRun(m, line) : undefined;
  const before = !m.wasKilled && /^dotfiler (sync|update)[^&]*$/.test(line) ? visibleState(m) : undefined;
  const due = namingsDue(m, line);
  const result = m.type(line);
  if (line.startsWith("dotfiler ")) m.wasKilled = false;
  m.justSynced = !!before && line.startsWith("dotfiler sync") && before.HEAD !== m.git("rev-parse", "HEAD");
  const error = errorIn(result);
  if (error) m.world.story.push(`   # ${m.world.shorten(error)}`);
  if (/was rewritten/.test(result.err)) throw new Broken("no remote is wrongly called rewritten", result.err);
  if (dry) checkSameAsDryRun(dry, result);
  if (before && error.includes("nothing was changed")) checkUnchanged(m, before, result);
  if (result.code === 0) checkNamed(due, result);
  checkFiles(m);
  return result;
}

/** Runs `dotfiler COMMAND` until it succeeds, and returns that result. `preview` compares with dry runs. */
export function carryOut(m, dice, command, { preview = false } = {}) {
  const goal = `dotfiler ${command}`;
  let line = goal;
  const refusals = [];
  let owed = m.world.owed;
  while (true) {
    const isSync = /^dotfiler sync[^&]*$/.test(line);
    const result = runOnce(m, line, preview && (line === goal || isSync));
    if (result.code === 0) {
      if (line === goal || (isSync && command === "sync")) return result;
      line = goal;
      continue;
    }
    if (errorIn(result) === refusals.at(-1) || refusals.length === MOST_REFUSALS) {
      throw new Broken("following the hints gets the user moving", result.err);
    }
    refusals.push(errorIn(result));
    // Asked to choose a side again: the earlier choice was refused for another reason, and does not count.
    if (errorIn(result).includes("both changed")) m.world.lines.reinstate(owed);
    line = remedyFor(m, dice, result) ?? goal;
    if (!errorIn(result).includes("nothing was changed")) owed = m.world.owed;
  }
}

/** Runs a command with `--changed`, and follows its hint for each edit to a var that it leaves. */
export function takeBackWithVars(m, dice, command) {
  const settled = [];
  let { err } = carryOut(m, dice, command);
  while (true) {
    const left = [...err.matchAll(/^warning: left out (\S+): the edit changes the var /gm)]
      // The same sync may have renamed or removed the file.
      .filter(([, path]) => m.sources().some((source) => m.at(targetOf(source)) === path));
    if (left.length === 0) return;
    const [, path] = left[0];
    if (settled.includes(path) || !/^hint: .*-y changes the var.*dotfiler setup -u/m.test(err)) {
      throw new Broken("following the hints gets the user moving", err);
    }
    settled.push(path);
    m.world.story.push(`   # left out ${m.world.shorten(path)}, for a var`);
    // One file at a time, since a yes may change what there is to choose for the next.
    const take = left.length === 1 ? `${command} -y` : `ingest --changed -y ${path}`;
    const remedy = chooseVersion(m, dice, path, "edited", err, take);
    const result = carryOut(m, dice, remedy, { preview: dice.chance(25) });
    ({ err } = remedy === `${command} -y` ? result : carryOut(m, dice, command));
  }
}
