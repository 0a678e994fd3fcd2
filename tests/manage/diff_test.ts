// The `diff` package is the oracle for ordinary diffs, and git for the rest.
import { assert, assertEquals } from "@std/assert";
import { structuredPatch } from "diff";
import { hunks } from "../../src/manage/display/hunks.ts";
import { test } from "../support/machine.ts";
import { property, textOf } from "../support/property.ts";

function assertAsThePackage(before, after) {
  const range = (start, lines) => `${lines === 0 ? start - 1 : start},${lines}`;
  const expected = structuredPatch("", "", before, after, undefined, undefined, { context: 3 }).hunks.flatMap(
    (hunk) => [
      `@@ -${range(hunk.oldStart, hunk.oldLines)} +${range(hunk.newStart, hunk.newLines)} @@`,
      ...hunk.lines,
    ],
  );
  assertEquals(hunks(before, after), expected);
}

const text = textOf(["a\n", "b\n", "\n", "a\r\n", "c", "1\n2\n3\n", "1\n2\n3\n4\n5\n6\n"], 30, 0);
property(
  "an ordinary diff is the shortest, and the one that the package picks",
  2000,
  text,
  text,
  assertAsThePackage,
);

const lines = (count, make) => Array.from({ length: count }, (_, index) => `${make(index)}\n`);
const scattered = (index) => Math.imul(index * index + 1, 2654435761) >>> 8;

Deno.test("so is one of many hundred edits", () =>
  assertAsThePackage(
    lines(900, (i) => scattered(i) % 9).join(""),
    lines(700, (i) => scattered(i + 5000) % 9).join(""),
  ));

const NUMBERED = lines(6000, (i) => `line ${i}`);

/** The two sides, and where it is plain, the number of lines that must change. */
const LARGE = {
  different: [NUMBERED, lines(6000, (i) => `other ${i}`), 12_000],
  emptied: [NUMBERED, [], 6000],
  reversed: [NUMBERED, NUMBERED.toReversed(), 11_998],
  moved: [NUMBERED, [...NUMBERED.slice(2800), ...NUMBERED.slice(0, 2800)], 5600],
  halved: [NUMBERED, NUMBERED.map((line, i) => i % 2 ? line : "new\n"), 6000],
  shuffled: [NUMBERED, lines(6000, (i) => `line ${i * 2411 % 6000}`)],
  repeated: [lines(12_000, (i) => scattered(i) % 7), [
    ...lines(9000, (i) => scattered(i + 20_000) % 7),
    "no end",
  ]],
};

test("a diff of thousands of edits is a patch that git applies", (m) => {
  const side = (index) =>
    Object.fromEntries(Object.entries(LARGE).map(([name, sides]) => [name, sides[index].join("")]));
  m.withRepo({ "dotfiler.toml": 'copy = ["*"]', ...side(1) }).put(side(0));
  const patch = m.ok("diff").out.replaceAll(`${m.repo}/`, "b/").replaceAll(`${m.home}/`, "a/");
  m.put({ "all.patch": patch });
  assertEquals(m.exec("git", ["apply", "all.patch"]).err, "");
  const counts = m.exec("git", ["apply", "--numstat", "all.patch"]).out;
  for (const [name, [, after, changed]] of Object.entries(LARGE)) {
    assert(m.read(name) === after.join(""), name);
    const [, added, removed] = new RegExp(`(\\d+)\t(\\d+)\t${name}`).exec(counts);
    if (changed) assertEquals(Number(added) + Number(removed), changed, name);
  }
});
