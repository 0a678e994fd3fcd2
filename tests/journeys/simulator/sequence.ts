// A sequence is plain data, made from a seed. Each step has its own dice, so any of them can be dropped.
import { Dice } from "../../support/dice.ts";
import * as accidents from "./steps/accidents.ts";
import * as editing from "./steps/editing.ts";
import * as ownGit from "./steps/own_git.ts";
import * as owningKeys from "./steps/owning_keys.ts";
import * as syncing from "./steps/syncing.ts";
import * as takingBack from "./steps/taking_back.ts";
import * as tracking from "./steps/tracking.ts";
import * as vars from "./steps/vars.ts";

const LENGTH = 32;

/** Each kind of step, with how often it comes. A step that does not apply where it falls does nothing. */
export const KINDS = {
  edit: [editing.edit, 21],
  replaceLink: [editing.replaceLink, 4],
  editInRepo: [editing.editInRepo, 3],
  editCopy: [takingBack.editCopy, 9],
  appWrites: [takingBack.appWrites, 7],
  changeVar: [vars.changeVar, 5],
  editVarInHome: [vars.editVarInHome, 5],
  ingest: [tracking.ingest, 7],
  ingestKeys: [owningKeys.ingestKeys, 5],
  takeEditsIn: [tracking.takeEditsIn, 4],
  encrypt: [tracking.encrypt, 2],
  untrack: [tracking.untrack, 2],
  remove: [tracking.remove, 1],
  rename: [tracking.rename, 3],
  switchProfile: [tracking.switchProfile, 1],
  commit: [ownGit.commit, 4],
  mergeBranch: [ownGit.mergeBranch, 2],
  addSubtree: [ownGit.addSubtree, 1],
  addSubmodule: [ownGit.addSubmodule, 1],
  bumpSubmodule: [ownGit.bumpSubmodule, 3],
  addFilterRule: [ownGit.addFilterRule, 2],
  litter: [accidents.litter, 2],
  nestedClone: [accidents.nestedClone, 1],
  privateKey: [accidents.privateKey, 1],
  sync: [syncing.sync, 16],
  syncChanged: [syncing.syncChanged, 7],
  update: [syncing.update, 4],
  undo: [syncing.undo, 4],
  kill: [syncing.kill, 3],
  takeBackAndUndo: [takingBack.takeBackAndUndo, 3],
  killTakingBack: [takingBack.killTakingBack, 2],
};

export function sequenceFor(seed) {
  const dice = new Dice(seed);
  const features = { filter: dice.chance(35), eol: dice.chance(25), sparse: dice.chance(25) };
  const weights = Object.fromEntries(Object.entries(KINDS).map(([kind, [, weight]]) => [kind, weight]));
  let machine = "a";
  const steps = Array.from({ length: LENGTH }, (_, index) => {
    // People do a few things at one machine before they move to another.
    if (dice.chance(55)) machine = dice.pick(["a", "b", "c"]);
    return { number: String(index + 1).padStart(2, "0"), kind: dice.weighted(weights), machine };
  });
  return { seed, features, steps };
}
