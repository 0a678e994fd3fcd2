/** `setup -u` and `setup -U`. */
import type { Draft } from "../plan/draft.ts";
import { both, type Scope } from "../plan/scope.ts";
import type { ManagedPath } from "../plan/states.ts";
import { planUnpack } from "../plan/unpack.ts";
import type { Context } from "./context.ts";
import type { Planner } from "./planner.ts";
import { pickedScope, wantedIn, type WantedWithLayouts } from "./read_repos.ts";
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

/** Returns the state in which it found each path. */
export async function planRequestedUnpack(
  context: Context,
  draft: Draft,
  { paths = [], force, allowSecrets }: UnpackRequest = {},
): Promise<ManagedPath[]> {
  const wanted = await wantedIn(context, draft, { force });
  return await planUnpack(draft, wanted, { scope: scopeAsked(context, draft, wanted, paths), allowSecrets });
}

export function unpack(context: Context, request: UnpackRequest = {}): Planner {
  return async (draft) => void await planRequestedUnpack(context, draft, request);
}
