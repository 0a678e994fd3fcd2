/** `setup -u` and `setup -U`. */
import type { Draft } from "../plan/draft.ts";
import { both, type Scope } from "../plan/scope.ts";
import type { ManagedPath } from "../plan/states.ts";
import { planUnpack } from "../plan/unpack.ts";
import { completeWanted } from "./complete_wanted.ts";
import type { Context } from "./context.ts";
import type { Planner } from "./planner.ts";
import { planPrompts } from "./prompts.ts";
import { pickedScope, wantedIn, type WantedWithLayouts } from "./read_repos.ts";
import { planScripts } from "./scripts.ts";
import { scopeFor } from "./typed_paths.ts";

export interface UnpackRequest {
  readonly paths?: readonly string[];
  /** Ignore the exclusions. */
  readonly force?: boolean;
  readonly allowSecrets?: boolean;
}

/** The part of the home that the typed paths, `--package` and `--tag` leave. */
export function scopeAsked(
  context: Context,
  draft: Draft,
  wanted: WantedWithLayouts,
  paths: readonly string[],
): Scope {
  return both(scopeFor(context, draft, wanted.entries, paths), pickedScope(context, draft, wanted));
}

/** Returns the state in which it found each path. Only with `downloads` is anything fetched. */
export async function planRequestedUnpack(
  context: Context,
  draft: Draft,
  { paths = [], force, allowSecrets }: UnpackRequest = {},
  { downloads = false } = {},
): Promise<ManagedPath[]> {
  const { wanted, scope } = await completeWanted(context, draft, {
    downloads,
    read: () => wantedIn(context, draft, { force }),
    scopeIn: (wanted) => scopeAsked(context, draft, wanted, paths),
  });
  return await planUnpack(draft, wanted, { scope, allowSecrets });
}

export function unpack(context: Context, request: UnpackRequest = {}): Planner {
  const { packages, tags } = context.picked;
  const isWhole = !request.paths?.length && packages.length + tags.length === 0;
  return async (draft) => {
    await planPrompts(context, draft);
    await planRequestedUnpack(context, draft, request, { downloads: true });
    if (isWhole) await planScripts(context, draft);
  };
}
