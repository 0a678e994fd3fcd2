// Python's own Jinja is the oracle.
import { assertEquals } from "@std/assert";
import * as fc from "fast-check";
import { dialectOf } from "../../src/source/template/dialects/mod.ts";
import { put, test } from "../support/machine.ts";
import { check, textOf } from "../support/property.ts";

const VARS = { name: "a <b> & 'c'", n: 7, on: true, empty: [], list: ["x", "y"], table: { k: "v", z: 1 } };
const FILES = {
  part: "in {{ name }}\n",
  macros: "{% macro hi(who='all') %}hi {{ who }}{% endmacro %}{% set size = 3 %}",
};

const CASES = String
  .raw`{{ name }} {{ n + 1 }} {{ on }} {{ none }} {{ list }} {{ table }} {{ n / 2 }} {{ n // 2 }} {{ 4 / 2 }} {{ n % 4 }}
{% if empty %}a{% elif not table %}b{% elif 'x' in list and 'q' not in list %}c{% else %}d{% endif %}
{% for i in list if i != 'x' %}{{ loop.index }}{{ i }}{% else %}none{% endfor %}{% for k, v in table.items() %}{{ k }}={{ v }};{% endfor %}
{{ nope | default('d') }} {{ '' | default('e', true) }} {{ nope is defined }} {{ table.nope is not defined }} {{ table['k'] }} {{ table.get('q', 2) }}
{{ list | join(', ') | upper }} {{ name | replace('a', 'o') | length }} {{ list | first }} {{ list[-1] }} {{ name[:3] }} {{ name.split(' ')[0] }} {{ name.startswith('a') }}
{{ 'a' ~ n }} {{ 'yes' if on else 'no' }}{{ 'x' if empty }} {{ '%s-%02d' | format('a', n) }} {{ '%s!' % name }} {{ [1, 5] | max }} {{ '3' | int + 1 }} {{ 1.256 | round(1) }}
{% set a = n * 2 %}{{ a }}{% set b %}block{% endset %}{{ b }}{% set ns = namespace(c=0) %}{% for i in range(3) %}{% set ns.c = ns.c + i %}{% endfor %}{{ ns.c }}
{% include 'part' %}{% include 'nope' ignore missing %}{% from 'macros' import hi, size as s %}{{ hi() }} {{ hi('you') }} {{ s }}{% import 'macros' as m %}{{ m.size }}
{{ "\.a,\d".split(",") | join }} {{ ['.', nope] | select('defined') | join(':') }} {{ list | map('upper') | reject('eq', 'X') | list }} {{ list | map('replace', 'x', 'z') | join }}
{{ '#ab#'.lstrip('#') }} {{ ' a '.strip() }} {{ '-a-'.rstrip('-') }} {{ '{}-{}'.format(n, on) }} {{ ','.join(list) }} {{ name.find('b') }} {{ 'a'.ljust(3) }} {{ 'a\nb\n'.splitlines() }}
{{ 'ff' | int(base=16) }} {{ 'ff' | int(0, 16) }} {{ '=' * 3 }} {{ on | lower }} {{ n == '7' }} {{ list == ['x', 'y'] }} {{ 'a' < 'b' }} {{ 'a' ~ on }} {{ 2.7 | round(0, 'floor') | int }}
{{ 2.5 | round }} {{ 7 | round }} {{ -7 % 3 }} {{ 2 ** 64 }} {{ 1e3 }} {{ '%05d %.1f' % (-3, 0.25) }} {{ '-3'.zfill(4) }} {{ ['b', 'A'] | min }} {{ table | join }}
{{ 'a\n\nb' | indent(2, true) }} {{ table | tojson(indent=2) }} {{ 'abc' | replace('', '-') }} {{ ' a b  c'.split(None, 1) }} {{ name[::-2] }} {{ name[1:-1] }} {{ list[1:] }}
{% macro m() %}[{{ caller() }}]{% endmacro %}{% call m() %}in{% endcall %}{% filter replace('a', 'b') %}aaa{% endfilter %}
{% raw %}{{ kept }} {% if %}{% endraw %}{# gone #}{{ '}}' }} {{ {'a': {'b': 1}}.a.b }} {% filter upper %}loud{% endfilter %}`
  .split("\n");

const toDotdrop = (text) =>
  text.replace(/\{([{%#])(?!')/g, "{$1@@").replace(/(?<= [-+]?)([}%#])\}/g, "@@$1}");

function ours(text, syntax) {
  const load = (name) =>
    FILES[name] && { name, text: syntax === "dotdrop" ? toDotdrop(FILES[name]) : FILES[name] };
  return dialectOf(syntax).render({ name: "t", text }, {
    load,
    lookUp: (name) => VARS[name],
    names: () => [],
  });
}

function theirs(m, texts, syntax) {
  const files = Object.fromEntries(
    Object.entries(FILES).map(([name, text]) => [name, syntax === "dotdrop" ? toDotdrop(text) : text]),
  );
  put(m.root, { "job.json": JSON.stringify([texts, files, VARS, syntax === "dotdrop"]) });
  const { out, err } = m.exec("/usr/bin/python3", [
    "-c",
    `
import json, jinja2
texts, files, names, drop = json.load(open("../job.json"))
marks = ("{%@@", "@@%}", "{{@@", "@@}}", "{#@@", "@@#}") if drop else ()
env = jinja2.Environment(*marks, loader=jinja2.DictLoader(files), trim_blocks=drop, lstrip_blocks=drop, keep_trailing_newline=True, undefined=jinja2.StrictUndefined)
print(json.dumps([env.from_string(text).render(names) for text in texts]))`,
  ]);
  assertEquals(err, "");
  return JSON.parse(out);
}

const space = textOf([" ", "\t", "\n", "\n", "w"], 3, 0);
const control = fc.constantFrom("", "", "-", "+");
const tag = (body, sign = "%") =>
  fc.tuple(space, control, control, space).map(([a, l, r, b]) =>
    `${a}{${sign}${l} ${body} ${sign === "{" ? `${r.replace("+", "")}}` : r + sign}}${b}`
  );
const spaced = fc.tuple(
  tag("if on"),
  tag("n", "{"),
  tag("note", "#"),
  tag("else"),
  tag("endif"),
  tag("raw").filter((text) => !text.includes("+%")),
  tag("endraw"),
).map((parts) => parts.join(""));

for (const syntax of ["jinja", "dotdrop"]) {
  // The dotdrop package brings Jinja with it.
  test(`templates give what Jinja gives, white space included: ${syntax}`, ["dotdrop"], async (m) => {
    const texts = [...CASES, ...await fc.sample(spaced, { seed: 1, numRuns: 500 })].map((text) =>
      syntax === "dotdrop" ? toDotdrop(text) : text
    );
    const expected = theirs(m, texts, syntax);
    texts.forEach((text, index) => assertEquals(ours(text, syntax), expected[index], JSON.stringify(text)));
  });

  Deno.test(`escaped text renders as itself: ${syntax}`, () =>
    check(
      fc.property(textOf(["{", "}", "%", "#", "@@", "-", "'", " ", "\n", "a"], 10), (text) =>
        assertEquals(ours(dialectOf(syntax).escape(text), syntax), text)),
      1000,
    ));
}
