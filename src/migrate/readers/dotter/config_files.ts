/** Which config files a repo has besides the global one, which of them are shared, and which is this machine's. */
import { askGitNow, splitZ } from "../../../git/run.ts";
import { walk } from "../../../source/walk.ts";
import { type Disk, follow } from "../../../system/disk.ts";
import { hostNames } from "../../../system/machine.ts";
import { baseName, below, child, parent, type Path } from "../../../system/path.ts";
import { glance, isFile } from "../../shared/files.ts";

const OWN_NAMES = ["global.toml", "local.toml", "cache.toml", "cache"];

/** A file that git does not track may hold a token, so nothing of it may reach the manifest. If git cannot say, none is. */
export function trackedIn(disk: Disk, repo: Path): (file: Path) => boolean {
  // In a dry run of `init`, the clone is really in another folder.
  const dotGit = disk.content(child(repo, ".git"));
  const path = "file" in dotGit ? parent(dotGit.file) : repo;
  // With the monitor off, git starts no program that the repo's config names.
  const listing = askGitNow({ path, settings: ["core.fsmonitor="] }, ["ls-files", "-z"]);
  const tracked = new Set(splitZ(new TextDecoder().decode(listing)).map((name) => child(repo, name)));
  return (file) => tracked.has(file);
}

/** A machine's config has a list of packages before its first table. Any other is there to be included. */
export function picksPackages(disk: Disk, file: Path): boolean {
  return /^\s*"?packages"?\s*=/m.test(glance(disk, file).split(/^\s*\[[^\n,]*\]\s*(?:#.*)?$/m)[0]!);
}

export function otherConfigs(disk: Disk, repo: Path): Path[] {
  const folder = follow(disk, child(repo, ".dotter"));
  const found: Path[] = [];
  walk(disk, folder, (path, kind) => {
    if (OWN_NAMES.includes(below(folder, path))) return false;
    if (kind === "file" && path.endsWith(".toml")) found.push(path);
    return true;
  });
  return found;
}

/** `named` is the file that the user gave, in place of dotter's `--local-config`. */
export function ownConfig(disk: Disk, repo: Path, named: Path | undefined): Path | undefined {
  if (named && baseName(named) !== "global.toml") return follow(disk, named);
  const file = ["local", ...hostNames()].map((name) => child(repo, `.dotter/${name}.toml`))
    .find((path) => isFile(disk, path));
  return file && follow(disk, file);
}
