// The end of a sequence: everyone syncs, and then everything must agree.
import { snapshot } from "../../support/machine.ts";
import { Broken } from "./broken.ts";
import { checkFiles, checkNothingLeaked, differences } from "./checks.ts";
import { carryOut, takeBackWithVars } from "./commands.ts";
import { Computer } from "./computer.ts";
import { isTagged } from "./templates.ts";
import { fileOf, isMerged, isOnce, targetOf } from "./text.ts";
import { checkValuesArrived, checkValuesRendered } from "./var_checks.ts";

const isCurrent = (m) => m.git("rev-parse", "HEAD") === m.world.remoteHead;

function sendEverything(m, dice) {
  const { err } = carryOut(m, dice, "sync");
  if (m.needsSetup) carryOut(m, dice, "setup -u");
  if (m.needsSetup || err.includes("ingest --changed")) {
    const command = dice.pick(["sync --changed", "ingest --changed"]);
    takeBackWithVars(m, dice, command);
    if (command.startsWith("ingest")) carryOut(m, dice, "sync");
  }
  m.needsSetup = false;
}

export function settle(world, dice) {
  world.story.push("# everyone syncs");
  for (const m of world.computers) sendEverything(m, dice);
  // A late sync can end in a choice that the others have to hear of.
  for (let round = 0; round < 3; round++) {
    for (const m of world.computers) if (!isCurrent(m)) sendEverything(m, dice);
  }
  checkNothingLeaked(world);

  const clone = new Computer(world, "clone");
  const cloned = clone.exec("git", ["clone", "-q", "--recurse-submodules", world.remote, clone.repo]);
  if (cloned.code !== 0) throw new Broken("git can clone the remote", cloned.err);
  checkLinesArrived(world, clone);
  checkValuesArrived(world, clone);
  checkFiles(clone);
  checkSubtrees(world, clone);
  for (const m of world.computers) checkAgrees(m, clone);
  checkFreshInit(world, clone);
}

/** An edit that was never ingested stays where it is when its path stops being tracked. It is not lost. */
function staysInItsHome(world, { token, writer, homeOnly }) {
  if (!homeOnly) return false;
  const m = world.computer(writer);
  const tracked = m.sources().filter((source) => m.wants(source)).map(targetOf);
  const inHome = Object.keys(snapshot(m.home, (path) => path === m.repo)).filter(fileOf);
  return inHome.some((target) => !tracked.includes(target) && m.tokensInHome(target).includes(token));
}

function checkLinesArrived(world, clone) {
  const published = clone.tokensInRepo();
  const lost = world.lines.owed.filter((line) =>
    !published.includes(line.token) && !staysInItsHome(world, line)
  );
  if (lost.length > 0) throw new Broken("no line is lost", lost.map(({ token }) => token).join(", "));
}

function checkSubtrees(world, clone) {
  for (const [file, folder] of world.subtrees) {
    const stray = clone.sources(file).find((source) => !source.startsWith(`${folder}/`));
    if (stray) throw new Broken("a subtree stays in its folder", `${stray} is not in ${folder}`);
  }
}

function checkHome(m, { isFresh = false } = {}) {
  for (const source of m.sources().filter((source) => m.wants(source))) {
    // Keys may stand in any order.
    const inOrder = (tokens) => (isMerged(source) ? tokens.toSorted() : tokens).join();
    const [home, repo] = [m.tokensInHome(targetOf(source)), m.tokensInSource(source)].map(inOrder);
    const follows = isFresh || !isOnce(source);
    if ((follows && home !== repo) || !m.isPlaced(source)) {
      throw new Broken(
        "every line reaches every home",
        `${m.name}: ${source} has [${repo}], the home [${home}]`,
      );
    }
    if (isTagged(source)) checkValuesRendered(m, source);
  }
}

/** The bytes of a work tree's files. Git keeps no private modes, and leaves your own line ends alone. */
function contents(m, isLeftOut) {
  const files = Object.entries(snapshot(m.repo)).filter(([path, seen]) =>
    !seen.startsWith("folder") && !isLeftOut(path)
  );
  return Object.fromEntries(files.map(([path, seen]) => [path, seen.replace(/^file \d+|\r/g, "")]));
}

function checkAgrees(m, clone) {
  if (!isCurrent(m)) throw new Broken("all end at the remote's commit", m.name);
  const isLitter = (path) => [...m.world.litter].some((name) => path.includes(name));
  const dirty = m.git("status", "--porcelain", "--untracked-files=all").split("\n").filter((line) =>
    line !== "" && !(line.startsWith("??") && isLitter(line))
  );
  if (dirty.length > 0) throw new Broken("git's status ends clean", `${m.name}: ${dirty.join(", ")}`);

  const differing = differences(
    contents(m, isLitter),
    contents(clone, (path) => m.leavesOut(path)),
  );
  if (differing.length > 0) throw new Broken("each repo ends like a clone", `${m.name}: ${differing}`);
  checkHome(m);
  const { code, out, err } = m.run("status", "--check");
  if (code !== 0) throw new Broken("dotfiler's status ends clean", `${m.name}: ${out}${err}`);
}

function checkFreshInit(world, clone) {
  const fresh = new Computer(world, "fresh");
  const { code, err } = fresh.type(`dotfiler init --profile work ${world.remote}`);
  if (code !== 0) throw new Broken("a fresh init works", err);
  const exactly = (m) => {
    const files = Object.entries(snapshot(m.repo)).map(([path, seen]) => [path, seen.replace(/ \d+/, "")]);
    return { ...Object.fromEntries(files), index: m.git("ls-files", "--stage") };
  };
  const differing = differences(exactly(fresh), exactly(clone));
  if (differing.length > 0) {
    throw new Broken("a fresh init gives what git's clone gives", differing.join(", "));
  }
  checkHome(fresh, { isFresh: true });
}
