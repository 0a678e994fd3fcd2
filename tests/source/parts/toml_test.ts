import { assertEquals } from "@std/assert";
import { tomlFormat } from "../../../src/source/parts/toml.ts";
import { examplesFor } from "../../support/formats.ts";

const { adds, differ, keys, refuses, remove, same, set } = examplesFor(tomlFormat);

Deno.test("TOML: every kind of table goes key by key, and an array of tables is one value", () => {
  const text = `a.b = 1\nc = { d = 2 }\n[[l]]\nx = 1\n[l.sub]\ny = 1\n["e.f"]\ng = """\n[no]\n"""\n[[l]]\n`;
  assertEquals(keys(text), ["/a/b", "/c/d", "/l", "/e.f/g"]);
  assertEquals(keys("# nothing"), []);
  refuses("a = 1\nb = secret\n", /^file:2: invalid value$/);
});

Deno.test("TOML: meaning ignores spelling, and keeps exact numbers apart", () => {
  same(`l = [{ a = 0x10, b = 'x' }]`, `[[l]]\nb = "x" # c\na = 16`);
  same("a = 1979-05-27 07:32:00Z", "a = 1979-05-27T07:32:00Z");
  differ("a = 1", "a = 1.0");
  differ("a = 9007199254740993", "a = 9007199254740992");
});

Deno.test("TOML: a value is replaced in place, with its own spelling", () => {
  assertEquals(
    set("a   = 1 # c\r\nb = { c = 2 }", "a = 0x10\nb.c = 1.0"),
    "a   = 0x10 # c\r\nb = { c = 1.0 }",
  );
});

Deno.test("TOML: a new key is written as its neighbours are", () => {
  adds("[a]\n\tx=1\n\n[b]\n", "a.y = [\n\t2,\n]", "[a]\n\tx=1\n\ty=[\n\t\t2,\n\t]\n\n[b]\n");
  adds("a.x = 1\nb = 2", "[a]\ny = 2", "a.x = 1\na.y = 2\nb = 2");
  adds("a = { x = 1 }\n", "[a.y]\nz = 2", "a = { x = 1, y.z = 2 }\n");
  adds(
    "#:schema s\n# on a\n[a]\nx = 1",
    "k = 1\nb.y = 2",
    "#:schema s\nk = 1\n\n# on a\n[a]\nx = 1\n\n[b]\ny = 2",
  );
  adds("[font]\n# size = 1\n", "font.size = 2", "[font]\nsize = 2\n# size = 1\n");
  adds("", "a.x = 1\nk = 1\n[[l]]\ny = 1", "k = 1\n\n[a]\nx = 1\n\n[[l]]\ny = 1\n");
});

Deno.test("TOML: an array of tables is replaced whole, in the form that fits", () => {
  const text = "[[l]]\nx = 1\n\n[t]\ny = 1\n\n[[l]]\nx = 2\n";
  assertEquals(set(text, "[[l]]\nx = 3"), "[[l]]\nx = 3\n\n[t]\ny = 1\n");
  assertEquals(remove(text, "/l"), "[t]\ny = 1\n");
  assertEquals(set("t = { l = [] }\n", "[[t.l]]\nx = 1.0"), "t = { l = [{ x = 1.0 }] }\n");
});

Deno.test("TOML: what stands in the way gives way", () => {
  assertEquals(set("a = 1\nk = 0\n\n[b]\nx = 1\n", "a.x = 1\nb = 2"), "k = 0\nb = 2\n\n[a]\nx = 1\n");
});

Deno.test("TOML: an array of tables can be written under another key", () => {
  const list = tomlFormat.read("[[a.l]]\nx = 1", "file").get("/a/l");
  assertEquals(tomlFormat.edit("", "file", new Map([["/b", list]])), "b = [{ x = 1 }]\n");
});
