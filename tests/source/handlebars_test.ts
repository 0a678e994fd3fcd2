// The right values follow the documentation of dotter and of the Rust library for Handlebars.
import { assertEquals, assertMatch, assertThrows } from "@std/assert";
import * as fc from "fast-check";
import { emptyCache } from "../../src/source/cache.ts";
import { dialectOf } from "../../src/source/template/dialects/mod.ts";
import { Failure } from "../../src/system/errors.ts";
import { float } from "../../src/system/toml.ts";
import { check, textOf } from "../support/property.ts";
import { MAIN, manifestLayer, rendererOf } from "../support/renderer.ts";

const dialect = dialectOf("handlebars");
await dialect.load();

const vars = {
  name: "<Ann & Bo>",
  size: 12,
  scale: float(2),
  zero: 0,
  on: true,
  off: false,
  empty: "",
  none: [],
  list: ["a", "b", "c"],
  font: { size: 9, face: "Mono", "two words": "x" },
  hosts: [{ name: "desk", ports: [1, 2] }, { name: "lap", ports: [] }],
  "app-pager": "less",
  "dotter.packages.zsh": true,
  "dotter.packages.vim": false,
};
const FILES = { "/repo/part": "size {{size}}\n", "/repo/loop": '{{include_template "loop"}}' };

const renderer = () => rendererOf(FILES, [manifestLayer({ vars })], { cache: emptyCache() });
const render = (text) => renderer().file(text, MAIN, dialect);

const TABLES = {
  "values": [
    ["{{name}} {{{name}}} {{&name}}", "<Ann & Bo> <Ann & Bo> <Ann & Bo>"],
    ["{{size}} {{scale}} {{on}} {{list}} {{font}} {{app-pager}}", "12 2.0 true [a, b, c] [object] less"],
    [
      "{{font.face}} {{font/size}} {{font.[two words]}} {{list.[1]}} {{list.2}} {{this.size}}",
      "Mono 9 x b c 12",
    ],
  ],
  "truth": [
    ...["zero", "off", "empty", "none", "missing", "font.missing.deeper"]
      .map((name) => [`{{#if ${name}}}y{{else}}n{{/if}}`, "n"]),
    ...["size", "on", "name", "list", "font", '"false"', "zero includeZero=true"]
      .map((name) => [`{{#if ${name}}}y{{else}}n{{/if}}`, "y"]),
    ["{{#unless off}}y{{^}}n{{/unless}}", "y"],
    ["{{#if off}}1{{else if zero}}2{{else if on}}3{{else}}4{{/if}}", "3"],
    ["{{#eq size 12}}y{{else}}n{{/eq}}", "y"],
  ],
  "each and with": [
    ["{{#each list}}{{@index}}{{this}}{{#unless @last}},{{/unless}}{{/each}}", "0a,1b,2c"],
    ["{{#each font}}{{@key}}={{this}};{{/each}}", "face=Mono;size=9;two words=x;"],
    ["{{#each list as |item at|}}{{at}}{{item}}{{/each}}", "0a1b2c"],
    [
      "{{#each hosts}}{{#each ports}}{{../name}}:{{this}}@{{@../index}} {{else}}-{{/each}}{{/each}}",
      "desk:1@0 desk:2@0 -",
    ],
    ["{{#with font}}{{size}} {{../size}} {{@root.size}}{{/with}}", "9 12 12"],
    ["{{#with missing}}y{{else}}n{{/with}}", "n"],
  ],
  "white space": [
    ["a\n  {{#if on}}\n  b\n  {{else}}\n  c\n  {{/if}}\nd\n", "a\n  b\nd\n"],
    ["a {{#if on}}\nb\n{{/if}} c\n", "a \nb\n c\n"],
    ["a\n{{! note }}\n{{!-- }} --}}\nb", "a\nb"],
    ["a \n {{~size~}} \n b", "a12b"],
    ["a\n{{empty}}\nb", "a\n\nb"],
  ],
  "escapes": [
    [String.raw`\{{size}} \\{{size}} \\\{{size}} \\ {size}`, String.raw`{{size}} \12 \\12 \\ {size}`],
    ["{{{{raw}}}}{{size}}{{{{/raw}}}}", "{{size}}"],
  ],
  "helpers": [
    [
      '{{eq size 12}} {{eq size "12"}} {{ne on off}} {{gt size 9}} {{lte size 9}}',
      "true false true true false",
    ],
    ["{{and on size}} {{or off zero}} {{not none}} {{len list}} {{len empty}}", "true false true 3 0"],
    ['{{lookup list 1}} {{lookup font "face"}}', "b Mono"],
    [
      '{{math size "*" 2}} {{math "7/2"}} {{math "7.0/2"}} {{math "(1+2)*-3"}} {{math "2^3"}}',
      "24 3 3.5 -9 8",
    ],
    ['{{eq (math "5+5") "10"}}', "true"],
    ['{{to_snake_case "Hello foo-bars"}} {{to_camel_case "Hello foo-bars"}}', "hello_foo_bars helloFooBars"],
    ['{{replace "a/b" "/" "\\\\"}} {{trim " a "}} {{first_non_empty empty missing "x"}}', "a\\b a x"],
    ['{{parent "/a/b.c"}} {{file_name "/a/b.c"}} {{extension "/a/b.c"}}', "/a b.c c"],
    ['{{is_executable "sh"}}|{{is_executable "no-such-program"}}', "true|"],
    ['{{command_success "exit 0"}}|{{command_success "exit 1"}}|{{command_output "echo a"}}', "true||a\n"],
    ['a {{include_template "part"}}b', "a size 12\nb"],
    [
      "{{dotter.os}} {{dotter.current_dir}} {{dotter.packages.zsh}} {{dotter.packages.vim}}",
      "unix /repo true false",
    ],
  ],
};

for (const [name, rows] of Object.entries(TABLES)) {
  Deno.test(`Handlebars: ${name}`, () => {
    for (const [text, expected] of rows) assertEquals(render(text), expected, text);
  });
}

Deno.test("Handlebars: a mistake is named with its line", () => {
  for (
    const [text, message, hint = /./] of [
      ["a\n{{sise}}", /main:2: "sise" is not defined/, /size/],
      ["{{#each list}}{{size}}{{/each}}", /"size" is not defined/, /@root\.size/],
      ["{{#each missing}}{{/each}}", /"missing" is not defined/],
      ["\n\n{{#if on}}", /main:3: this #if has no end/],
      ["{{#if on}}{{/each}}", /\/each has nothing to belong to/],
      ["{{ open", /has no \}\}/, /\\\{\{/],
      ["{{shade size}}", /no helper "shade"/],
      ["{{> part}}", /no partials/, /include_template/],
      ['{{math "1/0"}}', /divides by zero/],
      ['{{include_template "../etc/passwd"}}', /no template/],
      ['{{include_template "loop"}}', /nested more than/],
    ]
  ) {
    const error = assertThrows(() => render(text), Failure);
    assertMatch(error.message, message);
    assertMatch(error.hint, hint);
  }
});

Deno.test("Handlebars: escaped text gives itself", () =>
  check(
    fc.property(textOf(["{", "{{", "}}", "\\", "a", "\n", " ", "#if", "!"], 10, 0), (text) => {
      assertEquals(render(dialect.escape(text)), text);
    }),
    500,
  ));

Deno.test("Handlebars: an edit goes to the branch, the included file or the var that gave the text", async () => {
  const text = '{{#if on}}\nyes\n{{else}}\nno\n{{/if}}\nface {{font.face}}\n{{include_template "part"}}';
  const taken = await renderer().takeBack(text, MAIN, dialect, "yes {{x}}\nface Sans\nsize 12 pt\n");
  assertEquals(Object.fromEntries(taken.texts), {
    [MAIN]: text.replace("yes", "yes \\{{x}}"),
    "/repo/part": "size {{size}} pt\n",
  });
  assertEquals(taken.vars.map(({ keys, to }) => [keys.slice(-2), to]), [[["font", "face"], "Sans"]]);
});
