/** What a detached check leaves for a later prompt. Whichever shell takes the file first is the one that speaks. */
import * as v from "valibot";
import type { Places } from "../manage/places.ts";
import { removeIfPresent, writeLines } from "../system/durable.ts";
import { child, type Path } from "../system/path.ts";

const NEWS = v.object({
  version: v.literal(1),
  lines: v.array(v.string()),
  /** What to do about an update that is waiting. */
  waiting: v.optional(v.picklist(["ask", "remind"])),
});
export type News = Omit<v.InferOutput<typeof NEWS>, "version">;

function newsFile({ cache }: Places): Path {
  return child(cache, "news");
}

export function leaveNews(places: Places, news: News): void {
  // A report that nobody has seen yet is not lost to the next one.
  const lines = [...new Set([...takeNews(places)?.lines ?? [], ...news.lines])].slice(-40);
  if (lines.length > 0 || news.waiting) {
    writeLines(newsFile(places), [JSON.stringify({ version: 1, ...news, lines })]);
  }
}

export function takeNews(places: Places): News | undefined {
  const taken = `${newsFile(places)}.${Deno.pid}` as Path;
  try {
    Deno.renameSync(newsFile(places), taken);
    return v.parse(NEWS, JSON.parse(Deno.readTextFileSync(taken)));
  } catch {
    // Another shell was first, or the file is junk.
    return undefined;
  } finally {
    removeIfPresent(taken);
  }
}
