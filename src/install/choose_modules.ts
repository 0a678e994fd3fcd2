/** Which modules a run of `install` has, and under which profile. */
import { type Context, modulesFolder } from "../manage/context.ts";
import { readersOf } from "../manage/read_repos.ts";
import type { Disk } from "../system/disk.ts";
import { RealDisk } from "../system/real_disk.ts";
import { bundledModules, findModule, type Module, readModules } from "./modules.ts";

/** The profiles that the bundled modules tell apart. */
export const BUNDLED_PROFILES = ["minimal", "full"];

export interface AvailableModules {
  readonly all: readonly Module[];
  readonly areBundled: boolean;
  /** The user did not write them, so must see all that will run, and agree to it. */
  readonly needApproval: boolean;
}

/** Every repo's modules, in layer order. If no repo has one, the bundled ones. */
export async function availableModules(
  context: Context,
  disk: Disk = new RealDisk(),
): Promise<AvailableModules> {
  const folders = new Set(context.repos.map((repo) => modulesFolder(context, repo)));
  const own = [...folders].flatMap((folder) => readModules(disk, folder));
  const areBundled = own.length === 0;
  return { all: areBundled ? await bundledModules() : own, areBundled, needApproval: areBundled };
}

export function chooseModules(
  all: readonly Module[],
  { only, from }: { only?: string; from?: string },
): Module[] {
  if (only) return [findModule(all, only)];
  return all.slice(from ? all.indexOf(findModule(all, from)) : 0);
}

/** `flag` is the value of `--profile`. */
export async function installProfile(context: Context, flag: string | undefined): Promise<string> {
  const asked = flag ?? (Deno.env.get("INSTALL_PROFILE") || context.profile);
  return asked ?? (await readersOf(context, new RealDisk())).get(context.repo)?.profile ?? "full";
}
