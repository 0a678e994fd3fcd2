import type { Draft } from "../plan/draft.ts";
import type { Wanted } from "../source/entry.ts";
import { readRules, type Rules } from "../source/rules.ts";
import { readWanted } from "../source/wanted.ts";
import { type Context, requireRepo } from "./context.ts";

export function rulesOf(context: Context, draft: Draft): Rules {
  return readRules(draft, context.repo, context.extraRules);
}

/** What the repo will ask for once the draft has run. What `-U` once placed stays wanted. */
export function wantedIn(context: Context, draft: Draft, { force = false } = {}): Wanted {
  const { repo, home } = context;
  requireRepo(draft, repo);
  const forced = [...draft.record.values()].flatMap((placed) =>
    placed.kind !== "folder" && placed.forced ? placed.source : []
  );
  return readWanted(draft, {
    repo,
    home,
    state: context.ground.state,
    rules: rulesOf(context, draft),
    forced: force ? "all" : forced,
  });
}
