/** What a repo says about its submodules, and getting their commits. */
import { relative as relativeTo } from "@std/path";
import { syncFileSystems } from "../system/barrier.ts";
import { removeTree } from "../system/durable.ts";
import { absolute, child, parent, type Path } from "../system/path.ts";
import { inspect } from "../system/real_disk.ts";
import { type Checkout, openGitFolder } from "./checkout.ts";
import { type GitConfig, readConfigIn } from "./config.ts";
import { type Deadline, listRemote, overNetwork, type RemoteRefs } from "./network.ts";
import { commitAt } from "./run.ts";
import { usualRemote } from "./upstream.ts";

/** An address that came from a repo, not from the user: git then allows only its safe protocols. */
const FROM_A_REPO = { GIT_PROTOCOL_FROM_USER: "0" };

export interface Submodule {
  readonly name: string;
  /** As `.gitmodules` gives it, made absolute. */
  readonly url: string;
  /** False if this machine, or the repo, says to leave its files alone. */
  readonly follows: boolean;
  /** Whether the user has asked not to be told of edits inside it. */
  readonly editsIgnored: boolean;
}

/** `../other.git` is relative to the outer repo's own address. */
function resolveUrl(base: string, url: string): string {
  const [, dots, rest] = /^(\.\.?)\/(.*)$/.exec(url) ?? [];
  if (rest === undefined) return url;
  const trimmed = base.replace(/\/+$/, "");
  const above = dots === ".." ? trimmed.replace(/[^/:]*$/, "") : `${trimmed}/`;
  return /^\.\.?\//.test(rest) ? resolveUrl(above, rest) : above + rest;
}

function addressOf(outer: Checkout): string {
  const url = outer.config.get(`remote.${usualRemote(outer)}.url`) ?? outer.path;
  return /^[^/]*:/.test(url) ? url : absolute(outer.path, url);
}

function declaredIn(outer: Checkout, gitmodules: GitConfig): Map<string, Submodule> {
  const declared = new Map<string, Submodule>();
  for (const name of gitmodules.namesWith("submodule", "path")) {
    const setting = (key: string): string | undefined =>
      outer.config.get(`submodule.${name}.${key}`) ?? gitmodules.get(`submodule.${name}.${key}`);
    const url = gitmodules.get(`submodule.${name}.url`);
    // The name becomes a path in the git folder.
    if (!url || name.split(/[/\\]/).some((part) => ["", ".", ".."].includes(part))) continue;
    declared.set(gitmodules.get(`submodule.${name}.path`)!, {
      name,
      url: resolveUrl(addressOf(outer), url),
      follows: setting("update") !== "none" && outer.config.isOn(`submodule.${name}.active`, true),
      editsIgnored: ["dirty", "all"].includes(setting("ignore") ?? ""),
    });
  }
  return declared;
}

/** The submodules that the `.gitmodules` of a tree declares, by path. */
export async function submodulesIn(
  outer: Checkout,
  tree: string | undefined,
): Promise<Map<string, Submodule>> {
  return tree === undefined
    ? new Map()
    : declaredIn(outer, await readConfigIn(outer, { blob: `${tree}:.gitmodules` }));
}

/** The same, for the file as it is now. */
export async function submodulesOnDisk(outer: Checkout): Promise<Map<string, Submodule>> {
  return declaredIn(outer, await readConfigIn(outer, { file: child(outer.path, ".gitmodules") }));
}

export function submoduleGitDir(outer: Checkout, { name }: Submodule): Path {
  return child(outer.gitDir, `modules/${name}`);
}

export function gitFileText(checkout: Path, gitDir: Path): string {
  return `gitdir: ${relativeTo(checkout, gitDir)}\n`;
}

/** Makes a submodule's git folder, with no files. Its line ends are treated like the outer repo's. */
export async function cloneGitFolder(
  outer: Checkout,
  url: string,
  gitDir: Path,
  deadline: Deadline,
): Promise<void> {
  if (inspect(gitDir).kind !== "absent") return;
  const temporary = `${gitDir}.cloning` as Path;
  removeTree(temporary);
  Deno.mkdirSync(parent(gitDir), { recursive: true });
  const lineEnds = `core.autocrlf=${outer.config.get("core.autocrlf") ?? "false"}`;
  const args = ["clone", "--quiet", "--no-checkout", "-c", lineEnds, "--", url, temporary];
  await overNetwork(parent(gitDir), args, deadline, FROM_A_REPO);
  syncFileSystems([temporary]);
  Deno.renameSync(child(temporary, ".git"), gitDir);
  removeTree(temporary);
}

function fetch(folder: Path, from: string, refspecs: readonly string[], deadline: Deadline): Promise<void> {
  return overNetwork(
    folder,
    ["fetch", "--quiet", "--no-recurse-submodules", "--", from, ...refspecs],
    deadline,
    FROM_A_REPO,
  );
}

/** Fetches by id, and moves no ref. */
export async function fetchObjects(
  folder: Path,
  from: string,
  objects: readonly string[],
  deadline: Deadline,
): Promise<void> {
  if (objects.length > 0) await fetch(folder, from, objects, deadline);
}

/** Gets a commit of a submodule: from `url`, or else from the submodule's own remote. */
export async function fetchCommit(
  folder: Path,
  commit: string,
  deadline: Deadline,
  url?: string,
): Promise<void> {
  if (await commitAt(folder, commit)) return;
  const remote = usualRemote(await openGitFolder(folder)) ?? "origin";
  await fetch(folder, url ?? remote, [`+refs/heads/*:refs/remotes/${remote}/*`], deadline);
  // A commit that is on no branch has to be asked for by name.
  if (!await commitAt(folder, commit)) await fetchObjects(folder, url ?? remote, [commit], deadline);
}

export function listSubmoduleRemote(folder: Path, url: string, deadline: Deadline): Promise<RemoteRefs> {
  return listRemote(folder, url, deadline, FROM_A_REPO);
}
