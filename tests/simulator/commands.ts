// Running dotfiler as a user does: when it refuses, do what it says, and try again.
import { Broken } from "./broken.ts";
import { checkNoMarkers, checkUnchanged, visibleState } from "./checks.ts";
import { checkSameAsDryRun, dryRun } from "./dry_run.ts";
import { remedyFor } from "./hints.ts";
import { isSecret, targetOf } from "./text.ts";

const MOST_REFUSALS = 10;

/** Lines that became secret are plain again once the user has taken the encrypted file back out. */
export function releaseFormerSecrets(m) {
  const former = m.world.lines.secrets.filter(({ encrypter, file }) =>
    encrypter === m.name && !m.sources(file).some(isSecret)
  );
  m.world.lines.makePublic(former.map(({ token }) => token));
}

function runOnce(m, line, preview) {
  releaseFormerSecrets(m);
  // After a kill the real run starts by rolling back, which is a change that no dry run makes.
  const dry = preview && !m.wasKilled ? dryRun(m, line) : undefined;
  const before = !m.wasKilled && /^dotfiler (sync|update)[^&]*$/.test(line) ? visibleState(m) : undefined;
  const result = m.type(line);
  if (line.startsWith("dotfiler ")) m.wasKilled = false;
  const error = /^error: .*/m.exec(result.err)?.[0];
  if (error) m.world.story.push(`   # ${m.world.shorten(error)}`);
  if (dry) checkSameAsDryRun(dry, result);
  if (before && error?.includes("nothing was changed")) checkUnchanged(m, before, result);
  checkNoMarkers(m);
  return result;
}

/** Runs `dotfiler COMMAND` until it succeeds, and returns that result. `preview` compares with dry runs. */
export function carryOut(m, dice, command, { preview = false } = {}) {
  const goal = `dotfiler ${command}`;
  let line = goal;
  for (let refusals = 0; refusals < MOST_REFUSALS;) {
    const isSync = /^dotfiler sync[^&]*$/.test(line);
    const result = runOnce(m, line, preview && (line === goal || isSync));
    if (result.code === 0) {
      if (line === goal || (isSync && command === "sync")) return result;
      line = goal;
    } else if (++refusals === MOST_REFUSALS) {
      throw new Broken("following the hints gets the user moving", result.err);
    } else line = remedyFor(m, dice, result) ?? goal;
  }
}

export function ingestChanged(m, dice) {
  // Whoever takes a file into a plain source has chosen to publish it.
  const plain = m.sources().filter((source) => !isSecret(source) && m.wants(source));
  m.world.lines.makePublic(plain.flatMap((source) => m.tokensInHome(targetOf(source))));
  carryOut(m, dice, "ingest --changed");
}
