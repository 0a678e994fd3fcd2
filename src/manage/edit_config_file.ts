import type { Draft } from "../plan/draft.ts";
import { writeThrough } from "../plan/folders.ts";
import { repoHolding } from "../plan/location.ts";
import { type Config, NEW_CONFIG, parseConfig } from "../source/config.ts";
import { follow } from "../system/disk.ts";
import { EMPTY_TEXT, encodeLike, readText } from "../system/text.ts";
import type { Context } from "./context.ts";

/** Plans an edit of the machine's config, and returns the new one. An edit that would make it invalid is refused. */
export function editConfig(
  { machinePaths }: Context,
  draft: Draft,
  note: string,
  edit: (text: string) => string,
): Config {
  const original = readText(draft, machinePaths.configFile) ?? { ...EMPTY_TEXT, text: NEW_CONFIG };
  const text = edit(original.text);
  const config = parseConfig(text, machinePaths.configFile);
  if (text !== original.text) writeThrough(draft, machinePaths.configFile, encodeLike(original, text), note);
  if (text !== original.text && repoHolding(draft.context, follow(draft, machinePaths.configFile))) {
    draft.notice({
      message: `a link puts ${machinePaths.configFile} in the repo, where other machines would get it`,
      hint: "add it to .gitignore there",
    });
  }
  return config;
}
