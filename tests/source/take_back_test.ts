import { assertEquals, assertMatch, assertRejects } from "@std/assert";
import { emptyCache } from "../../src/source/cache.ts";
import { dialectOf } from "../../src/source/template/dialects/mod.ts";
import { Failure } from "../../src/system/errors.ts";
import { float } from "../../src/system/toml.ts";
import { MAIN, manifestLayer, rendererOf } from "../support/renderer.ts";

const VARS = {
  email: "me@x",
  size: 11,
  scale: float(2),
  on: true,
  off: false,
  empty: "",
  font: { name: "Mono" },
  list: ["a", "b"],
  full: "{{ email }}!",
  lines: "one\ntwo\nthree",
};

function takeBack(
  text,
  edited,
  { syntax, files = {}, layers = [manifestLayer({ vars: VARS })], locals } = {},
) {
  return rendererOf(files, layers).takeBack(text, MAIN, dialectOf(syntax), edited, locals);
}

const IF = "a\n{%- if on %}\nb\nc\n{%- else %}\nz\n{%- endif %}\nd\n";
const SECTION = "{%@@ if on @@%}\n[a]\n\tb\n{%@@ endif @@%}\n[c]\n";
const SQUARE = "# chezmoi:template:left-delimiter=[[ right-delimiter=]]\n";
const CRLF = "# chezmoi:template:line-endings=crlf\n";
const LOOP = "top\n{% for x in list -%}\nitem {{ x }}\n{% endfor -%}\nend\n";

// What it shows, the template, the edited output, the new template, and the syntax.
for (
  const [name, text, edited, expected, syntax] of [
    ["no tags", "a\n", "a\n${#b}\n", "a\n${{ '{#' }}b}\n"],
    ["an empty template", "", "a\n", "a\n"],
    ["everything deleted", "a\nb\n", "", ""],
    ["no last line end", "a = {{ size }}", "a = 11\nb", "a = {{ size }}\nb"],
    ["around a tag", "email = {{ email }}\n", "mail = me@x # work\n", "mail = {{ email }} # work\n"],
    ["quotes around a value", "a {{ email }}\n", 'a "me@x"\n', 'a "{{ email }}"\n'],
    ["a unit", "{{ size }}px\n", "11pt\n", "{{ size }}pt\n"],
    ["a line moved past one with a tag", "{{ size }}\na\nb\n", "a\nb\n11\n", "a\nb\n{{ size }}\n"],
    ["inside a branch", IF, "a\nb\nnew\nc\nd\n", IF.replace("b\n", "b\nnew\n")],
    ["above a block", IF, "a\nnew\nb\nc\nd\n", IF.replace("a\n", "a\nnew\n")],
    ["below a block", IF, "a\nb\nc\nnew\nd\n", IF.replace("\nd\n", "\nnew\nd\n")],
    ["a branch's last line deleted", IF, "a\nb\nd\n", IF.replace("c\n", "")],
    ["lines deleted across a tag", IF, "a\nb\n", IF.replace("c\n", "").replace("\nd\n", "\n")],
    ["a branch's line replaced by two", IF, "a\nb\nx\ny\nd\n", IF.replace("c\n", "x\ny\n")],
    ["a branch continued", SECTION, "[a]\n\tb\n\tn\n[c]\n", SECTION.replace("b\n", "b\n\tn\n"), "dotdrop"],
    [
      "a branch continued, and a section",
      SECTION,
      "[a]\n\tb\n\tn\n[m]\n[c]\n",
      SECTION.replace("b\n", "b\n\tn\n").replace("[c]", "[m]\n[c]"),
      "dotdrop",
    ],
    [
      "before the blank line of a tag",
      "{% if on %}\na\n{% endif %}\n",
      "\na\nb\n\n",
      "{% if on %}\na\nb\n{% endif %}\n",
    ],
    [
      "where outside would be mid-line",
      "{% if on %}a\n{% else %}z{% endif %}b\n",
      "a\nn\nb\n",
      "{% if on %}a\nn\n{% else %}z{% endif %}b\n",
    ],
    [
      "a branch within a line",
      "a={% if on %}1{% else %}2{% endif %};\n",
      "a=3;\n",
      "a={% if on %}3{% else %}2{% endif %};\n",
    ],
    ["each turn of a loop", LOOP, "top\nrow a\nrow b\nend\n", LOOP.replace("item", "row")],
    ["a line in each turn", LOOP, "top\nitem a\nn\nitem b\nn\nend\n", LOOP.replace("}}\n", "}}\nn\n")],
    [
      "around a loop",
      LOOP,
      "top\nm\nitem a\nitem b\nn\nend\n",
      LOOP.replace("top", "top\nm").replace("end\n", "n\nend\n"),
    ],
    [
      "a macro",
      "{% macro m(x) %}is {{ x }}{% endmacro %}{{ m(1) }}\n",
      "was 1\n",
      "{% macro m(x) %}was {{ x }}{% endmacro %}{{ m(1) }}\n",
    ],
    [
      "a line in each turn, and one after",
      LOOP,
      "top\nitem a\nn\nitem b\nn\nm\nend\n",
      LOOP.replace("}}\n", "}}\nn\n").replace("end\n", "m\nend\n"),
    ],
    [
      "after a loop that turns once",
      "{% for x in [1] %} {{ x }}\n{% endfor %}",
      " 1\n 2\n",
      "{% for x in [1] %} {{ x }}\n{% endfor %} 2\n",
    ],
    [
      "after a loop within a line",
      "{% for x in list %}{{ x }}:{% endfor %}\n",
      "a:b:c\n",
      "{% for x in list %}{{ x }}:{% endfor %}c\n",
    ],
    ["a raw block", "{% raw %}{{ a }}{% endraw %}\n", "{{ b }}\n", "{% raw %}{{ b }}{% endraw %}\n"],
    ["a brace before a tag", "a {{ size }}\n", "a {11\n", "a {{ '{' }}{{ size }}\n"],
    [
      "space that a tag would trim",
      "{% if on -%}\na\n{% endif %}",
      "  a\n",
      "{% if on -%}\n{# #}  a\n{% endif %}",
    ],
    ["a line under a directive", `a\n${SQUARE}b\n`, "a\nb {{ [[\n", `a\n${SQUARE}b {{ [[ "[[" ]]\n`, "go"],
    ["a line above a directive", `a\n${SQUARE}b\n`, "c\nb\n", `c\n${SQUARE}b\n`, "go"],
    ["line ends that a directive sets", `${CRLF}a\nb\n`, "a\r\nc\r\nb\r\n", `${CRLF}a\nc\nb\n`, "go"],
    ["the same in Go's syntax", "a {{- .size }}\n", "a 11\n", "a {{/**/}} {{- .size }}\n", "go"],
  ]
) {
  Deno.test(`literal text is taken: ${name}`, async () =>
    assertEquals(await takeBack(text, edited, { syntax }), {
      kind: "taken",
      texts: new Map([[MAIN, expected]]),
      vars: [],
    }));
}

Deno.test("an edit goes to the include or the imported macro that wrote it", async () => {
  const files = { "/repo/part": "b\nc\n", "/repo/macros": "{% macro m() %}d{% endmacro %}" };
  const text = "a\n{% include 'part' %}{% from 'macros' import m %}{{ m() }}\n";
  const { texts } = await takeBack(text, "a\nb\nnew\nc\ndd\n", { files });
  assertEquals(Object.fromEntries(texts), {
    "/repo/part": "b\nnew\nc\n",
    "/repo/macros": "{% macro m() %}dd{% endmacro %}",
  });
});

for (
  const [text, edited, name, to, syntax] of [
    ["a = {{ email }}\n", "a = you@y\n", "email", "you@y"],
    ["a = {{ email }}\n", "a = me@x.org\n", "email", "me@x.org"],
    ["a = {{ email }}\n", "a = {{ b\n", "email", "{{ '{{' }} b"],
    ["a = {{ empty }}\n", "a = b\n", "empty", "b"],
    ["{{ size }}px\n", "110px\n", "size", 110],
    ["{{ size }}\n", "-11\n", "size", -11],
    ["{{ size }}\n", "11.5\n", "size", 11.5],
    ["{{ size }}\n", "012\n", "size", "012"],
    ["a {{ size }} # 11\n", "a 12 # 11 once\n", "size", 12],
    ["{{ size }} and {{ size }}\n", "12 and 12\n", "size", 12],
    ["{{ scale }}\n", "3.0\n", "scale", float(3)],
    ["{{ .scale }}\n", "3\n", "scale", float(3), "go"],
    ["{{ on }}\n", "False\n", "on", false],
    ["{{ .on }}\n", "false\n", "on", false, "go"],
    ["{{ with .font }}{{ .name }}{{ end }}\n", "Fira\n", "font.name", "Fira", "go"],
    ['{{ block "a" . }}{{ $.font.name }}{{ end }}\n', "Fira\n", "font.name", "Fira", "go"],
    ["{{@@ font['name'] @@}} {{@@ size @@}}\n", "Fira Code 11\n", "font.name", "Fira Code", "dotdrop"],
    ["{{ lines }}\n", "one\n2\nmore\nthree\n", "lines", "one\n2\nmore\nthree"],
    ["{{ lines }}\n", "one\nthree\n", "lines", "one\nthree"],
  ]
) {
  Deno.test(`a value is taken: ${JSON.stringify([text, edited])}`, async () => {
    const { vars } = await takeBack(text, edited, { syntax });
    assertEquals(vars?.map((change) => [change.name, change.to]), [[name, to]]);
  });
}

Deno.test("a var changes where the definition that wins is", async () => {
  const table = { file: "/repo/dotfiler.toml", keys: ["profiles", "home"] };
  const layers = [manifestLayer({ vars: VARS }), { where: "", table, vars: { font: { size: 9 } } }];
  assertEquals(await takeBack("a\nsize {{ font.size }}\n", "b\nsize 10\n", { layers }), {
    kind: "taken",
    texts: new Map([[MAIN, "b\nsize {{ font.size }}\n"]]),
    vars: [{
      name: "font.size",
      file: table.file,
      keys: [...table.keys, "vars", "font", "size"],
      from: 9,
      to: 10,
      usedAt: `${MAIN}:2`,
    }],
  });
});

for (
  const [text, edited, line, reason] of [
    ["a\n{{ full }}\n", "a\nyou!\n", 2, /own value holds tags/],
    ["{{ profile }}\n", "work\n", 1, /built-in/],
    ["{{ local }}\n", "y\n", 1, /built-in/],
    ["{{ email | upper }}\n", "YOU\n", 1, /works out/],
    ["{% set size = 1 %}{{ size }}\n", "2\n", 1, /works out/],
    ["{% filter upper %}a{% endfilter %}\n", "B\n", 1, /works out/],
    ["{{ list }}\n", "[]\n", 1, /not a string/],
    ["a {{ size }}\nb {{ size }}\n", "a 12\nb 11\n", 2, /more than once/],
    ["a {{ email }}\nb {{ full }}\n", "a you\nb me@x!\n", 1, /also used/],
    ["a\nb = {{ size }}\nc\n", "a\nc\n", 2, /holds a tag/],
    ["a\nb{{ empty }}\nc\n", "a\nc\n", 2, /holds a tag/],
    ["email = {{ email }}\n", "name = you\n", 1, /holds a tag/],
    [LOOP, "top\nitem a\nrow b\nend\n", 3, /not edited alike/],
    [LOOP, "top\nitem a\nnew\nitem b\nend\n", 3, /not edited alike/],
  ]
) {
  Deno.test(`an edit is left: ${JSON.stringify([text, edited])}`, async () => {
    const result = await takeBack(text, edited, { locals: { local: "x" } });
    assertEquals([result.kind, result.place], ["left", `${MAIN}:${line}`]);
    assertMatch(result.reason, reason);
  });
}

Deno.test("a long line with a thousand values is taken", async () => {
  const line = (value) => Array.from({ length: 1000 }, (_, index) => `"k${index}":${value},`).join("");
  const { texts } = await takeBack(line("{{ size }}"), line(11).replace("k500", "j500"));
  assertEquals(texts.get(MAIN), line("{{ size }}").replace("k500", "j500"));
});

Deno.test("no command var is run for the proof", async () => {
  const cache = emptyCache();
  const layers = [manifestLayer({ vars: VARS, command_vars: { said: "echo {{ size }}" } })];
  const take = (edited) =>
    rendererOf({}, layers, { cache }).takeBack("a {{ said }}\nb {{ size }}\n", MAIN, dialectOf(), edited);
  assertEquals((await take("c 11\nb 11\n")).kind, "taken");
  assertMatch((await take("a 12\nb 11\n")).reason, /command var/);
  assertMatch((await take("a 11\nb 12\n")).reason, /need a command/);
  assertEquals(cache.commandResults.size, 1);
});

Deno.test("a template that is broken or passes a limit fails as it does when it is rendered", async () => {
  await assertRejects(() => takeBack("{{ nope }}", "a"), Failure, "is not defined");
  await assertRejects(() => takeBack("{{ 'a' * 20000000 }}", "a"), Failure, "limit");
});
