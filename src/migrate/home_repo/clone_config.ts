/** The config of a git folder, for a copy of it that has a work tree of its own. */
import type { GitConfig } from "../../git/config.ts";
import type { Path } from "../../system/path.ts";

/** Git's key for the git folder that a clone was made from. */
export const CLONED_FROM = "dotfiler.clonedfrom";
/** And for the commit that each of its branches had then. */
export const CLONED_AT = "dotfiler.clonedat";

/** Git writes each on a line of its own. */
const ABOUT_THE_OLD_WORK_TREE = /^[ \t]*(bare|worktree|showUntrackedFiles)[ \t]*(=.*)?(\r?\n|$)/gim;

function quoted(text: string): string {
  return `"${text.replace(/["\\]/g, "\\$&")}"`;
}

export function withoutOldWorkTree(text: string): string {
  return text.replace(ABOUT_THE_OLD_WORK_TREE, "");
}

/** `git clone --bare` sets neither what to fetch nor what a branch follows, and a checkout needs both. */
function remoteSettings(settings: GitConfig, branch: string | undefined): string[] {
  const lacking = settings.namesWith("remote", "url").filter((name) => !settings.get(`remote.${name}.fetch`));
  const lines = lacking.flatMap((name) => [
    `[remote ${quoted(name)}]`,
    `\tfetch = ${quoted(`+refs/heads/*:refs/remotes/${name}/*`)}`,
  ]);
  if (branch === undefined || !lacking.includes("origin") || settings.get(`branch.${branch}.merge`)) {
    return lines;
  }
  return [
    ...lines,
    `[branch ${quoted(branch)}]`,
    "\tremote = origin",
    `\tmerge = ${quoted(`refs/heads/${branch}`)}`,
  ];
}

/** `branch` is the current one, if it came from the remote. */
export function configOfClone(
  text: string,
  settings: GitConfig,
  branch: string | undefined,
  gitFolder: Path,
  tips: readonly string[],
): string {
  return [
    withoutOldWorkTree(text).trimEnd(),
    "[core]",
    "\tbare = false",
    ...settings.get("core.autocrlf") ? [] : ["\tautocrlf = false"],
    ...remoteSettings(settings, branch),
    "[dotfiler]",
    `\tclonedFrom = ${quoted(gitFolder)}`,
    ...tips.map((tip) => `\tclonedAt = ${tip}`),
    "",
  ].join("\n");
}
