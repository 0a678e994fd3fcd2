/** "This source goes to that target", checked, so that one bad entry does not spoil the manifest. */
import { reservedName } from "../../source/rules.ts";
import { type Disk, locate, tryFollow } from "../../system/disk.ts";
import { abbreviate, ancestors, below, expand, isWithin, type Path } from "../../system/path.ts";
import type { Description, PackageDraft } from "../description.ts";
import { claimsOf } from "./claims.ts";
import { isFolder } from "./files.ts";
import { giveWay } from "./priorities.ts";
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

interface Placed extends Placement {
  readonly target: Path;
  readonly claims: ReadonlySet<Path>;
}

function meet(a: Placed, b: Placed): boolean {
  if (a.spec.enabled === false || b.spec.enabled === false) return false;
  return !a.on || !b.on || a.on.some((word) => b.on!.includes(word));
}

/** The paths of `inner` that `outer` has too, or has a link above. */
function covered(inner: ReadonlySet<Path>, outer: ReadonlySet<Path>): Path[] {
  return [...inner].filter((path) => [path, ...ancestors(path)].some((above) => outer.has(above)));
}

function asPath(value: unknown): string | undefined {
  return ["string", "number"].includes(typeof value) && /^[^\0]+$/.test(String(value))
    ? String(value)
    : undefined;
}

export class Placements {
  readonly #placed: Placed[] = [];
  readonly #links: (Origin & { target: Path; to: string })[] = [];

  constructor(private readonly disk: Disk, private readonly description: Description) {}

  #omit({ file, key }: Origin, reason: string): undefined {
    this.description.omit(file, key, reason);
    return undefined;
  }

  #target(origin: Origin, value: unknown): Path | undefined {
    const { repo, home } = this.description;
    const text = asPath(value);
    if (text === undefined) return this.#omit(origin, "it names no target");
    if (!isRooted(text)) {
      return this.#omit(origin, `the target ${text} starts with neither ~/ nor /`);
    }
    const target = expand(home, home, text);
    return isWithin(repo, target) ? this.#omit(origin, `the target ${text} is inside the repo`) : target;
  }

  /** Returns the package's name, or undefined if the entry became a link or was listed as left out. */
  add(entry: Placement): string | undefined {
    const { disk, description, description: { repo, home } } = this;
    const text = asPath(entry.source);
    if (text === undefined) return this.#omit(entry, "it names no source");
    const target = this.#target(entry, entry.target);
    if (!target) return undefined;
    const spelled = expand(entry.base ?? repo, home, text);
    const real = tryFollow(disk, spelled);
    if (!real || disk.node(real).kind === "absent") {
      return this.#omit(entry, `the source ${text} does not exist`);
    }
    const folder = isFolder(disk, real);
    const whole = entry.spec.mode === "link-dir";
    if ((whole || !folder) && isWithin(target, home)) {
      return this.#omit(entry, "it would take the place of the home");
    }
    if (!folder && String(entry.target).endsWith("/")) {
      return this.#omit(entry, `the source ${text} is a file, and its target is a folder`);
    }
    const source = folder && (isWithin(repo, real) || !whole) ? real : locate(disk, spelled);
    if (!isWithin(repo, source)) {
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
      mode: entry.spec.mode === "link" || (whole && !folder) ? undefined : entry.spec.mode,
      ignore: [...[entry.spec.ignore ?? []].flat(), ...rules],
    });
    this.#placed.push({ ...entry, name, target, claims });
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
    const depth = ({ target }: Placed): number => target.split("/").length;
    const ranked = this.#placed.toSorted((a, b) => depth(b) - depth(a));
    for (const [index, lower] of ranked.entries()) {
      for (const higher of ranked.slice(0, index)) {
        const related = isWithin(lower.target, higher.target);
        if (!related || !meet(lower, higher)) continue;
        const lost = covered(lower.claims, higher.claims);
        if (lost.length === 0 && covered(higher.claims, lower.claims).length === 0) continue;
        giveWay(description, lower.name, higher.name);
        description.comments.set(`packages.${lower.name}`, `It gives way where it overlaps ${higher.name}.`);
        for (const path of lost) this.#omit(lower, `${abbreviate(home, path)} goes to ${higher.key}`);
      }
    }
    const taken: (Origin & { claims: ReadonlySet<Path> })[] = [...this.#placed];
    for (const link of this.#links) {
      const own = new Set([link.target]);
      const rival = taken.find(({ claims }) => covered(own, claims).length + covered(claims, own).length > 0);
      if (rival) this.#omit(link, `${abbreviate(home, link.target)} goes to ${rival.key}`);
      else {
        (manifest.links ??= {})[description.target(link.target)] = description.target(link.to);
        taken.push({ ...link, claims: own });
      }
    }
    return description;
  }
}
