/** Versions and ranges as npm and cargo write them. */
import { compareNumbers, orderFits, startsWith } from "./versions.ts";

/** A version, or one condition of a range. There, numbers may be missing from the end: `1.2`, `1.x`, `*`. */
interface Term {
  readonly operator: string;
  readonly numbers: readonly number[];
  readonly preRelease?: string;
}

const TERM = /^([<>]=?|[=^~])?v?((?:\d+|[x*])(?:\.(?:\d+|[x*])){0,2})(?:-([\w.-]+))?(?:\+[\w.-]+)?$/i;

function parse(text: string): Term | undefined {
  const [, operator = "=", numbers, preRelease] = TERM.exec(text) ?? [];
  if (numbers === undefined) return undefined;
  return { operator, numbers: numbers.replace(/[x*].*/i, "").match(/\d+/g)?.map(Number) ?? [], preRelease };
}

function compare(version: Term, term: Term): number {
  const order = compareNumbers(version.numbers.slice(0, term.numbers.length), term.numbers);
  if (order !== 0 || version.preRelease === term.preRelease) return order;
  if (version.preRelease === undefined) return 1;
  if (term.preRelease === undefined) return -1;
  return version.preRelease.localeCompare(term.preRelease, "en", { numeric: true });
}

function meets(version: Term, term: Term): boolean {
  const { operator, numbers } = term;
  const order = compare(version, term);
  if (operator === "~") return order >= 0 && startsWith(version.numbers, numbers.slice(0, 2));
  if (operator !== "^") return orderFits(operator, order);
  const firstNonZero = numbers.findIndex((number) => number > 0);
  const fixed = firstNonZero < 0 ? numbers : numbers.slice(0, firstNonZero + 1);
  return order >= 0 && startsWith(version.numbers, fixed);
}

/** No range, or a tag such as `latest`, takes any version: only the registry knows what a tag stands for. */
export function isInRange(versionText: string, range = ""): boolean {
  const terms = range.split(/[, ]+/).map(parse);
  if (!terms.every((term) => term !== undefined)) return true;
  const version = parse(versionText);
  if (version === undefined) return false;
  // A pre-release is in a range only if that names a pre-release of the same version.
  const isEligible = version.preRelease === undefined ||
    terms.some(({ numbers, preRelease }) => preRelease && compareNumbers(numbers, version.numbers) === 0);
  return isEligible && terms.every((term) => meets(version, term));
}

/** `NAME@RANGE` as its two parts. An `@` at the start is npm's scope. */
export function splitRange(text: string): [name: string, range?: string] {
  const at = text.indexOf("@", 1);
  return at < 0 ? [text] : [text.slice(0, at), text.slice(at + 1)];
}
