import type { Draft } from "../plan/draft.ts";
import { writeThrough } from "../plan/folders.ts";
import { repoHolding } from "../plan/site.ts";
import { type Config, NEW_CONFIG, parseConfig } from "../source/config.ts";
import { follow } from "../system/disk.ts";
import { EMPTY_TEXT, encodeLike, readText } from "../system/text.ts";
import type { Context } from "./context.ts";

/** Plans an edit of the machine's config, and returns the new one. An edit that would make it invalid is refused. */
export function editConfig(
  { places }: Context,
  draft: Draft,
  note: string,
  edit: (text: string) => string,
): Config {
  const original = readText(draft, places.configFile) ?? { ...EMPTY_TEXT, text: NEW_CONFIG };
  const text = edit(original.text);
  const config = parseConfig(text, places.configFile);
  if (text !== original.text) writeThrough(draft, places.configFile, encodeLike(original, text), note);
  if (text !== original.text && repoHolding(draft.ground, follow(draft, places.configFile))) {
    draft.notice({
      message: `a link puts ${places.configFile} in the repo, where other machines would get it`,
      hint: "add it to .gitignore there",
    });
  }
  return config;
}
