/** `status` and `diff`: the state of every path, which is a by-product of planning to unpack. */
import type { Draft } from "../plan/draft.ts";
import { type ManagedPath, STATE_NAMES, type StateName, stateName } from "../plan/states.ts";
import type { Notice } from "../source/entry.ts";
import type { Context } from "./context.ts";
import { planRequestedUnpack } from "./unpack.ts";

/** `draft` is left with the plan's notices. It is not meant to be applied. */
export function findStates(
  context: Context,
  draft: Draft,
  { paths }: { paths?: readonly string[] } = {},
): Promise<ManagedPath[]> {
  return planRequestedUnpack(context, draft, { paths });
}

/** What a look at the home should say besides the states: its notices, and the files that could not be compared. */
export function warningsOf(draft: Draft): Notice[] {
  const { notices, open } = draft.plan();
  const unread = open.filter(({ kind }) => kind === "unreadable");
  return [...notices, ...unread.map(({ reason, hint }) => ({ message: reason, hint }))];
}

/** The home is `clean` if every path is ok. */
export function countStates(
  paths: readonly ManagedPath[],
): { counts: Record<StateName, number>; clean: boolean } {
  const counts = Object.fromEntries(STATE_NAMES.map((name) => [name, 0])) as Record<StateName, number>;
  for (const { state } of paths) counts[stateName(state)]++;
  return { counts, clean: counts.ok === paths.length };
}
