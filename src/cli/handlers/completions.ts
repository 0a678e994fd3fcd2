import { listRuns } from "../../apply/history.ts";
import { layersOf } from "../../manage/layers.ts";
import { CONFIG_KEYS } from "../../source/config.ts";
import { manifestFile } from "../../source/layout.ts";
import { tagsIn } from "../../source/manifest/profiles.ts";
import { type Manifest, readManifest } from "../../source/manifest/schema.ts";
import { Misuse } from "../../system/errors.ts";
import { RealDisk } from "../../system/real_disk.ts";
import { suggest } from "../../system/words.ts";
import { COMPLETIONS, completionsFor } from "../completions/mod.ts";
import type { LiveKind } from "../completions/shape.ts";
import type { Invocation } from "../invocation.ts";

export function printCompletions({ out, root }: Invocation, shell: string): number {
  if (!Object.hasOwn(COMPLETIONS, shell)) {
    throw new Misuse(`there are no completions for "${shell}"`, suggest(shell, Object.keys(COMPLETIONS)));
  }
  out.raw(completionsFor(shell as keyof typeof COMPLETIONS, root));
  return 0;
}

/** Only parsed: pressing Tab must run nothing of the repo's. */
function fromManifests({ context }: Invocation, pick: (manifest: Manifest) => string[]): string[] {
  return context.repos.flatMap((repo) => pick(readManifest(new RealDisk(), manifestFile(repo))));
}

const NAMES: Readonly<Record<LiveKind, (invocation: Invocation) => string[] | Promise<string[]>>> = {
  async module({ context }) {
    const { availableModules } = await import("../../install/choose_modules.ts");
    return (await availableModules(context)).all.flatMap(({ name, ownName }) => [name, ownName ?? name]);
  },
  package: (invocation) => fromManifests(invocation, ({ packages = {} }) => Object.keys(packages)),
  tag: (invocation) => fromManifests(invocation, tagsIn),
  async profile(invocation) {
    const own = fromManifests(invocation, ({ profiles = {} }) => Object.keys(profiles));
    return own.length > 0 ? own : (await import("../../install/choose_modules.ts")).BUNDLED_PROFILES;
  },
  repo: ({ context }) => layersOf(context).map(({ name }) => name),
  shell: () => Object.keys(COMPLETIONS),
  tool: async () => ["zsh", ...(await import("../../migrate/readers.ts")).READERS.map(({ name }) => name)],
  key: () => CONFIG_KEYS,
  run: ({ context }) =>
    listRuns(context.store).filter(({ state }) => state === "done").map(({ id }) => String(id)),
};

export async function printNames(invocation: Invocation, kind: string): Promise<number> {
  if (!Object.hasOwn(NAMES, kind)) {
    throw new Misuse(`there are no names of the kind "${kind}"`, suggest(kind, Object.keys(NAMES)));
  }
  for (const name of new Set(await NAMES[kind as LiveKind](invocation))) invocation.out.line(name);
  return 0;
}
