// A dry run lists what the real run does, and writes nothing but what it fetches.
import { snapshot } from "../../support/machine.ts";
import { Broken } from "./broken.ts";
import { differences } from "./checks.ts";

const FETCHED = /\/(objects|refs\/remotes|FETCH_HEAD)$/;
const LIST_OBJECTS = ["cat-file", "--batch-all-objects", "--batch-check=%(objectname)"];

function everythingElse(m) {
  return {
    ...snapshot(m.root),
    ...snapshot(`${m.repo}/.git`, (path) => FETCHED.test(path)),
    "the remote": m.world.remoteGit("for-each-ref"),
  };
}

const objectsOf = (m) => new Set(m.git(...LIST_OBJECTS).split("\n"));

/** Runs `line` as a dry run, and returns its result. */
export function dryRun(m, line) {
  const [before, objects] = [everythingElse(m), objectsOf(m)];
  const result = m.type(`${line} -D`);
  const after = everythingElse(m);
  // Any run clears away the scratch folders of a killed one, since they may hold a secret.
  const isClearedAway = (path) => path.startsWith("tmp/dotfiler-scratch-") && after[path] === undefined;
  const changed = differences(before, after).filter((path) => !isClearedAway(path));
  if (changed.length > 0) throw new Broken("a dry run writes nothing", changed.join(", "));
  const fetched = new Set(m.world.remoteGit(...LIST_OBJECTS).split("\n"));
  const made = [...objectsOf(m).difference(objects).difference(fetched)];
  if (made.length > 0) throw new Broken("a dry run makes no git object", made.join(", "));
  return result;
}

export function checkSameAsDryRun(dry, real) {
  if (dry.code === real.code && dry.out === real.out) return;
  const show = ({ code, out, err }) => `exit ${code}\n${out}${err}`;
  throw new Broken("a dry run lists what the real run does", `dry: ${show(dry)}real: ${show(real)}`);
}
