import type { Draft } from "../plan/draft.ts";
import { writeThrough } from "../plan/folders.ts";
import { type Config, NEW_CONFIG, parseConfig } from "../source/config.ts";
import { follow, locate } from "../system/disk.ts";
import { isWithin } from "../system/path.ts";
import { EMPTY_TEXT, encodeLike, readText } from "../system/text.ts";
import type { Context } from "./context.ts";
import { hideOwnFilesFromGit } from "./own_files.ts";

/** Plans an edit of the machine's config, and returns the new one. An edit that would make it invalid is refused. */
export function editConfig(
  context: Context,
  draft: Draft,
  note: string,
  edit: (text: string) => string,
  { isPrivate = false }: { isPrivate?: boolean } = {},
): Config {
  const { machinePaths } = context;
  const original = readText(draft, machinePaths.configFile) ?? { ...EMPTY_TEXT, text: NEW_CONFIG };
  const text = edit(original.text);
  const config = parseConfig(text, machinePaths.configFile);
  if (text === original.text) return config;
  writeThrough(draft, machinePaths.configFile, encodeLike(original, text), note);
  const real = follow(draft, machinePaths.configFile);
  if (isPrivate) draft.chmod(real, 0o600);
  const repo = [context.repo, ...context.repos].find((repo) => isWithin(repo, real));
  // A config that is a link itself was put in the repo by name, and git has it.
  const isByFolder = real === locate(draft, machinePaths.configFile);
  if (repo && !(isByFolder && hideOwnFilesFromGit(context, draft, repo))) {
    draft.notice({
      message: `a link puts ${machinePaths.configFile} in the repo, where other machines would get it`,
      hint: "add it to .gitignore there",
    });
  }
  return config;
}
