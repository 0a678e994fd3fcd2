// What is newer than Debian's Go, or chezmoi's own, or ours: directives, includes, lazy data, errors and limits.
import { assertEquals, assertMatch, assertThrows } from "@std/assert";
import { render } from "../../../src/source/template/go/mod.ts";
import { Failure } from "../../../src/system/errors.ts";
import { test } from "../../support/machine.ts";

const FILES = {
  "parts/user": "{{ .name }}",
  square: "# chezmoi:template:left-delimiter=[[ right-delimiter=]]\n{{ [[ . ]] }}",
  broken: "\n\n{{ if }}",
  failing: "\n{{ .nope }}",
  setter: '{{ $_ := set . "name" "changed" }}{{ .name }}',
  aborting: "{{ abortEmpty }}",
  itself: '{{ template "itself" }}',
};

function ours(text, more = {}) {
  const data = { git: { name: "Ann" } };
  return render({ name: "t", text }, {
    lookUp: (name) => data[name],
    names: () => Object.keys(data),
    load: (name) => FILES[name] && { name, text: FILES[name] },
    ...more,
  });
}

for (
  const [text, expected] of [
    ["{{ range 3 }}{{ . }}{{ end }}{{ range $i := 0 }}{{ else }}none{{ end }}", "012none"],
    ["{{ with 0 }}a{{ else with 2 }}{{ . }}{{ else }}c{{ end }}", "2"],
    ['{{ slice "hello" 1 3 }} {{ kindIs "int64" 1 }} {{ repeat (add 1 1) "a" }}', "el true aa"],
    ['{{ if false }}{{ gitHubKeys "me" }}{{ end }}fine', "fine"],
    ['{{ template "parts/user" .git }} {{ includeTemplate "parts/user" .git }}', "Ann Ann"],
    [
      '{{ includeTemplate "setter" .git }} {{ .git.name }} {{ template "setter" .git }} {{ .git.name }}',
      "changed Ann changed changed",
    ],
    ['a{{ includeTemplate "aborting" | upper }}b', ""],
    ['{{ template "square" 1 }}', "{{ 1 }}"],
    ['a\n# chezmoi:template:left-delimiter="# <" right-delimiter=>\n# <- 1 > {{', "a1 {{"],
    ["{{/* chezmoi:template:missing-key=invalid */}}\n{{ .a.b }}", "<no value>"],
    ["chezmoi:template:missing-key=zero\n{{ .a | default 1 }}", "1"],
    ['chezmoi:template:line-ending=crlf\na\n{{ "b\\r\\nc\\n" }}', "a\r\nb\r\nc\r\n"],
    [
      'chezmoi:template:format-indent-width=1\n{{ list 1 | toJson }}{{ dict "a" .git | toYaml }}',
      "[\n 1\n]\na:\n name: Ann\n",
    ],
  ]
) {
  Deno.test(`a Go template gives its text: ${JSON.stringify(text)}`, () =>
    assertEquals(ours(text), expected));
}

for (
  const [text, expected] of [
    ['\n{{ gitHubKeys "me" }}', /^t:2: dotfiler has no template function "gitHubKeys"/],
    ["chezmoi:template:a=b\n{{ print\n .git.nmae }}", /^t:3: "nmae" is not defined\ndid you mean "name"/],
    ["{{ upper 1 }}", /^t:1: upper: expected a string, found an integer/],
    ["\n{{ if 1 }}\n", /^t:2: this if has no end/],
    ['{{ template "broken" }}', /^broken:3: a value is missing/],
    ['{{ includeTemplate "failing" .git | trim }}', /^failing:2: "nope" is not defined/],
    ['{{ includeTemplate "nope" }}', /^t:1: there is no template or file "nope"/],
    ["\nchezmoi:template:encoding=utf-16-le", /^t:2: .*encoding=utf-16-le/],
    ['{{ keepassxc "mail" }}', /^t:1: .*one field at a time/],
    ['{{ template "itself" }}', /^itself:1: templates are nested more than 200 deep/],
    ['{{ repeat 99999999999 "x" }}', /limit of 16 MiB/],
    ['{{ repeat 6000000 "€" }}', /limit of 16 MiB/],
    ['{{ $a := "x" }}{{ range 40 }}{{ $a = print $a $a }}{{ end }}', /limit of 16 MiB/],
    [
      '{{ $a := list (repeat 99999 "x") }}{{ range 40 }}{{ $a = list $a $a }}{{ end }}{{ toJson $a }}',
      /limit of 16 MiB/,
    ],
    ["{{ $a := list 1 }}{{ range 40 }}{{ $a = concat $a $a }}{{ end }}", /limit of 1,000,000 items/],
    ["{{ until 1000001 }}", /limit of 1,000,000 items/],
  ]
) {
  Deno.test(`a Go template is refused: ${JSON.stringify(text)}`, () => {
    const { message, hint } = assertThrows(() => ours(text, { machine: {} }), Failure);
    assertMatch(`${message}\n${hint}`, expected);
  });
}

Deno.test("only the data that a template uses is asked for, and the template cannot change it", () => {
  const unused = () => {
    throw new Error("this is not needed");
  };
  const facts = Object.defineProperty({ os: "linux" }, "config", { enumerable: true, get: unused });
  const text = '{{ if hasKey . "a" }}{{ includeTemplate "setter" .a }} {{ (set .a "os" 1).os }}{{ end }}';
  assertEquals(ours(text, { lookUp: (name) => name === "a" ? facts : unused(), names: unused }), "changed 1");
  assertEquals(facts.os, "linux");
});

Deno.test("the caller's functions add to the others, and replace them", () => {
  const functions = { ask: (text) => ({ answer: `${text}!` }), upper: () => "mine" };
  assertEquals(ours('{{ (ask "a").answer }} {{ upper "a" }}', { functions }), "a! mine");
});

test("a Go template that loops for ever, or whose command fails, is refused", (m) => {
  const endless = "{{ range 999999 }}{{ range 999999 }}{{ end }}{{ end }}";
  m.withRepo({ "dotfiler.toml": 'syntax = "go"\ntemplates = ["*.tmpl"]', ".out.tmpl": endless })
    .refuses(["setup", "-u"], /\.out\.tmpl:1: it runs past the limit of 4 seconds/);
  m.put({ ".dotfiles/.out.tmpl": '{{ output "false" }}' })
    .refuses(["setup", "-u"], /\.out\.tmpl:1: the command false failed: exit code 1/);
});
