/** Reading the repos takes no network and no password manager. A command that needs what those give gets it here. */
import type { Draft } from "../plan/draft.ts";
import type { Scope } from "../plan/scope.ts";
import type { Needs } from "../source/entry.ts";
import type { Context } from "./context.ts";
import { wantedIn, type WantedWithLayouts } from "./read_repos.ts";

export interface Completion<Read extends WantedWithLayouts> {
  /** The part of the home that the command is about. Nothing is got for the rest. */
  readonly scopeIn: (wanted: WantedWithLayouts) => Scope;
  /** Whether externals are fetched and pinned. A command that only looks does neither. */
  readonly downloads?: boolean;
  /** False asks no password manager. */
  readonly secrets?: boolean;
  /** In place of `wantedIn`. */
  readonly read?: () => Promise<Read>;
}

/** False if none may be asked: that is only for a command that somebody has typed. */
export async function askVaults(context: Context, references: readonly string[]): Promise<boolean> {
  const { attendance, cache, config, machinePaths: { userHome, identity } } = context;
  if (!attendance || references.length === 0) return false;
  const { lookUpSecrets } = await import("./vaults/mod.ts");
  const answers = await lookUpSecrets([...new Set(references)], {
    config,
    userHome,
    identity,
    canAsk: attendance.hasTerminal,
  });
  for (const [reference, answer] of answers) cache.vaultAnswers.set(reference, answer);
  return true;
}

export async function completeWanted<Read extends WantedWithLayouts = WantedWithLayouts>(
  context: Context,
  draft: Draft,
  { scopeIn, downloads = false, secrets = true, read }: Completion<Read>,
): Promise<{ wanted: Read; scope: Scope }> {
  let mayDownload = downloads;
  // One value may decide which other a template asks for.
  while (true) {
    const wanted = await (read ? read() : wantedIn(context, draft)) as Read;
    const scope = scopeIn(wanted);
    const needs: Needs[] = [];
    for (const { target, form } of wanted.entries) {
      if (form.kind === "unavailable" && form.needs && scope.touches(target)) needs.push(form.needs);
    }
    const externals = needs.flatMap((need) => mayDownload && need.kind === "download" ? need.external : []);
    const references = needs.flatMap((need) => secrets && need.kind === "secrets" ? need.references : []);
    mayDownload = false;
    if (externals.length > 0) {
      await (await import("./externals/pins.ts")).fetchAndPin(context, draft, externals);
    }
    const hasAsked = await askVaults(context, references);
    if (externals.length === 0 && !hasAsked) return { wanted, scope };
  }
}

/** For a caller that has read the repos already, and fetches nothing. */
export async function withSecretsIn(
  context: Context,
  draft: Draft,
  wanted: WantedWithLayouts,
  scope: Scope,
): Promise<WantedWithLayouts> {
  const unread = [wanted];
  const read = async (): Promise<WantedWithLayouts> => unread.pop() ?? await wantedIn(context, draft);
  return (await completeWanted(context, draft, { read, scopeIn: () => scope })).wanted;
}
