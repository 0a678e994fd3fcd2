/** How plans and runs read, wherever they are shown. */
import type { Heading, Plan, Verb } from "../../plan/plan.ts";
import type { Hook } from "../../source/entry.ts";
import type { Colour, Line } from "../../system/style.ts";

/** One line of a result: `WORD path -> to (note)`. */
export interface Item extends Pick<Heading, "to" | "note"> {
  readonly colour: Colour;
  readonly word: string;
  readonly path: string;
}

export function itemTail({ to, note }: Item): string {
  return `${to ? ` -> ${to}` : ""}${note ? ` (${note})` : ""}`;
}

/** For a terminal, where the words are coloured and line up. */
export function itemLine(item: Item): Line {
  return [[item.colour, item.word.padEnd(7)], ` ${item.path}`, ["dim", itemTail(item)]];
}

const VERB_COLOURS: Partial<Record<Verb, Colour>> = {
  adopt: "dim",
  forget: "dim",
  mkdir: "dim",
  rmdir: "dim",
  stage: "dim",
  remove: "red",
  unlink: "red",
  replace: "yellow",
  untrack: "yellow",
  chmod: "yellow",
};

export function actionItems(actions: readonly Heading[], { verbose = false } = {}): Item[] {
  return actions.filter(({ quiet }) => verbose || !quiet).map(({ verb, path, to, note }) => ({
    colour: VERB_COLOURS[verb] ?? "green",
    word: verb,
    path,
    to,
    note,
  }));
}

export function hookItems(hooks: readonly Hook[]): Item[] {
  return hooks.map(({ command, when, package: name, script }) => ({
    colour: "magenta",
    word: "run",
    path: command.trim(),
    note: script ? `the script ${script.name}` : `${when} ${name ?? "the command"}`,
  }));
}

/** All that a plan does, in its order, and what it leaves as it was told to. */
export function planItems({ actions, hooks, kept }: Plan, options?: { verbose?: boolean }): Item[] {
  return [
    ...hookItems(hooks.filter(({ when }) => when === "before")),
    ...actionItems(actions, options),
    ...hookItems(hooks.filter(({ when }) => when === "after")),
    ...kept.filter(({ kind }) => kind !== "offer").map(({ path, reason }): Item => ({
      colour: "yellow",
      word: "keep",
      path,
      note: reason,
    })),
  ];
}
