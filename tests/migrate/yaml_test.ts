// YAML that the standard refuses and the other tools read. The values are PyYAML's.
import { assertEquals, assertThrows } from "@std/assert";
import { readYaml } from "../../src/migrate/shared/yaml.ts";
import { RealDisk } from "../../src/system/real_disk.ts";
import { test } from "../support/machine.ts";

const read = (m, text) =>
  readYaml(new RealDisk(), m.put({ "a.yaml": text }).at("a.yaml"), { version: "1.1" });

const CASES = [
  ['- a: [\n    "~",\n]\n- b: c\n', [{ a: ["~"] }, { b: "c" }]],
  ["a:\n  b: [\nx, # ] no end\ny, [\nz]\n]\n  c: {\nd: ']'\n}\n", {
    a: { b: ["x", "y", ["z"]], c: { d: "]" } },
  }],
  ["a:\n  - \"one\ntwo\n\nthree\"\n  - 'it''s\nhere'\n", { a: ["one two\nthree", "it's here"] }],
  ['a:\n  b: "one \\\ntwo"\n', { a: { b: "one two" } }],
  ["a: |\n  [ -e x\n  \"\nb: it's [\nc: [\n1]\n", { a: '[ -e x\n"\n', b: "it's [", c: [1] }],
  ["a:\n  b:\n    [\n  1,\n  2\n  ]\n", { a: { b: [1, 2] } }],
  ["a: &x [\n1\n]\nb: *x\n", { a: [1], b: [1] }],
  ['a: "b"# c\nd: [e]# f\n', { a: "b", d: ["e"] }],
  ["y: n\nb: yes\nc: .\n", { y: "n", b: true, c: "." }],
];

test("indentation means nothing inside brackets and quotes", (m) => {
  for (const [text, value] of CASES) assertEquals(read(m, text), value, text);
});

test("a real mistake is still named with its line", (m) => {
  assertThrows(() => read(m, "a: [\n1\n]\nb: c: d\n"), Error, "a.yaml:4: ");
  assertThrows(() => read(m, "a: [\nb: c\n"), Error, "a.yaml:2: ");
});
