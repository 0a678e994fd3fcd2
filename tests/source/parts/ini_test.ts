import { assertEquals } from "@std/assert";
import { iniFormat } from "../../../src/source/parts/ini.ts";
import { examplesFor } from "../../support/formats.ts";

const { adds, differ, keys, remove, same, set } = examplesFor(iniFormat);

Deno.test("INI: KDE's groups, flags and languages are part of the names", () => {
  const text = "top=1\n[A][B]\nkey[$e]=$HOME\nName[de]=x\nname=\\sa\\\\\n[Added]\ntext/html=a;b;\n";
  assertEquals(keys(text), ["/top", "/A][B/key[$e]", "/A][B/Name[de]", "/A][B/name", "/Added/text~1html"]);
  adds("[A]\nx=1\n", "[A][B]\ny = #fff", "[A]\nx=1\n\n[A][B]\ny=#fff\n");
});

Deno.test("INI: # and ; start a comment only after an indented key", () => {
  differ("Exec=a ; b", "Exec=a ; c");
  same(`[a]\n\tx = "b c" # one`, "[a]\nx=b c");
  differ(`[a]\n\tx = "b # c"`, `[a]\n\tx = "b # d"`);
  assertEquals(set("[a]\n\tx = 1 ; why\n", "[a]\nx=2"), "[a]\n\tx = 2 ; why\n");
});

Deno.test("INI: git's repeated keys are one list, also across sections of one name", () => {
  const text = `[remote "o"]\n\tfetch = a\n[core]\n\tbare\n[remote "o"]\n\tfetch = b\n`;
  assertEquals(keys(text), [`/remote "o"/fetch`, "/core/bare"]);
  assertEquals(set(text, `[remote "o"]\nfetch=a\nfetch=b\nfetch=c`), `${text}\tfetch = c\n`);
  assertEquals(set(text, `[remote "o"]\nfetch=c`), `[remote "o"]\n\tfetch = c\n[core]\n\tbare\n`);
  assertEquals(remove(text, `/remote "o"/fetch`), "[core]\n\tbare\n");
  adds(text, "[user]\nname=A", `${text}[user]\n\tname = A\n`);
  differ("bare", "bare =");
});

Deno.test("INI: a value goes on after a backslash, or on indented lines", () => {
  assertEquals(keys("[a]\n\tx = f \\\n\t\ty=1\n  z = 1\n\tw = 2\n"), ["/a/x", "/a/z", "/a/w"]);
  assertEquals(keys("dir=C:\\a\\\nnext=1\n  own = 2\n"), ["/dir", "/next", "/own"]);
  assertEquals(keys("needs =\n  a\n  # c\n  b=1\nx = 1\n"), ["/needs", "/x"]);
  assertEquals(set("needs =\n  a\n  b\nx = 1\n", "needs=c"), "needs = c\nx = 1\n");
  same("x = a \\\n    b", "x = a b");
});

Deno.test("INI: lines that are not understood stay, under their header", () => {
  adds("[a]\r\nset x y\r\n\r\n[b]", "[a]\nk = 1", "[a]\r\nset x y\r\nk = 1\r\n\r\n[b]");
  assertEquals(remove("[a] x = 1\ny = 2\n", "/a/y"), "[a] x = 1\n");
});

Deno.test("INI: a key and a section may share a name", () => {
  adds("[a]\nx=1\n", "a=1", "a=1\n\n[a]\nx=1\n");
});

Deno.test("INI: a new file is written as its source is", () => {
  const source = "//host/:_auth=x\n\n[user]\n\tname = A\n\n[b]\nx=\n";
  adds("", source, source);
});
