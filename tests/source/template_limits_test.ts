// How long a refusal takes, and how much memory, is for `scripts/bench/limits.ts`.
import { assertEquals } from "@std/assert";
import { TOO_COSTLY, TOO_LARGE } from "../../scripts/bench/runaway_templates.ts";
import { test } from "../support/machine.ts";

const LIMIT = 16 * 1024 * 1024;

function withTemplate(m, template, settings = "") {
  return m.withRepo({ "dotfiler.toml": `templates = ["*.tmpl"]\n${settings}`, ".out.tmpl": template });
}

for (const [name, files] of Object.entries(TOO_LARGE)) {
  test(`a template that gives too much is refused: ${name}`, (m) => {
    m.withRepo(files).refuses(
      ["setup", "-u"],
      /\.out\.tmpl:1: .*it gives more than the limit of 16 MiB\nhint: .*runs away/,
    );
  });
}

for (const name of ["macros, by the byte", "many large values", "two million tags"]) {
  test(`a template that runs away is stopped before it gives too much: ${name}`, (m) => {
    m.withRepo(TOO_COSTLY[name]).refuses(
      ["setup", "-u"],
      /\.out\.tmpl:\d+: .*the limit of .*\nhint: .*16 MiB/,
    );
  });
}

for (
  const [name, template, message] of [
    ["a range", "{{ range(1000001) }}", /limit of 1,000,000 items/],
    ["a list", "{{ [1, 2] * 500001 }}", /limit of 1,000,000 items/],
    ["a number", "{{ 9 ** 999999999 }}", /limit of 4300 digits/],
    ["a tag", `{{ "${"x".repeat(1_000_000)}" }}`, /limit of 1,000,000 characters/],
    ["a macro's depth", "{% macro m() %}{{ m() }}{% endmacro %}{{ m() }}", /nested more than 400 deep/],
  ]
) {
  test(`${name} has a limit`, (m) => {
    withTemplate(m, template).refuses(["setup", "-u"], message);
  });
}

test("exactly 16 MiB is placed, and a byte more is refused with its line", (m) => {
  withTemplate(m, `\n{{ "x" * ${LIMIT - 1} }}`).ok("setup", "-u");
  assertEquals(m.read(".out").length, LIMIT);
  m.put({ ".dotfiles/.out.tmpl": `\n{{ "x" * ${LIMIT} }}` }).refuses(
    ["setup", "-u"],
    /\.out\.tmpl:2: .*16 MiB/,
  );
});

test("the time of a command var does not count", (m) => {
  const command = 'command_vars.slow = "sleep 1.4; echo {{ a }}"\n' +
    ["a", "b"].map((name) => `command_vars.${name} = "sleep 1.4; echo ${name}"`).join("\n");
  const busy = "{% for i in range(3000) %}{% endfor %}";
  withTemplate(m, `{{ a }}${busy}{{ b }}${busy}{{ slow }}${busy}`, command).ok("setup", "-u");
  assertEquals(m.read(".out"), "aba");
});

test("each command treats a template that gives too much as it does any broken one", (m) => {
  withTemplate(m, "fine").put({ ".dotfiles/.other": "" });
  const outcomes = (template) => {
    m.put({ ".dotfiles/.out.tmpl": template });
    return [["status"], ["diff"], ["setup", "-u", "--dry-run"], ["doctor"]].map((args) => {
      const { code, out, err } = m.run(...args);
      return [code, (out + err).includes(".other"), (out + err).includes(".out.tmpl:1")];
    });
  };
  assertEquals(outcomes('{{ "x" * 10000000000 }}'), outcomes("{{ unknown }}"));
});
