/** The profiles of the repos, and how things look from a machine that has another one. */
import { hasManifest, manifestFile } from "../source/layout.ts";
import { withIncludes } from "../source/manifest/profiles.ts";
import { type Manifest, readManifest } from "../source/manifest/schema.ts";
import { ignoreFailure } from "../system/errors.ts";
import type { Path } from "../system/path.ts";
import { RealDisk } from "../system/real_disk.ts";
import { type Context, makeContext, requireRepo } from "./context.ts";
import { readersOf } from "./read_repos.ts";

function manifestsOf({ repos }: Context): [file: Path, Manifest][] {
  const disk = new RealDisk();
  for (const repo of repos) requireRepo(disk, repo);
  const files = repos.filter((repo) => hasManifest(disk, repo)).map(manifestFile);
  return files.map((file) => [file, readManifest(disk, file)]);
}

/** Each layer picks its own. */
async function activeProfiles(context: Context): Promise<(string | undefined)[]> {
  return [...(await readersOf(context, new RealDisk())).values()].map(({ profile }) => profile);
}

/** A config that names a profile which is gone leaves none active: the list is how the user finds the right name. */
export async function listProfiles(context: Context): Promise<{ name: string; active: boolean }[]> {
  const names = new Set(manifestsOf(context).flatMap(([, { profiles = {} }]) => Object.keys(profiles)));
  const active = await activeProfiles(context).catch(ignoreFailure) ?? [];
  return [...names].map((name) => ({ name, active: active.includes(name) }));
}

/**
 * Where `--profile` names another profile than this machine's, this machine's package switches do not count, and its
 * vars only fill in those that the profile does not set.
 */
export async function asOnOtherMachine(context: Context): Promise<Context> {
  const { self, selection: { profile, ...rest }, config } = context;
  if (profile === undefined) return context;
  const own = await activeProfiles(makeContext(self, rest)).catch(ignoreFailure);
  if (own?.includes(profile)) return context;
  const profileVars = manifestsOf(context)
    .filter(([, { profiles = {} }]) => Object.hasOwn(profiles, profile))
    .flatMap(([file, manifest]) => withIncludes(manifest, profile, file))
    .flatMap(({ vars, command_vars }) => Object.keys({ ...vars, ...command_vars }));
  const vars = Object.fromEntries(
    Object.entries(config.vars).filter(([name]) => !profileVars.includes(name)),
  );
  return { ...context, config: { ...config, packages: {}, vars } };
}
