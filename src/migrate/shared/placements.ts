/** "This source goes to that target", checked, so that one bad entry does not spoil the manifest. */
import { reservedName } from "../../source/rules.ts";
import { type Disk, locate, tryFollow } from "../../system/disk.ts";
import { abbreviate, below, expand, isWithin, type Path } from "../../system/path.ts";
import { ExactNumber } from "../../system/toml.ts";
import type { Description, PackageDraft } from "../description.ts";
import { claimsOf } from "./claims.ts";
import { isFolder } from "./files.ts";
import { nestedTargets, sameTargets } from "./overlaps.ts";
import { Ranking } from "./ranking.ts";
import { isInEmptySubmodule, onceItExists } from "./submodules.ts";
import { isRooted } from "./values.ts";

/** Where a config says something. */
export interface Origin {
  readonly file: Path;
  readonly key: string;
}

export interface Placement extends Origin {
  readonly name: string;
  /** As the config has it. */
  readonly source: unknown;
  readonly target: unknown;
  /** What a relative source starts from; by default the repo. */
  readonly base?: Path;
  readonly spec: PackageDraft;
  /** The systems or machines that get it; by default all. Entries with none in common cannot clash. */
  readonly on?: readonly string[];
}

interface CheckedPlacement extends Placement {
  readonly target: Path;
  readonly claims: ReadonlySet<Path>;
}

function shareAMachine(a: CheckedPlacement, b: CheckedPlacement): boolean {
  if (a.spec.enabled === false || b.spec.enabled === false) return false;
  return !a.on || !b.on || a.on.some((word) => b.on!.includes(word));
}

/** Something that takes paths in the home: a package or a link. */
interface Claimant extends Origin {
  readonly claims: ReadonlySet<Path>;
}

/** For each claimant: those that it overlaps, each with the paths of its own that the other has too, or has a link above. */
function overlapsAmong(claimants: readonly Claimant[]): Map<Claimant, Map<Claimant, Set<Path>>> {
  const claims = claimants.flatMap((owner) => [...owner.claims].map((target) => ({ owner, target })));
  const overlaps = new Map(claimants.map((claimant) => [claimant, new Map<Claimant, Set<Path>>()]));
  const covered = (own: Claimant, by: Claimant): Set<Path> =>
    overlaps.get(own)!.getOrInsertComputed(by, () => new Set());
  for (const [a, b] of sameTargets(claims)) {
    covered(a.owner, b.owner).add(a.target);
    covered(b.owner, a.owner).add(b.target);
  }
  for (const [outer, inner] of nestedTargets(claims)) {
    covered(inner.owner, outer.owner).add(inner.target);
    covered(outer.owner, inner.owner);
  }
  return overlaps;
}

function asPath(value: unknown): string | undefined {
  return (["string", "number"].includes(typeof value) || value instanceof ExactNumber) &&
      /^[^\0]+$/.test(String(value))
    ? String(value)
    : undefined;
}

export class Placements {
  readonly #packages: CheckedPlacement[] = [];
  readonly #links: (Origin & { target: Path; to: string })[] = [];

  constructor(private readonly disk: Disk, private readonly description: Description) {}

  #omit({ file, key }: Origin, reason: string): undefined {
    this.description.omit(file, key, reason);
    return undefined;
  }

  /** A relative one is taken from `base`, where the old tool was run. */
  #target(origin: Origin, value: unknown, base: Path = this.description.repo): Path | undefined {
    const { repo, home } = this.description;
    const text = asPath(value);
    if (text === undefined) return this.#omit(origin, "it names no target");
    if (!isRooted(text) && !/^(\.\/)*\.\.\//.test(text)) {
      return this.#omit(origin, `the target ${text} starts with neither ~/ nor /`);
    }
    const target = expand(base, home, text);
    return isWithin(repo, target) ? this.#omit(origin, `the target ${text} is inside the repo`) : target;
  }

  /** Returns the package's name, or undefined if the entry became a link or was listed as left out. */
  add(entry: Placement): string | undefined {
    const { disk, description, description: { repo, home } } = this;
    const text = asPath(entry.source);
    if (text === undefined) return this.#omit(entry, "it names no source");
    const target = this.#target(entry, entry.target, entry.base);
    if (!target) return undefined;
    const spelled = expand(entry.base ?? repo, home, text);
    const real = tryFollow(disk, spelled);
    const isAbsent = !real || disk.node(real).kind === "absent";
    const isToCome = isAbsent && isInEmptySubmodule(disk, repo, spelled);
    if (!real || (isAbsent && !isToCome)) {
      description.missingSources.add(spelled);
      return this.#omit(entry, `the source ${text} does not exist`);
    }
    // Until it comes, it may be a file or a folder, and a folder's mode suits both.
    const folder = isToCome || isFolder(disk, real);
    const whole = entry.spec.mode === "link-dir";
    if ((whole || !folder) && isWithin(target, home)) {
      return this.#omit(entry, "it would take the place of the home");
    }
    if (!folder && String(entry.target).endsWith("/")) {
      return this.#omit(entry, `the source ${text} is a file, and its target is a folder`);
    }
    const source = folder && (isWithin(repo, real) || !whole) ? real : locate(disk, spelled);
    if (!isWithin(repo, source)) {
      description.missingSources.add(spelled);
      // [links] has no conditions, and makes nothing but links.
      if (!whole || entry.on || entry.spec.enabled === false) {
        return this.#omit(entry, `the source ${text} is outside the repo`);
      }
      this.link(entry, target, abbreviate(home, spelled));
      return undefined;
    }
    const reserved = reservedName(below(repo, source));
    if (reserved) return this.#omit(entry, `dotfiler never places ${reserved}`);

    const { claims, rules, problems } = claimsOf(disk, repo, source, target, entry.spec);
    for (const problem of problems) this.#omit(entry, problem);
    const name = description.addPackage(entry.name, {
      source: description.source(source),
      target: description.target(target),
      ...entry.spec,
      ...isToCome ? onceItExists(description, source) : {},
      mode: entry.spec.mode === "link" || (whole && !folder) ? undefined : entry.spec.mode,
      ignore: [...[entry.spec.ignore ?? []].flat(), ...rules],
    });
    this.#packages.push({ ...entry, name, target, claims });
    return name;
  }

  /** A link to a place outside the repo. */
  link(origin: Origin, from: string, to: unknown): void {
    const [target, text] = [this.#target(origin, from), asPath(to)];
    if (!target) return;
    if (text === undefined) this.#omit(origin, "the link leads nowhere");
    else if (isWithin(target, this.description.home)) {
      this.#omit(origin, "it would take the place of the home");
    } else this.#links.push({ ...origin, target, to: text });
  }

  /** Settles overlaps by priority: the deeper target wins, and then the earlier entry. */
  finish(): Description {
    const { description, description: { manifest, home } } = this;
    const links = this.#links.map((link) => ({ ...link, claims: new Set([link.target]) }));
    const overlaps = overlapsAmong([...this.#packages, ...links]);

    const ranking = new Ranking();
    const depth = ({ target }: CheckedPlacement): number => target.split("/").length;
    const ranked = this.#packages.toSorted((a, b) => depth(b) - depth(a));
    for (const [index, lower] of ranked.entries()) {
      for (const higher of ranked.slice(0, index)) {
        const lost = overlaps.get(lower)!.get(higher);
        if (lost === undefined || !shareAMachine(lower, higher)) continue;
        ranking.prefer(higher.name, lower.name);
        description.comments.set(`packages.${lower.name}`, `It gives way where it overlaps ${higher.name}.`);
        for (const path of lower.claims) {
          if (lost.has(path)) this.#omit(lower, `${abbreviate(home, path)} goes to ${higher.key}`);
        }
      }
    }
    ranking.lowerLosers(description);

    const taken: Claimant[] = [...this.#packages];
    for (const link of links) {
      const rival = taken.find((other) => overlaps.get(link)!.has(other));
      if (rival) this.#omit(link, `${abbreviate(home, link.target)} goes to ${rival.key}`);
      else {
        (manifest.links ??= {})[description.target(link.target)] = description.target(link.to);
        taken.push(link);
      }
    }
    return description;
  }
}
