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
import { readersOf } from "../read_repos.ts";
import { fetchExternal } from "./fetch.ts";

/** The repo's pins with these new ones, and without those that no machine can need any more. */
function pinsAfter(
  draft: Draft,
  repo: Path,
  active: readonly External[],
  pinned: ReadonlyMap<External, string>,
): Pins {
  const { externals = {}, syntax, names } = readManifest(draft, manifestFile(repo));
  const before = readPins(draft, repo);
  const pins: Record<string, Pins[string]> = {};
  for (const { name, address, pin } of active) {
    if (pin !== undefined && before[name]?.[address] === undefined) {
      pins[name] = { ...before[name], [address]: pin };
    }
  }
  for (const name of Object.keys(before)) {
    if (names || Object.hasOwn(externals, name)) pins[name] ??= before[name]!;
  }
  for (const [{ name, address }, pin] of pinned) {
    const { git = "", ref = "", url = "" } = externals[name] ?? {};
    // One that the manifest lacks comes from a file of the mirror, which is a template.
    const differsByMachine = !externals[name] || dialectOf(syntax).hasTags(git + ref + url);
    pins[name] = { ...differsByMachine ? pins[name] : {}, [address]: pin };
  }
  return pins;
}

export async function planPins(
  context: Context,
  draft: Draft,
  pinned: ReadonlyMap<External, string>,
): Promise<void> {
  const changed = [...pinned].filter(([external, pin]) => external.pin !== pin);
  for (const [repo, ofRepo] of Map.groupBy(changed, ([{ repo }]) => repo)) {
    const active = (await readersOf(context, draft)).get(repo)!.externals().filter(({ isPinnedByManifest }) =>
      !isPinnedByManifest
    );
    const note = `pins ${listed(ofRepo.map(([{ name }, pin]) => `${name} to ${shortCommit(pin)}`))}`;
    writeThrough(
      draft,
      lockFile(repo),
      lockWith(draft, repo, pinsAfter(draft, repo, active, new Map(ofRepo))),
      note,
    );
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
  await planPins(context, draft, pinned);
}
