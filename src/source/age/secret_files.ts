/** Which files of a repo are age secrets, whether or not this machine places them. */
import { wholeContent } from "../../system/bytes.ts";
import { type Disk, tryFollow } from "../../system/disk.ts";
import { baseName, below, child, isWithin, type Path } from "../../system/path.ts";
import { hasManifest } from "../layout.ts";
import { nearestPackage } from "../manifest/nearest_package.ts";
import type { Manifest } from "../manifest/schema.ts";
import { walk } from "../walk.ts";
import { hasPassphrase } from "./header.ts";

export interface SecretFile {
  readonly path: Path;
  readonly bytes: Uint8Array;
}

/** A package with a `decode` command has keys of its own, whatever its files are called. */
export function isAgeSecret(manifest: Manifest, relative: string): boolean {
  if (!manifest.secrets || !relative.endsWith(".age") || baseName(relative) === ".age") return false;
  return nearestPackage(manifest, relative)?.spec.decode === undefined;
}

/** Visits all but folders. `ownCheckout` is dotfiler's, which a repo may hold, sample secrets and all. */
export function walkOwnFiles(
  disk: Disk,
  repo: Path,
  ownCheckout: Path | undefined,
  visit: (path: Path) => void,
): void {
  const isOtherRepo = (folder: Path): boolean =>
    folder === ownCheckout ||
    (disk.node(child(folder, ".git")).kind !== "absent" && hasManifest(disk, folder));
  walk(disk, repo, (path, kind) => {
    if (kind === "folder") return baseName(path) !== ".git" && !isOtherRepo(path);
    visit(path);
    return false;
  });
}

export function secretFilesIn(disk: Disk, repo: Path, manifest: Manifest, ownCheckout?: Path): SecretFile[] {
  const paths = new Set<Path>();
  walkOwnFiles(disk, repo, ownCheckout, (path) => {
    const file = isAgeSecret(manifest, below(repo, path)) && tryFollow(disk, path);
    if (file && isWithin(repo, file) && disk.node(file).kind === "file") paths.add(file);
  });
  return [...paths].map((path) => ({ path, bytes: wholeContent(disk.content(path)) }))
    .filter(({ bytes }) => !hasPassphrase(bytes));
}
