// Debian's Go and sprig are the oracle. Each test gives it one batch.
import { assert } from "@std/assert";
import { render } from "../../../src/source/template/go/mod.ts";
import { unlessFailure } from "../../../src/system/errors.ts";
import { withExactNumber } from "../../../src/system/toml.ts";
import { Dice } from "../../support/dice.ts";
import { PROJECT, put, test } from "../../support/machine.ts";
import { DATA, generatedRegex, generatedTemplate } from "./generated.ts";
import { sprigCases } from "./sprig_cases.ts";

const SEED = Deno.env.get("DOTFILER_SEED") ?? "go";
const RUNS = Number(Deno.env.get("DOTFILER_RUNS") ?? 1);
const NEEDS = ["go", "sprig"];

const data = JSON.parse(
  DATA,
  (_, value, { source }) => withExactNumber(/^\d+$/.test(source ?? "") ? BigInt(source) : value),
);

function ours(text) {
  const context = { lookUp: (name) => data[name], names: () => Object.keys(data) };
  return unlessFailure(() => render({ name: "main", text }, context)) ?? null;
}

/** Gives the share of the templates that work. */
function assertAgree(m, texts) {
  put(m.root, { "job.json": `{"Texts": ${JSON.stringify(texts)}, "Data": ${DATA}}` });
  // The program is built once, and again only when its source changes.
  const out = m.sh(`
    export GO111MODULE=off GOPATH=/usr/share/gocode GOCACHE='${PROJECT}/.runtime/go/cache' CGO_ENABLED=0
    go build -o '${PROJECT}/.runtime/go/oracle' '${import.meta.dirname}/oracle.go'
    '${PROJECT}/.runtime/go/oracle' '${m.root}/job.json'`);
  const outputs = JSON.parse(out);
  const wrong = texts.map((text, index) => ({ text, go: outputs[index], ours: ours(text) }))
    .filter(({ go, ours }) => go !== ours).sort((a, b) => a.text.length - b.text.length);
  const shown = wrong.slice(0, 30).map((one) => JSON.stringify(one)).join("\n");
  assert(wrong.length === 0, `${wrong.length} of ${texts.length} differ:\n${shown}`);
  return outputs.filter((output) => output !== null).length / texts.length;
}

const seeded = (count, make) =>
  Array.from({ length: count * RUNS }, (_, index) => make(new Dice(SEED + index)));

test("generated templates give what Go gives, and fail where it fails", NEEDS, (m) => {
  assert(assertAgree(m, seeded(600, generatedTemplate)) > 0.6);
});

test("each function gives what sprig gives", NEEDS, (m) => {
  assertAgree(m, sprigCases().map((pipeline) => `{{ ${pipeline} }}`));
});

test("odd and broken syntax is read as Go reads it", NEEDS, (m) => {
  assertAgree(
    m,
    String.raw`
    {{ }} ;; {{ .name ;; {{-3}} ;; a {{- 3 -}} b ;; {{3-}} ;; {{ "a }} ;; {{ "\q" }} ;; {{ 'ab' }} ;; {{ 1x }} ;; {{ 08 }} ;; {{ 1. }}
    {{ 99999999999999999999 }} ;; {{ "\303\251" }} ;; {{ '\xe9' }} ;; {{ nil }} ;; {{ 1 2 }} ;; {{ 1 | 2 }} ;; {{ 1 | }} ;; {{ | 1 }}
    {{ (1 }} ;; {{ 1) }} ;; {{ () }} ;; {{ print(1) }} ;; {{ print "a""b" }} ;; {{ "a".b }} ;; {{ ..name }} ;; {{ .table .a }}
    {{ .name.x }} ;; {{ .nothing.x }} ;; {{ (.table).a }} ;; {{ .table.é }} ;; {{ 1 | .name }} ;; {{ $x }} ;; {{ $x = 1 }} ;; {{ $x:=1 }}{{$x}}
    {{ $a, $b := 1 }} ;; {{ if $x := 0 }}{{ else }}{{ $x }}{{ end }} ;; {{ if 1 }}{{ $x := 1 }}{{ end }}{{ $x }} ;; {{ print ($x := 2) $x }}
    {{ $i := 0 }}{{ range $i = .list }}{{ end }}{{ $i }} ;; {{ range $x := .empty }}{{ else }}{{ $x }}{{ end }} ;; {{ range "a" }}{{ end }}
    {{ range .list }}{{ range $.empty }}{{ else }}{{ break }}{{ end }}{{ . }}{{ end }} ;; {{ range .list }}{{ else }}{{ break }}{{ end }}
    {{ if }}{{ end }} ;; {{ if 1 }} ;; {{ end }} ;; {{ else }} ;; {{ if 1 }}{{ else }}{{ else }}{{ end }} ;; {{ if 1 }}{{ end 1 }} ;; {{ break }}
    {{/* a ;; {{/* a */ 1}} ;; {{ template "nope" }} ;; {{ template .name }} ;; {{ if 1 }}{{ define "a" }}{{ end }}{{ end }} ;; }} { {
    {{ define "a" }}{{ . }}{{ end }}{{ template "a" }} ;; {{ define "a" }}{{ .x }}{{ end }}{{ template "a" }}
    {{ define "a" }}1{{ end }}{{ define "a" }}2{{ end }} ;; {{ define "a" }}1{{ end }}{{ block "a" . }} {{ end }}
    {{ $x := 1 }}{{ define "a" }}{{ $x }}{{ end }} ;; {{ $_ := set . "new" 1 }}{{ .new }}{{ $_ := unset . "n" }}{{ hasKey . "n" }}
    {{ define "a" }}{{ if . }}{{ first . }}{{ template "a" rest . }}{{ end }}{{ end }}{{ template "a" .list }}
  `.trim().split(/ ;; |\n\s*/),
  );
});

test("generated regular expressions match as Go's do", NEEDS, (m) => {
  const texts = seeded(400, (dice) => {
    const text = JSON.stringify(
      Array.from({ length: dice.below(9) }, () => "aabBé1 \n"[dice.below(8)]).join(""),
    );
    return `{{ regexReplaceAll \`${generatedRegex(dice)}\` ${text} "<$0>" }}`;
  });
  assert(assertAgree(m, texts) > 0.9);
});

test("each kind of version constraint holds as in sprig", NEEDS, (m) => {
  const bounds = ["1", "1.2", "1.2.3", "1.x", "1.2.x", "0.2", "0.2.3", "0.0.3", "0", "1.2.3-rc.1", "*"];
  const versions = 'list "0.0.3" "0.0.4" "0.2.5" "0.3" "1" "1.2.0" "1.2.3" "1.2.3-rc.2" "1.2.4" "1.3" "2"';
  assertAgree(
    m,
    ["", "=", "!=", ">", "<", ">=", "<=", "~", "^"].flatMap((operator) =>
      bounds.filter((bound) => bound !== "*" || operator === "").map((bound) =>
        `{{ range ${versions} }}{{ if semverCompare "${operator}${bound}" . }}{{ . }} {{ end }}{{ end }}`
      )
    ),
  );
});
