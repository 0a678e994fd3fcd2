/** Which profile a machine has, and which packages that gives it. */
import { Failure } from "../../system/errors.ts";
import { hostNames } from "../../system/machine.ts";
import type { Path } from "../../system/path.ts";
import { shellQuote, suggest } from "../../system/words.ts";
import { unmet } from "../conditions.ts";
import type { Notice } from "../entry.ts";
import type { Manifest, PackageSpec, ProfileSpec } from "./schema.ts";

export interface ProfileChoice {
  readonly name?: string;
  /** Whether the host's name picks it, or did so before that name changed. */
  readonly byHost?: "now" | "before";
}

/** The profile that was asked for if this manifest has it, else the host's, else the one that the host had, else `default`. */
export function chooseProfile(
  { profiles = {} }: Manifest,
  asked: string | undefined,
  lastByHost: ReadonlySet<string> | undefined,
): ProfileChoice {
  const names = Object.keys(profiles);
  if (asked !== undefined && names.includes(asked)) return { name: asked };
  const hosts = hostNames();
  const hostsOwn = hosts.find((host) => names.includes(host)) ??
    hosts.flatMap((host) => names.filter((name) => name.toLowerCase() === host.toLowerCase()))[0];
  if (hostsOwn !== undefined) return { name: hostsOwn, byHost: "now" };
  const former = asked === "default" ? undefined : names.find((name) => lastByHost?.has(name));
  if (former !== undefined) return { name: former, byHost: "before" };
  return { name: names.includes("default") ? "default" : undefined };
}

/** What to say when the host's name no longer picks the profile that it did. */
export function hostChangeNotice(
  { profiles = {} }: Manifest,
  { name, byHost }: ProfileChoice,
  lastByHost: ReadonlySet<string> | undefined,
): Notice | undefined {
  const former = Object.keys(profiles).find((name) => lastByHost?.has(name));
  if (former === undefined || byHost === undefined || (byHost === "now" && lastByHost!.has(name!))) {
    return undefined;
  }
  const renamed = `this host is now called ${hostNames()[0]}`;
  return byHost === "now"
    ? {
      message: `${renamed}, so its profile is ${name}, and no longer ${former}`,
      hint: `to keep the old one, run: dotfiler config set profile ${shellQuote(former)}`,
    }
    : {
      message: `${renamed}, and keeps the profile ${former}, which its old name picked`,
      hint: `to settle that, run: dotfiler config set profile ${
        shellQuote(former)
      }; or name another, such as default`,
    };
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

export function tagsIn({ packages = {}, externals = {} }: Manifest): string[] {
  return [
    ...new Set([...Object.values(packages), ...Object.values(externals)].flatMap(({ tags }) => tags ?? [])),
  ];
}

/** Checks every profile, not only this machine's: a slip should show where it is made. */
export function checkProfiles(manifest: Manifest, file: Path): void {
  const names = Object.keys(manifest.packages ?? {});
  const known = {
    packages: ["*", ...names],
    tags: tagsIn(manifest),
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

/** A package, or an external. */
type Pickable = Pick<PackageSpec, "tags" | "when" | "enabled">;

function picks({ packages = [], tags = [] }: ProfileSpec, name: string, spec: Pickable): boolean {
  return packages.includes(name) || tags.some((tag) => spec.tags?.includes(tag));
}

export const NOT_IN_PROFILE = "not in this machine's profile";

/** Why a package is not placed here, if it is not. `switched` is the machine's own word on it. */
export function whyInactive(
  manifest: Manifest,
  active: readonly ProfileSpec[],
  name: string,
  spec: Pickable,
  switched?: boolean,
): string | undefined {
  if (switched === false) return "switched off on this machine";
  if (switched === undefined && spec.enabled === false) return "enabled = false";
  const unclaimed = !Object.values(manifest.profiles ?? {}).some((profile) => picks(profile, name, spec));
  const picked = switched || unclaimed ||
    active.some((profile) => profile.packages?.includes("*") || picks(profile, name, spec));
  return unmet(spec.when) ?? (picked ? undefined : NOT_IN_PROFILE);
}
