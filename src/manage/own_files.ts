/** The files that dotfiler keeps for this machine alone. A linked folder may put them inside a repo. */
import type { Draft } from "../plan/draft.ts";
import { writeThrough } from "../plan/folders.ts";
import { literalPattern } from "../source/rules.ts";
import { follow, locate } from "../system/disk.ts";
import { below, child, isWithin, type Path } from "../system/path.ts";
import { EMPTY_TEXT, encodeLike, readText } from "../system/text.ts";
import type { Context } from "./context.ts";

/** dotfiler's own files, by their physical paths. */
export function ownFiles({ machinePaths }: Context, draft: Draft): { own: Path[]; local: Path[] } {
  const { state, data, usualData, cache, identity, configFolder } = machinePaths;
  const own = [state, data, usualData, cache].map((folder) => follow(draft, folder));
  return { own: [...own, locate(draft, identity)], local: [follow(draft, configFolder)] };
}

/** Has git ignore those that lie in `repo`, on this machine only. False if that is no plain checkout. */
export function hideOwnFilesFromGit(context: Context, draft: Draft, repo: Path): boolean {
  if (draft.node(child(repo, ".git")).kind !== "folder") return false;
  const file = child(repo, ".git/info/exclude");
  const inRepo = [locate(draft, context.machinePaths.configFile), ...ownFiles(context, draft).own]
    .filter((path) => isWithin(repo, path));
  if (inRepo.length === 0) return true;
  const original = readText(draft, file) ?? EMPTY_TEXT;
  const lines = original.text.split("\n");
  const added = new Set(
    inRepo.map((path) => literalPattern(below(repo, path))).filter((line) => !lines.includes(line)),
  );
  if (added.size === 0) return true;
  const text = [...lines.at(-1) === "" ? lines.slice(0, -1) : lines, ...added, ""].join("\n");
  writeThrough(draft, file, encodeLike(original, text), "keeps this machine's own files out of git");
  return true;
}
