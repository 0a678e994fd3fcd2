import type { Draft } from "../plan/draft.ts";
import { writeThrough } from "../plan/folders.ts";
import { type Config, NEW_CONFIG, parseConfig } from "../source/config.ts";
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
  return config;
}
