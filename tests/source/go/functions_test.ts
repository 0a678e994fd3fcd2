// What Debian's Go cannot vouch for: chezmoi's functions, and that no function goes untested or undocumented.
import { assertEquals } from "@std/assert";
import { FUNCTIONS } from "../../../src/source/template/go/functions/mod.ts";
import { render } from "../../../src/source/template/go/mod.ts";
import { link, PROJECT, test } from "../../support/machine.ts";
import { standIns } from "../../support/stand_ins.ts";
import { NEEDS_PASS, passStore } from "../../support/vaults.ts";
import { CHEZMOI_CASES, MACHINE_CASES, VAULT_CASES } from "./chezmoi_cases.ts";
import { sprigCases } from "./sprig_cases.ts";

const MANIFEST = 'syntax = "go"\ntemplates = ["*.tmpl"]\n';

function outputs(cases, machine) {
  const context = { lookUp: () => undefined, names: () => [], machine };
  return cases.map(([pipeline]) => [pipeline, render({ name: "t", text: `{{ ${pipeline} }}` }, context)]);
}

Deno.test("chezmoi's functions follow its manual", () => {
  assertEquals(outputs(CHEZMOI_CASES), CHEZMOI_CASES);
});

Deno.test("a password manager is asked only for the field that is used", () => {
  const asked = [];
  const secret = (reference) => asked[asked.push(reference) - 1];
  assertEquals(outputs(VAULT_CASES, { secret }), VAULT_CASES);
  assertEquals(asked.length, VAULT_CASES.length);
});

test("functions see the machine's files and programs, and the repo's files", (m) => {
  m.put({ "bin/tool": "", "bin/text": "text", "bin/deep/er/a.c": "", alias: link("bin/text") });
  m.sh("chmod 755 bin/tool; chmod 644 bin/text");
  m.withRepo({
    "dotfiler.toml": MANIFEST,
    ".nounpack/part": "<{{ . }}>",
    ".out.tmpl": MACHINE_CASES.map(([pipeline]) => `{{ ${pipeline} }}`).join("\n"),
  }).ok("setup", "-u");
  assertEquals(m.read(".out").split("\n"), MACHINE_CASES.map(([, output]) => output));
});

test("pass gives a Go template its value", NEEDS_PASS, (m) => {
  using _store = passStore(m, { mail: "s3cret\nuser: me\n" });
  const template = '{{ pass "mail" | quote }} {{ (passFields "mail").user }} {{ call .secret "pass:mail" }}';
  m.withRepo({ "dotfiler.toml": MANIFEST, ".out.tmpl": template }).ok("setup", "-u");
  assertEquals(m.read(".out"), '"s3cret" me s3cret');
});

const COMPLETION = '{{ completion "zsh" }}';

test("completion asks chezmoi, and says so where that is gone", (m) => {
  m.withRepo({ "dotfiler.toml": MANIFEST, ".out.tmpl": COMPLETION });
  standIns(m, {});
  m.refuses(["setup", "-u"], /\.out\.tmpl:1: it completes the command chezmoi, which is not installed/);
  standIns(m, { chezmoi: 'echo "$1 for $2"' });
  m.ok("setup", "-u");
  assertEquals(m.read(".out"), "completion for zsh\n");
});

Deno.test("every function has a case, and is in the manual", () => {
  const absentFrom = (text) => [...new Set(FUNCTIONS.keys()).difference(new Set(text.match(/\w+/g)))];
  assertEquals(absentFrom([sprigCases(), CHEZMOI_CASES, VAULT_CASES, MACHINE_CASES, COMPLETION].join()), []);
  const page = Deno.readTextFileSync(`${PROJECT}/docs/templates.md`);
  assertEquals(absentFrom(page.slice(page.indexOf("### Functions"))), []);
});
