/** Which profile a machine has, and which packages that gives it. */
import { Failure } from "../../system/errors.ts";
import { hostNames } from "../../system/machine.ts";
import type { Path } from "../../system/path.ts";
import { suggest } from "../../system/words.ts";
import { unmet } from "../conditions.ts";
import type { Manifest, PackageSpec, ProfileSpec } from "./schema.ts";

/** The profile that was asked for if this manifest has it, else the host's, else `default`. */
export function activeProfile({ profiles = {} }: Manifest, asked: string | undefined): string | undefined {
  return [asked, ...hostNames(), "default"].find((name) =>
    name !== undefined && Object.hasOwn(profiles, name)
  );
}

/** A profile after those that it includes: later ones win. */
export function withIncludes({ profiles = {} }: Manifest, name: string, file: Path): ProfileSpec[] {
  const done = new Set<string>();
  const visit = (name: string, trail: readonly string[]): ProfileSpec[] => {
    const where = `${file}: profiles.${trail.at(-1)}.include`;
    if (trail.includes(name)) {
      throw new Failure(
        `${where}: a cycle: ${[...trail, name].join(" -> ")}`,
        "take one of these includes out",
      );
    }
    if (!Object.hasOwn(profiles, name)) {
      throw new Failure(`${where}: there is no profile "${name}"`, suggest(name, Object.keys(profiles)));
    }
    if (done.has(name)) return [];
    done.add(name);
    return [
      ...(profiles[name]!.include ?? []).flatMap((inner) => visit(inner, [...trail, name])),
      profiles[name]!,
    ];
  };
  return visit(name, []);
}

/** Checks every profile, not only this machine's: a slip should show where it is made. */
export function checkProfiles(manifest: Manifest, file: Path): void {
  const names = Object.keys(manifest.packages ?? {});
  const known = {
    packages: ["*", ...names],
    tags: [...new Set(Object.values(manifest.packages ?? {}).flatMap(({ tags }) => tags ?? []))],
  };
  for (const [name, profile] of Object.entries(manifest.profiles ?? {})) {
    withIncludes(manifest, name, file);
    for (const key of ["packages", "tags"] as const) {
      const unknown = profile[key]?.find((word) => !known[key].includes(word));
      if (unknown === undefined) continue;
      throw new Failure(
        `${file}: profiles.${name}.${key}: there is no ${key.slice(0, -1)} "${unknown}"`,
        suggest(unknown, known[key]),
      );
    }
  }
}

function picks({ packages = [], tags = [] }: ProfileSpec, name: string, spec: PackageSpec): boolean {
  return packages.includes(name) || tags.some((tag) => spec.tags?.includes(tag));
}

export const NOT_IN_PROFILE = "not in this machine's profile";

/** Why a package is not placed here, if it is not. `switched` is the machine's own word on it. */
export function whyInactive(
  manifest: Manifest,
  active: readonly ProfileSpec[],
  name: string,
  switched: boolean | undefined,
): string | undefined {
  const spec = manifest.packages![name]!;
  if (switched === false) return "switched off on this machine";
  if (switched === undefined && spec.enabled === false) return "enabled = false";
  const unclaimed = !Object.values(manifest.profiles ?? {}).some((profile) => picks(profile, name, spec));
  const picked = switched || unclaimed ||
    active.some((profile) => profile.packages?.includes("*") || picks(profile, name, spec));
  return unmet(spec.when) ?? (picked ? undefined : NOT_IN_PROFILE);
}
