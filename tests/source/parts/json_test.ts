import { assertEquals } from "@std/assert";
import { jsonFormat } from "../../../src/source/parts/json.ts";
import { examplesFor } from "../../support/formats.ts";

const { adds, differ, keys, refuses, remove, same, set } = examplesFor(jsonFormat);

Deno.test("JSON: tables go key by key, and a list or a dotted name is one key", () => {
  const text = `// top\n{"editor.fontSize": 1, "[go]": {"a/b": [{"x": 1}], "none": {}}, "__proto__": null,}`;
  assertEquals(keys(text), ["/editor.fontSize", "/[go]/a~1b", "/__proto__"]);
  assertEquals([keys(""), keys("// nothing\n")], [[], []]);
});

Deno.test("JSON: meaning ignores spelling, and keeps exact numbers apart", () => {
  same(`{"a": [{"x": 1.0, "y": "\\u0041"}, /* c */ 100,]}`, `{"a":[{"y":"A","x":1},1e2]}`);
  differ(`{"a": 9007199254740993}`, `{"a": 9007199254740992}`);
  differ(`{"a": 1}`, `{"a": "1"}`);
  assertEquals(set(`{"a": 1e2}`, `{"a": 100}`), `{"a": 1e2}`);
});

Deno.test("JSON: a broken file is named with its line, and no value", () => {
  refuses(`{\n"a": secret\n}`, /^file:2: invalid symbol$/);
  refuses("\n[1]", /^file:2: .*not a table/);
  refuses(`{"a":${"[".repeat(50_000)}`, /nested too deeply/);
});

Deno.test("JSON: new keys follow the file's indentation, commas and line ends", () => {
  adds(
    `{\r\n\t"a": 1 // one\r\n}`,
    `{\n  "b": {\n    "c": [\n      1.0\n    ]\n  }\n}`,
    `{\r\n\t"a": 1, // one\r\n\t"b": {\r\n\t\t"c": [\r\n\t\t\t1.0\r\n\t\t]\r\n\t}\r\n}`,
  );
  adds(`{\n    "a": 1,\n}\n`, `{"b": 2}`, `{\n    "a": 1,\n    "b": 2,\n}\n`);
  adds(`{"a":1}`, `{"b": {"c": 2}}`, `{"a":1,"b":{"c":2}}`);
  adds("{}\n", `{"a": 1}`, `{\n  "a": 1\n}\n`);
  adds("{\n\t// c\n}", `{"a": 1}`, `{\n\t// c\n\t"a": 1\n}`);
  assertEquals(set("", `{"a": {"b": 1}}`), `{\n  "a": {\n    "b": 1\n  }\n}\n`);
});

Deno.test("JSON: a table goes with its last key, unless it holds a comment", () => {
  assertEquals(remove(`{"a": {"b": {"c": 1}}, "d": 2}`, "/a/b/c"), `{"d": 2}`);
  assertEquals(remove(`{"a": {\n  "b": 1 // why\n}}`, "/a/b"), `{"a": {\n  // why\n}}`);
});

Deno.test("JSON: what stands in the way gives way", () => {
  assertEquals(set(`{"a": 1, "b": {"c": 2}}`, `{"a": {"x": 1}, "b": 3}`), `{"a": {"x": 1}, "b": 3}`);
});

Deno.test("JSON: of a key that stands twice, the last is set and all are removed", () => {
  assertEquals(set(`{"a": 1, "a": 2}`, `{"a": 3}`), `{"a": 1, "a": 3}`);
  assertEquals(remove(`{"a": 1, "b": 0, "a": 2}`, "/a"), `{"b": 0}`);
});
