/** Versions and their specifiers as Python's packages write them (PEP 440). */
import { compareNumbers, orderFits, startsWith } from "./versions.ts";

interface Version {
  readonly release: readonly number[];
  /** What follows the release, as numbers that sort: 1.0.dev1, 1.0a1, 1.0b1, 1.0rc1, 1.0, 1.0.post1. */
  readonly suffix: readonly number[];
}

const STAGES = [/(?:alpha|a)[._-]?(\d*)/, /(?:beta|b)[._-]?(\d*)/, /(?:preview|pre|rc|c)[._-]?(\d*)/];

function parse(text: string): Version {
  const [, release = "", rest = ""] = /^v?(\d+(?:\.\d+)*)([^+]*)/.exec(text.toLowerCase()) ?? [];
  const numberAfter = (label: RegExp): number | undefined => {
    const found = label.exec(rest);
    return found ? Number(found[1]) : undefined;
  };
  const [post, dev] = [numberAfter(/post[._-]?(\d*)/), numberAfter(/dev[._-]?(\d*)/)];
  const stage = STAGES.findIndex((label) => label.test(rest));
  const isBeforeAllStages = dev !== undefined && post === undefined;
  const preRelease = stage >= 0
    ? [stage, numberAfter(STAGES[stage]!)!]
    : [isBeforeAllStages ? -1 : Infinity, 0];
  return { release: release.split(".").map(Number), suffix: [...preRelease, post ?? -1, dev ?? Infinity] };
}

function meets(version: Version, specifier: string): boolean {
  const [, operator = "", text = ""] = /^([<>=!~]*)(.*)/.exec(specifier)!;
  const wanted = parse(text);
  if (text.endsWith(".*")) return startsWith(version.release, wanted.release) === (operator === "==");
  const order = compareNumbers(version.release, wanted.release) ||
    compareNumbers(version.suffix, wanted.suffix);
  if (operator === "~=") return order >= 0 && startsWith(version.release, wanted.release.slice(0, -1));
  return orderFits(operator, order);
}

/** Whether a version meets each of a list such as `>=1.2,<2`. */
export function meetsSpecifiers(version: string, specifiers: string): boolean {
  return specifiers.split(",").filter(Boolean).every((specifier) => meets(parse(version), specifier));
}
