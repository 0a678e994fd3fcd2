/** Go's `printf`. As there, a mistake is written into the result. */
import { joined, replaceMatches } from "../jinja/text_builder.ts";
import { type Format, formatted, textOf } from "./format.ts";
import { isInteger, isNil, typeName, type Value } from "./values.ts";

const INDEX = String.raw`(?:\[(\d+)\])?`;
const VERB = new RegExp(
  String.raw`%([-+# 0]*)${INDEX}(\*|\d+)?(?:(\.)${INDEX}(\*|\d*))?${INDEX}([^]?)`,
  "gu",
);

/** Go's own limit. */
const MOST_WIDTH = 1_000_000;

export function printf(pattern: string, args: readonly Value[]): string {
  let next = 0;
  let hasIndexes = false;

  const fill = (match: RegExpExecArray): string => {
    const [, flags, widthIndex, widthText, point, precisionIndex, precisionText, index, verb] = match;
    let [mistakes, hasBadIndex] = ["", false];
    const goTo = (written: string | undefined): void => {
      if (written === undefined) return;
      hasIndexes = true;
      if (Number(written) >= 1 && Number(written) <= args.length) next = Number(written) - 1;
      else hasBadIndex = true;
    };
    const sizeFrom = (written: string, mistake: string, least: number): number | undefined => {
      const size = written === "*" ? args[next++] : Number(written);
      if (isInteger(size) && Number(size) >= least && Number(size) <= MOST_WIDTH) return Number(size);
      mistakes += `%!(${mistake})`;
      return undefined;
    };
    goTo(widthIndex);
    const width = (widthText && sizeFrom(widthText, "BADWIDTH", -MOST_WIDTH)) || 0;
    goTo(precisionIndex);
    const precision = point ? sizeFrom(precisionText!, "BADPREC", 0) : undefined;
    goTo(index);
    if (!verb) return `${mistakes}%!(NOVERB)`;
    if (verb === "%") return `${mistakes}%`;
    if (hasBadIndex) return `${mistakes}%!${verb}(BADINDEX)`;
    if (next >= args.length) return `${mistakes}%!${verb}(MISSING)`;
    const format: Format = { verb, flags: flags + (width < 0 ? "-" : ""), width: Math.abs(width), precision };
    return mistakes + formatted(args[next++], format);
  };

  const text = replaceMatches(pattern, VERB, fill);
  if (hasIndexes || next >= args.length) return text;
  const extra = (value: Value): string => isNil(value) ? "<nil>" : `${typeName(value)}=${textOf(value)}`;
  return `${text}%!(EXTRA ${joined(args.slice(next), ", ", extra)})`;
}
