/** Fetching externals, and keeping the lock in step with that. */
import type { Draft } from "../../plan/draft.ts";
import { writeThrough } from "../../plan/folders.ts";
import { stageInRepo } from "../../plan/repo_editor.ts";
import type { External } from "../../source/externals/external.ts";
import { lockFile, lockWith, type Pins, readPins } from "../../source/externals/lock.ts";
import { manifestFile } from "../../source/layout.ts";
import { readManifest } from "../../source/manifest/schema.ts";
import { dialectOf } from "../../source/template/dialects/mod.ts";
import type { Path } from "../../system/path.ts";
import { listed, shortCommit } from "../../system/words.ts";
import type { Context } from "../context.ts";
import { fetchExternal } from "./fetch.ts";

/** The repo's pins with these new ones, and without those that no machine can need any more. */
function pinsAfter(draft: Draft, repo: Path, pinned: ReadonlyMap<External, string>): Pins {
  const { externals = {}, syntax, names } = readManifest(draft, manifestFile(repo));
  const pins = Object.fromEntries(
    Object.entries(readPins(draft, repo)).filter(([name]) =>
      names !== undefined || Object.hasOwn(externals, name)
    ),
  );
  for (const [{ name, address }, pin] of pinned) {
    const { git = "", ref = "", url = "" } = externals[name] ?? {};
    // One that the manifest lacks comes from a file of the mirror, which is a template.
    const differsByMachine = !externals[name] || dialectOf(syntax).hasTags(git + ref + url);
    pins[name] = { ...differsByMachine ? pins[name] : {}, [address]: pin };
  }
  return pins;
}

export function planPins(draft: Draft, pinned: ReadonlyMap<External, string>): void {
  const changed = [...pinned].filter(([external, pin]) => external.pin !== pin);
  for (const [repo, ofRepo] of Map.groupBy(changed, ([{ repo }]) => repo)) {
    const note = `pins ${listed(ofRepo.map(([{ name }, pin]) => `${name} to ${shortCommit(pin)}`))}`;
    writeThrough(draft, lockFile(repo), lockWith(draft, repo, pinsAfter(draft, repo, new Map(ofRepo))), note);
    stageInRepo(draft, repo, lockFile(repo));
  }
}

/** Fetches each as it is pinned, and pins those that are not. One that fails says so when the repo is read again. */
export async function fetchAndPin(
  context: Context,
  draft: Draft,
  externals: readonly External[],
): Promise<void> {
  const pinned = new Map<External, string>();
  for (const external of externals) {
    const pin = await fetchExternal(context, external, external.pin);
    if (typeof pin === "string") pinned.set(external, pin);
  }
  planPins(draft, pinned);
}
