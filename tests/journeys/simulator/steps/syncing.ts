// Steps that run sync, update and undo.
import { faultAt } from "../../../support/faults.ts";
import { Broken } from "../broken.ts";
import { checkUnchanged, visibleState } from "../checks.ts";
import { carryOut, noteWhatIsPublished } from "../commands.ts";
import { fileOf, tokensIn } from "../text.ts";

/** The system calls to be killed at, each with about how many of them a small run makes. */
const CALLS = { rename: 6, fsync: 5, unlink: 6, mkdir: 5, link: 3, symlink: 1, write: 30 };

export function sync({ m, dice }) {
  carryOut(m, dice, "sync", { preview: dice.chance(25) });
}

export function syncChanged({ m, dice }) {
  carryOut(m, dice, "sync --changed", { preview: dice.chance(30) });
}

export function update({ m, dice }) {
  carryOut(m, dice, "update", { preview: dice.chance(35) });
}

export function kill({ m, dice }, commands = { sync: 3, update: 1, "sync --changed": 1 }) {
  const command = dice.weighted(commands);
  const call = dice.pick(Object.keys(CALLS));
  const nth = 1 + dice.below(CALLS[call]);
  noteWhatIsPublished(m, command);
  m.justSynced = false;
  const { signal } = faultAt(m, call, nth, "signal=KILL", command.split(" "));
  m.tell(
    `dotfiler ${command}  # ${signal ? "killed at" : "hints ignored; ended before"} ${call} number ${nth}`,
  );
  if (!signal) return;
  m.wasKilled = true;
  if (dice.chance(60)) carryOut(m, dice, command);
}

export function undo({ m }) {
  const run = m.json("history").find(({ state, undoes }) => state === "done" && undoes === null);
  if (m.justSynced && !run?.command.startsWith("sync")) {
    throw new Broken("a sync that commits is a run", `undo would take back: ${run?.command}`);
  }
  m.justSynced = false;
  if (!run || run.id <= m.setupRuns) return;
  const before = m.wasKilled ? undefined : visibleState(m);
  const isSync = /^(sync|update)/.test(run.command);
  const tokens = isSync ? [] : m.tokensInRepo();
  const appFile = m.world.appFiles.find((target) => run.command.includes(`--merge ${m.at(target)}`));
  const appsText = appFile && m.read(appFile);
  const result = m.type(`dotfiler undo  # of: ${run.command}`);
  m.wasKilled = false;
  if (result.code !== 0) {
    if (result.code !== 1 || !/^hint: /m.test(result.err)) {
      throw new Broken("undo works or refuses", result.err);
    }
    m.world.story.push("   # refused");
    if (before) checkUnchanged(m, before, result);
    return;
  }
  // Undoing a sync or an update gives up no line. Undoing the ingest of a new file untracks it.
  if (isSync) return;
  const stillTracked = m.sources().map(fileOf);
  m.world.lines.forfeit(tokens.filter((token) => !stillTracked.includes(fileOf(token))));
  m.needsSetup = true;
  if (!appFile) return;
  if (before && (!m.has(appFile) || m.read(appFile) !== appsText)) {
    throw new Broken("undoing ingest --merge leaves the app's file as it is", `${m.name}: ~/${appFile}`);
  }
  // Its keys are the app's again, so the repo's values would replace them with no question.
  if (!stillTracked.includes(fileOf(appFile))) m.world.lines.forfeit(tokensIn(appsText));
}
