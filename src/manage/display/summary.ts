/** What a run comes to, in the user's words. */
import { countVerbs, type RunHeader } from "../../apply/journal.ts";
import type { Action, Verb } from "../../plan/plan.ts";
import { plural } from "../../system/words.ts";

type Counts = RunHeader["counts"];
export type Tense = "done" | "planned";

interface Words {
  readonly done: string;
  /** It follows "would". */
  readonly planned: string;
  /** What the `#` in those counts, if not files. */
  readonly noun?: string;
  /** It only serves the rest of a run, so it is told only when there is nothing else. */
  readonly minor?: true;
}

/** In the order in which they are told. Verbs with the same words are counted together. */
const WORDS: Readonly<Record<Verb, Words>> = {
  clone: { done: "cloned the repo", planned: "clone the repo" },
  ingest: { done: "took # into the repo", planned: "take # into the repo" },
  track: { done: "copied # into the repo", planned: "copy # into the repo" },
  untrack: { done: "stopped tracking #", planned: "stop tracking #" },
  commit: { done: "committed #", planned: "commit #" },
  pull: { done: "changed # in the repo", planned: "change # in the repo" },
  move: { done: "moved the repo", planned: "move the repo" },
  rewind: {
    done: "put # back to an earlier commit",
    planned: "put # back to an earlier commit",
    noun: "repo",
  },
  link: { done: "linked #", planned: "link #" },
  hardlink: { done: "linked #", planned: "link #" },
  relink: { done: "mended #", planned: "mend #", noun: "link" },
  copy: { done: "copied # from the repo", planned: "copy # from the repo" },
  fetch: { done: "placed # from externals", planned: "place # from externals" },
  render: { done: "filled in #", planned: "fill in #", noun: "template" },
  decrypt: { done: "decrypted #", planned: "decrypt #", noun: "secret" },
  encrypt: { done: "encrypted # again", planned: "encrypt # again", noun: "secret" },
  merge: { done: "changed a part of #", planned: "change a part of #" },
  skip: { done: "now skipping #", planned: "skip #", noun: "path" },
  replace: { done: "backed up and replaced #", planned: "back up and replace #" },
  restore: { done: "restored #", planned: "restore #" },
  unlink: { done: "took # out of the home", planned: "take # out of the home" },
  remove: { done: "removed #", planned: "remove #" },
  forget: { done: "stopped managing #", planned: "stop managing #" },
  chmod: { done: "set the permissions of #", planned: "set the permissions of #", noun: "path" },
  push: { done: "pushed your commits", planned: "push your commits" },
  run: { done: "ran #", planned: "run #", noun: "hook" },
  update: { done: "updated #", planned: "update #", noun: "repo", minor: true },
  write: { done: "wrote #", planned: "write #", minor: true },
  adopt: { done: "started managing #", planned: "start managing #", minor: true },
  mkdir: { done: "made #", planned: "make #", noun: "folder", minor: true },
  rmdir: { done: "removed #", planned: "remove #", noun: "empty folder", minor: true },
  stage: { done: "updated what git has staged", planned: "update what git has staged", minor: true },
};

const NEWLY_TRACKED: Words = { done: "now tracking #", planned: "start tracking #" };

/** The form for a pipe, which scripts read: `13 mkdir, 15 ingest`. */
export function listCounts(counts: Counts): string {
  return Object.entries(counts).map(([verb, count]) => `${count} ${verb}`).join(", ");
}

function sentence(counted: readonly (readonly [Words, number])[], tense: Tense): string {
  const present = counted.filter(([, count]) => count > 0);
  const major = present.filter(([{ minor }]) => !minor);
  const groups = Map.groupBy(major.length > 0 ? major : present, ([{ done, noun }]) => `${done} ${noun}`);
  const phrases = [...groups.values()].map((group) => {
    const [words] = group[0]!;
    const total = group.reduce((sum, [, count]) => sum + count, 0);
    return words[tense].replace("#", plural(total, words.noun ?? "file"));
  });
  return (tense === "planned" && phrases.length > 0 ? "would " : "") + phrases.join(", ");
}

function withWords(counts: Counts): [Words, number][] {
  return Object.entries(WORDS).map(([verb, words]) => [words, counts[verb as Verb] ?? 0]);
}

/** A later version of dotfiler may have left a run whose verbs have no words here. */
export function describeCounts(counts: Counts): string {
  return sentence(withWords(counts), "done") || listCounts(counts);
}

/** To take in an edit is an `ingest` too, and only its steps tell the two apart. */
function startsTracking({ verb, to, steps }: Action): boolean {
  return verb === "ingest" &&
    steps.some((step) => step.kind === "put" && step.path === to && step.before.kind === "absent");
}

/** Says more than `describeCounts` can, for a plan that is at hand. */
export function describeActions(actions: readonly Action[], tense: Tense): string {
  const others = actions.filter((action) => !startsTracking(action));
  return sentence([[NEWLY_TRACKED, actions.length - others.length], ...withWords(countVerbs(others))], tense);
}
