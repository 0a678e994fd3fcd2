/** What a detached check leaves for a later prompt. Whichever shell takes the file first is the one that speaks. */
import * as v from "valibot";
import type { MachinePaths } from "../system/machine_paths.ts";
import { removeIfPresent, writeLines } from "../system/durable.ts";
import { child, type Path } from "../system/path.ts";

const NEWS = v.object({
  version: v.literal(1),
  lines: v.array(v.string()),
  /** What to do about an update that is waiting. */
  waiting: v.optional(v.picklist(["ask", "remind"])),
});
export type News = Omit<v.InferOutput<typeof NEWS>, "version">;

function newsFile({ cache }: MachinePaths): Path {
  return child(cache, "news");
}

export function leaveNews(machinePaths: MachinePaths, news: News): void {
  // A report that nobody has seen yet is not lost to the next one.
  const lines = [...new Set([...takeNews(machinePaths)?.lines ?? [], ...news.lines])].slice(-40);
  if (lines.length > 0 || news.waiting) {
    writeLines(newsFile(machinePaths), [JSON.stringify({ version: 1, ...news, lines })]);
  }
}

export function takeNews(machinePaths: MachinePaths): News | undefined {
  const taken = `${newsFile(machinePaths)}.${Deno.pid}` as Path;
  try {
    Deno.renameSync(newsFile(machinePaths), taken);
    return v.parse(NEWS, JSON.parse(Deno.readTextFileSync(taken)));
  } catch {
    // Another shell was first, or the file is junk.
    return undefined;
  } finally {
    removeIfPresent(taken);
  }
}
