// Steps in which someone uses git in the repo themselves.
import { exists } from "../../../support/machine.ts";
import { carryOut } from "../commands.ts";
import { fileOf, isInSubmodule, isSecret } from "../text.ts";
import { filterRule } from "../world.ts";
import { editLine, pickSource } from "./editing.ts";

export function commit({ m, number }) {
  if (m.git("status", "--porcelain") === "") return;
  m.typeInRepo(`git add -A; git commit -q --allow-empty -m 'Step ${number}'`);
}

/** Makes one edit on a branch, and merges it with a merge commit. */
export function mergeBranch(turn) {
  const { m, number } = turn;
  const source = pickSource(turn, (source) => !isSecret(source));
  if (!source) return;
  commit(turn);
  m.typeInRepo(`git checkout -q -b topic${number}`);
  editLine(turn, source, `${m.repo}/${source}`);
  m.typeInRepo(`git commit -qam Topic; git checkout -q main; git merge -q --no-ff -m Merge topic${number}`);
}

export function addSubtree(turn) {
  const { m, dice, number } = turn;
  const address = m.world.newProject(`vendor${number}`, `f${number}`);
  m.world.subtrees.set(`f${number}`, `.vendor${number}`);
  commit(turn);
  m.typeInRepo(
    `git subtree add -q ${dice.chance(50) ? "--squash " : ""}--prefix .vendor${number} ${address} main`,
  );
  if (dice.chance(50)) carryOut(m, dice, "setup -u");
}

export function addSubmodule({ m, dice, number }) {
  const folder = `.module${number}`;
  m.typeInRepo(`git submodule -q add ${m.world.newProject(`module${number}`, `f${number}`)} ${folder}`);
  m.world.submoduleTips.set(folder, m.git("-C", folder, "rev-parse", "HEAD"));
  if (dice.chance(50)) carryOut(m, dice, "setup -u");
}

/** Commits in a submodule, on top of its latest commit, and may forget to push that. */
export function bumpSubmodule(turn) {
  const { m, dice, number } = turn;
  const source = dice.pick(m.sources().filter(isInSubmodule));
  if (!source) return addSubmodule(turn);
  const folder = source.split("/")[0];
  const tip = m.world.submoduleTips.get(folder);
  if (!exists(`${m.repo}/${folder}/.git`)) return;
  m.typeInRepo(`git -C ${folder} fetch -q`);
  // The latest commit may be on another machine, which has not pushed it yet.
  if (!m.gitSucceeds("-C", folder, "cat-file", "-e", tip)) return;
  m.typeInRepo(`git -C ${folder} checkout -q -B main ${tip.slice(0, 10)}`);
  editLine(turn, source, `${m.repo}/${source}`, { action: "add" });
  m.typeInRepo(`git -C ${folder} commit -qam 'Step ${number}'`);
  if (dice.chance(50)) m.typeInRepo(`git -C ${folder} push -q origin main`);
  m.world.submoduleTips.set(folder, m.git("-C", folder, "rev-parse", "HEAD"));
}

/** Puts one more file under the filter. */
export function addFilterRule(turn) {
  const { m } = turn;
  const source = m.world.features.filter && pickSource(turn, (source) => !isSecret(source));
  if (!source) return;
  const file = fileOf(source);
  m.typeInRepo(
    `echo '${filterRule(file)}' >>.gitattributes; git add --renormalize ${m.sources(file).join(" ")}`,
  );
}
