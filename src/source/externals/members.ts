/** Which of an external's members are placed, and under which names. Nothing may lead out of its target. */
import { ABSENT, type Node, tryFollow } from "../../system/disk.ts";
import { Failure } from "../../system/errors.ts";
import { LIMITS } from "../../system/limits.ts";
import { ancestors, child, foldName, isWithin, type Path } from "../../system/path.ts";
import { listed } from "../../system/words.ts";
import type { External, Member } from "./external.ts";

/** Stands for the target. No name can spell it, so a link cannot go up and come back in by the target's own name. */
const TOP = "/\0" as Path;

const LONGEST_NAME_BYTES = 255;

function unsafe(name: string, why: string): Failure {
  return new Failure(`its entry ${JSON.stringify(name)} ${why}`, "check that it is the right address");
}

/** The name of an archive's entry with no `.` and no doubled slash. Throws for one that may not be placed. */
export function plainName(name: string): string {
  const parts = name.split("/").filter((part) => part !== "" && part !== ".");
  if (name.startsWith("/") || parts.includes("..")) throw unsafe(name, "points outside the target");
  if (parts.length > LIMITS.depth) throw unsafe(name, `is past the limit of ${LIMITS.depth} folders deep`);
  const isUsable = (part: string): boolean =>
    !part.includes("\0") && new TextEncoder().encode(part).length <= LONGEST_NAME_BYTES;
  if (parts.length === 0 || !parts.every(isUsable)) throw unsafe(name, "has a name that no file can have");
  return parts.join("/");
}

/** Names are folded, since a home may take `a` and `A` for one. */
function checkLinks(members: readonly Member[]): void {
  const links = new Map<string, Node>();
  for (const member of members) {
    if (member.kind === "link") links.set(foldName(child(TOP, member.name)), { kind: "link", to: member.to });
  }
  if (links.size === 0) return;
  const disk = { node: (path: Path): Node => links.get(foldName(path)) ?? ABSENT };
  for (const member of members) {
    const path = child(TOP, member.name);
    if (ancestors(path, TOP).some((folder) => links.has(foldName(folder)))) {
      throw unsafe(member.name, "lies behind a link");
    }
    if (member.kind !== "link") continue;
    const end = /^$|\0/.test(member.to) ? undefined : tryFollow(disk, path);
    if (end === undefined || !isWithin(TOP, end)) {
      throw unsafe(member.name, `is a link to ${JSON.stringify(member.to)}, which points outside the target`);
    }
  }
}

function checkNames(members: readonly Member[]): void {
  const names = new Set<string>();
  const folders = new Set<string>();
  for (const { name } of members) {
    if (names.has(name)) throw new Failure(`strip gives two entries the name ${name}`, "lower strip");
    names.add(name);
    for (let end = name.lastIndexOf("/"); end > 0; end = name.lastIndexOf("/", end - 1)) {
      if (folders.has(name.slice(0, end))) break;
      folders.add(name.slice(0, end));
    }
  }
  for (const name of names.intersection(folders)) throw unsafe(name, "is both a file and a folder");
}

/** Throws if there are none, or if any is unsafe. */
export function membersToPlace(
  { origin, strip, include, exclude, file }: External,
  all: readonly Member[],
): readonly Member[] {
  if (origin.kind === "file") return all;
  const stripped = strip === 0
    ? all
    : all.map((member) => ({ ...member, name: member.name.split("/").slice(strip).join("/") }));
  const members = file === undefined
    ? stripped.filter(({ name }) =>
      name !== "" && (include?.matches(name, false) ?? true) && !exclude?.matches(name, false)
    )
    : stripped.filter(({ name, kind }) => name === file && kind === "file").map((member) => ({
      ...member,
      name: "",
    }));
  if (members.length === 0) {
    throw all.length === 0
      ? new Failure("it holds no file", "check that it is the right address")
      : new Failure(
        file === undefined ? "strip, include and exclude leave none of its files" : `it has no file ${file}`,
        `it holds ${listed(all.map(({ name }) => name), 4)}`,
      );
  }
  checkLinks(members);
  checkNames(members);
  return members;
}
