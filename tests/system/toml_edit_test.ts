import { assertEquals, assertThrows } from "@std/assert";
import { editToml } from "../../src/system/toml_edit.ts";

for (
  const [name, before, keys, value, after] of [
    ["keeps a trailing comment", 'a = "x#y"  # why\n', ["a"], 2, "a = 2  # why\n"],
    [
      "adds beside the table's last key",
      "[t]\na = 1\n\n# next\n[u]\n",
      ["t", "b"],
      2,
      "[t]\na = 1\nb = 2\n\n# next\n[u]\n",
    ],
    ["adds a table", "a = 1", ["t", "x y"], ["z"], 'a = 1\n\n[t]\n"x y" = ["z"]\n'],
    ["adds a root key above the tables", "# about t\n[t]\n", ["a"], true, "a = true\n\n# about t\n[t]\n"],
    ["follows dotted keys", "t.a = 1\n", ["t", "b"], 2, "t.a = 1\nt.b = 2\n"],
    ["edits inside an inline table", "t = { a = 1 } # c\n", ["t", "b"], 2, "t = { a = 1, b = 2 } # c\n"],
    [
      "is not fooled by a long string",
      's = """\n[t]\na = 1\n"""\n[t]\na = 1\n',
      ["t", "a"],
      undefined,
      's = """\n[t]\na = 1\n"""\n[t]\n',
    ],
    ["replaces a list of many lines", "a = [\n  1,\n]\nb = 1\n", ["a"], [2], "a = [2]\nb = 1\n"],
  ]
) Deno.test(`editing TOML ${name}`, () => assertEquals(editToml(before, keys, value), after));

Deno.test("editing TOML refuses to make it invalid", () => {
  assertThrows(() => editToml("[t]\na = 1\n", ["t"], 1), Error, "clashes");
});
