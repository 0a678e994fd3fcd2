/** Semantic versions and their constraints, by sprig's rules, which are looser than the standard's. */
import { byBytes, Struct, type Value } from "../values.ts";
import { type Functions, string, takes, wrongType } from "./function.ts";

const TAIL = String.raw`(?:-([\dA-Za-z.-]+))?(?:\+([\dA-Za-z.-]+))?`;
const VERSION = new RegExp(String.raw`^v?(\d+)(?:\.(\d+))?(?:\.(\d+))?${TAIL}$`);
const LOOSE = String.raw`v?([\dxX*]+)(?:\.([\dxX*]+))?(?:\.([\dxX*]+))?${TAIL}`;
const CONSTRAINT = new RegExp(String.raw`(!=|>=|=>|<=|=<|~>|[=><~^]?)\s*${LOOSE}(?:[\s,]+|$)`, "gy");

class Version extends Struct {
  readonly typeName = "*semver.Version";

  constructor(
    readonly numbers: readonly number[],
    readonly prerelease = "",
    readonly metadata = "",
    readonly original = "",
  ) {
    super();
  }

  member(name: string): ((args: readonly Value[]) => Value) | undefined {
    const [Major, Minor, Patch] = this.numbers;
    const { prerelease: Prerelease, metadata: Metadata, original: Original } = this;
    const facts = new Map(Object.entries({ Major, Minor, Patch, Prerelease, Metadata, Original }));
    if (facts.has(name) || name === "String") return takes([], () => facts.get(name) ?? String(this));
    const order = ["LessThan", "Equal", "GreaterThan"].indexOf(name);
    if (order < 0 && name !== "Compare") return undefined;
    const version = (other: Value): Version =>
      other instanceof Version ? other : wrongType("a version", other);
    return takes([version], (other) => order < 0 ? compare(this, other) : compare(this, other) === order - 1);
  }

  toString(): string {
    const { numbers, prerelease, metadata } = this;
    return numbers.join(".") + (prerelease && `-${prerelease}`) + (metadata && `+${metadata}`);
  }
}

function parseVersion(text: string): Version {
  const match = VERSION.exec(text);
  if (!match) throw new Error("this is not a version");
  return new Version(match.slice(1, 4).map((part) => Number(part ?? 0)), match[4], match[5], text);
}

function comparePrereleases(a: string, b: string): number {
  if (a === "" || b === "") return b.length - a.length;
  const [left, right] = [a.split("."), b.split(".")];
  for (const [index, part] of left.slice(0, right.length).entries()) {
    const other = right[index]!;
    const [isNumber, otherIsNumber] = [/^\d+$/.test(part), /^\d+$/.test(other)];
    const order = isNumber && otherIsNumber
      ? Number(part) - Number(other)
      : Number(otherIsNumber) - Number(isNumber) || byBytes(part, other);
    if (order !== 0) return order;
  }
  return left.length - right.length;
}

/** By only the first `count` numbers. */
function compareNumbers(a: Version, b: Version, count: number): number {
  return a.numbers.slice(0, count).map((number, index) => number - b.numbers[index]!).find(Boolean) ?? 0;
}

function compare(a: Version, b: Version): number {
  return Math.sign(compareNumbers(a, b, 3) || comparePrereleases(a.prerelease, b.prerelease));
}

function satisfies(version: Version, [, operator, ...parts]: RegExpExecArray): boolean {
  const wild = parts.slice(0, 3).findIndex((part) => !/^\d+$/.test(part ?? "x"));
  const given = wild < 0 ? 3 : wild;
  const bound = new Version([0, 1, 2].map((index) => index < given ? Number(parts[index]) : 0), parts[3]);
  const isExact = given === 3;
  if (version.prerelease && !bound.prerelease && !(operator === "!=" && isExact)) return false;
  const order = compare(version, bound);
  // Against 1.2, every 1.2.x counts as equal.
  const looseOrder = isExact ? order : compareNumbers(version, bound, given);
  const shares = (count: number): boolean => order >= 0 && compareNumbers(version, bound, count) === 0;
  switch (operator) {
    case "!=":
      return looseOrder !== 0;
    case ">":
      return given === 0 ? order > 0 : looseOrder > 0;
    case "<":
      return order < 0;
    case ">=":
    case "=>":
      return order >= 0;
    case "<=":
    case "=<":
      return looseOrder <= 0;
    case "~":
    case "~>":
      return shares(isExact && !bound.numbers.some(Boolean) ? 0 : Math.min(given, 2));
    case "^":
      return shares(Math.min(given, bound.numbers.findIndex(Boolean) + 1 || 3));
    default:
      return isExact ? order === 0 : shares(given);
  }
}

function constraintsIn(text: string): RegExpExecArray[] {
  const plain = text.trim().replace(/(?<!\S)(\S+)\s+-\s+([^\s,]+)/g, ">=$1, <=$2");
  const all = [...plain.matchAll(CONSTRAINT)];
  if (plain === "" || all.map(([whole]) => whole).join("") !== plain) {
    throw new Error("this is not a constraint");
  }
  return all;
}

export const VERSIONS: Functions = {
  semver: takes([string], parseVersion),
  semverCompare: takes([string, string], (constraints, text) => {
    const version = parseVersion(text);
    return constraints.split("||").map(constraintsIn).some((all) =>
      all.every((one) => satisfies(version, one))
    );
  }),
};
