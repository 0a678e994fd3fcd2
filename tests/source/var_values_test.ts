// Each kind of TOML value, from the file to the template's output.
import { assertEquals } from "@std/assert";
import { test } from "../support/machine.ts";

const NUMBERS = "11 0xff 1_000 -9007199254740993 11.0 -0.0 0.1 1e3 1e-7 1e16 1e22 inf -inf nan".split(" ");
const DATES = [
  "1979-05-27T07:32:00Z",
  "1979-05-27T00:32:00.5-07:00",
  "1979-05-27T07:32:00",
  "1979-05-27",
  "07:32:00",
];
const OTHERS = ["true", `["it's", "a\\tb\\u0001é", "'\\"", 2.0, [false]]`, "{ a = 1.0, b = { c = [] } }"];

function manifest(values, settings = "") {
  return `templates = ["*.tmpl"]\n${settings}\n[vars]\n${
    values.map((value, i) => `v${i} = ${value}\n`).join("")
  }`;
}

// The dotdrop package brings Jinja with it.
test("every kind of value prints as in Python's Jinja", ["dotdrop"], (m) => {
  const values = [...NUMBERS, ...DATES, ...OTHERS];
  const template = values.map((value, i) => {
    const uses = ["v", "v ~ ''", "v | string", "[v, v] | join(',')", "'%s' | format(v)", "'{}'.format(v)"];
    if (NUMBERS.includes(value)) {
      uses.push("v * 2", "v + 1", "-v", "v | abs", "v | tojson", "[v]", "v == 11", "v is float");
    }
    return `{% set v = v${i} %}${uses.map((use) => `{{ ${use} }}`).join(" ")}\n`;
  }).join("");
  m.withRepo({ "dotfiler.toml": manifest(values), ".out.tmpl": template }).ok("setup", "-u");
  const { out, err } = m.exec("/usr/bin/python3", [
    "-c",
    `import jinja2, tomllib
names = tomllib.load(open(".dotfiles/dotfiler.toml", "rb"))["vars"]
print(jinja2.Template(open(".dotfiles/.out.tmpl").read()).render(names))`,
  ]);
  assertEquals(m.read(".out"), out + err);
});

test("a float stays one in a profile, in the machine's config and in another var", (m) => {
  m.withRepo({
    "dotfiler.toml": `${manifest(["11.0", '"{{ v0 }}pt"'])}[profiles.work.vars]\nscale = 2.0`,
    ".out.tmpl": "{{ v0 }} {{ v0 * 2 }} {{ v0 | tojson }} {{ v1 }} {{ scale }} {{ own }}",
  });
  m.ok("config", "set", "vars.own", "3.0");
  assertEquals(m.ok("config", "get", "vars.own").out, "3.0\n");
  m.ok("--profile", "work", "setup", "-u");
  assertEquals(m.read(".out"), "11.0 22.0 11.0 11.0pt 2.0 3.0");
});

test("a whole float serves as a count or an index, and numbers in strings compare as numbers", (m) => {
  m.withRepo({
    "dotfiler.toml": manifest(["1.0"]),
    ".out.tmpl":
      "{{ '=' * (4 / 2) }} {{ [5, 6][v0] }} {{ [5, 6][v0:] }} {{ range(v0) }} {{ ['10', '9'] | max }}",
  }).ok("setup", "-u");
  assertEquals(m.read(".out"), "== 6 [6] [0] 10");
});

test("in Go's syntax, values print as in Go", (m) => {
  const values = [
    "11.0",
    "0.00001",
    "-inf",
    "9007199254740993",
    "true",
    '["a", 2.0]',
    "{ b = false, a = 1 }",
  ];
  m.withRepo({
    "dotfiler.toml": manifest(values, 'syntax = "go"'),
    ".out.tmpl": values.map((_, i) => `{{ .v${i} }}`).join(" "),
  }).ok("setup", "-u");
  assertEquals(m.read(".out"), "11 1e-05 -Inf 9007199254740993 true [a 2] map[a:1 b:false]");
});
