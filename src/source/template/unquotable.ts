import type { Dialect } from "./dialect.ts";

/** Why no template of this language can give `text`, if none can. What a template gives already, `given`, is no obstacle. */
export function whyUnquotable({ unquotable }: Dialect, text: string, given = ""): string | undefined {
  if (!unquotable) return undefined;
  const known = Map.groupBy(given.matchAll(unquotable), ([tag]) => tag);
  const added = text.matchAll(unquotable).find(([tag]) => known.get(tag)?.pop() === undefined);
  if (!added) return undefined;
  const line = text.slice(0, added.index).split("\n").length;
  return `line ${line} of your file looks like a tag, and this template language cannot quote one`;
}
