import { assertEquals, assertMatch, assertThrows } from "@std/assert";
import { yamlFormat } from "../../../src/source/parts/yaml.ts";
import { Failure } from "../../../src/system/errors.ts";
import { examplesFor } from "../../support/formats.ts";

const { adds, differ, keys, refuses, remove, same, set } = examplesFor(yamlFormat);

Deno.test("YAML: tables go key by key, through aliases and merge keys", () => {
  assertEquals(keys("a: &a\n  x: 1\nb:\n  <<: *a\n  l:\n  - y: 1\nc: {d: }\n"), [
    "/a/x",
    "/b/x",
    "/b/l",
    "/c/d",
  ]);
  assertEquals([keys("# nothing"), keys("---\n")], [[], []]);
});

Deno.test("YAML: meaning ignores spelling, and keeps exact numbers apart", () => {
  same("l:\n- a: 0x10 # c\n  b: x\n", `l: [{b: "x", a: 16}]`);
  differ("a: 1", "a: 1.0");
  differ("a: 1", "a: '1'");
  differ("a: !secret x", "a: x");
  differ("a: 9007199254740993", "a: 9007199254740992");
});

Deno.test("YAML: a file that is not one table is named with its line", () => {
  refuses("- a\n", /^file:1: .*not a table/);
  refuses("a: 1\n---\nb: 1\n", /^file:2: a second document/);
  refuses("a: 1\nb: *none\n", /^file:2: no anchor/);
  refuses("a: &a [*a]\n", /contains itself/);
  const levels = Array.from({ length: 30 }, (_, i) => `k${i + 1}: &k${i + 1} [*k${i}, *k${i}]\n`);
  refuses(`k0: &k0 x\n${levels.join("")}`, /too many values/);
});

Deno.test("YAML: new keys follow the file's indentation and line ends", () => {
  adds(
    "a:\r\n    l:\r\n    - 1\r\n# end",
    "a:\n  b:\n    m:\n      - x: 1.0\n        y: 2\n",
    "a:\r\n    l:\r\n    - 1\r\n    b:\r\n        m:\r\n        - x: 1.0\r\n          y: 2\r\n# end",
  );
  adds("a: {x: 1}\n", "a:\n  y: p, q\n  l:\n  - 0x10\n", `a: {x: 1, y: "p, q", l: [0x10]}\n`);
  adds("a: {x: }\n", "a: {y: 1}", "a: {x: , y: 1}\n");
  adds("---\n# c\n", "a: {'b: c': 1}", `---\n# c\na:\n  "b: c": 1\n`);
});

Deno.test("YAML: the comment beside a value stays when its shape changes", () => {
  assertEquals(set("a: 1 # c\n", "a: |\n  text\n"), "a: | # c\n  text\n");
  assertEquals(set("a: # c\n  - 1\nb:\n", "a: 2\nb: 3"), "a: 2 # c\nb: 3\n");
  assertEquals(set("a: # c\nb: 1\n", "a: {x: 1}"), "a: # c\n  x: 1\nb: 1\n");
  assertEquals(remove("a:\n  # c\n  x: 1\nb: 1\n", "/a/x"), "  # c\nb: 1\n");
});

Deno.test("YAML: text that would swallow a comment is written on one line", () => {
  assertEquals(set("a: 1\n  # c\n", "a: |\n  text\n"), `a: "text\\n"\n  # c\n`);
});

Deno.test("YAML: the comment of a removed key does not become part of the text above", () => {
  assertEquals(remove("a: |\n  text\nb:\n  x: 1 # c\n", "/b/x"), "a: |\n  text\n# c\n");
});

Deno.test("YAML: a value is written without the aliases of its own file", () => {
  assertEquals(set("", "a: &a 0x10\nb: *a\nc:\n- *a\n"), "a: 0x10\nb: 0x10\nc: [0x10]\n");
});

Deno.test("YAML: an edit that would reach other keys is refused", () => {
  const text = "a: &a\n  x: 1\nb:\n  <<: *a\n";
  assertMatch(assertThrows(() => set(text, "a: {x: 2}"), Failure).message, /\/b\/x would change too/);
  assertMatch(assertThrows(() => remove(text, "/b/x"), Failure).hint, /merge key/);
  assertEquals(set(text, "b: {x: 2}"), `${text}  x: 2\n`);
  assertEquals(set("a: &a 1\nb: 1\n", "a: 2"), "a: &a 2\nb: 1\n");
});

Deno.test("YAML: of a key that stands twice, the last is set and all are removed", () => {
  assertEquals(set("a: 1\na: 2\n", "a: 3"), "a: 1\na: 3\n");
  assertEquals(remove("a: 1\nb: 0\na: 2\n", "/a"), "b: 0\n");
});
