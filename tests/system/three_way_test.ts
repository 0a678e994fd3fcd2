import { assertEquals } from "@std/assert";
import { utf8 } from "../../src/system/bytes.ts";
import { lineMarks } from "../../src/system/line_marks.ts";
import { mergeThreeWays } from "../../src/system/three_way.ts";
import { Dice } from "../support/dice.ts";

function merge(old, mine, theirs) {
  const merged = mergeThreeWays(lineMarks(utf8(old)), { mine: utf8(mine), theirs: utf8(theirs) });
  return [merged.mine, merged.theirs].map((bytes) => new TextDecoder().decode(bytes));
}

Deno.test("only edits to the same lines clash", () => {
  const cases = [
    ["a b c ", "A b c ", "a B c ", "A B c ", "A B c "],
    ["a b c ", "A B c ", "a B c ", "A B c ", "A B c "],
    ["a b c ", "A x c ", "a y c ", "A x c ", "A y c "],
    ["a b ", "a b x ", "a b y ", "a b x ", "a b y "],
    ["a b ", "a x b ", "a x b ", "a x b ", "a x b "],
    ["a b c ", "a c ", "a B c ", "a c ", "a B c "],
    ["a b ", "a b c ", "a B", "a B c ", "a B c "],
    ["", "x ", "", "x ", "x "],
  ];
  for (const texts of cases) {
    const [old, mine, theirs, ...expected] = texts.map((text) => text.replaceAll(" ", "\n"));
    assertEquals(merge(old, mine, theirs), expected, texts.join("|"));
  }
});

Deno.test("with one side unchanged the other is the result, and no new line of either is lost", () => {
  const dice = new Dice("three ways");
  for (let run = 0; run < 500; run++) {
    const old = Array.from({ length: dice.below(12) }, () => `${dice.below(5)}\n`);
    const edited = (side) =>
      old.flatMap((line, n) => [[], [`${side}${n}\n`], [line, `${side}${n}\n`]][dice.below(8)] ?? [line])
        .join("");
    const [base, mine, theirs] = [old.join(""), edited("m"), edited("t")];
    assertEquals([merge(base, mine, base), merge(base, base, theirs)], [[mine, mine], [theirs, theirs]]);
    const [withMine, withTheirs] = merge(base, mine, theirs);
    assertEquals([withMine.match(/m\d+/g), withTheirs.match(/t\d+/g)], [
      mine.match(/m\d+/g),
      theirs.match(/t\d+/g),
    ]);
    assertEquals(merge(base, theirs, mine), [withTheirs, withMine]);
  }
});
