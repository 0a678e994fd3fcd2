/** Repos whose `.out.tmpl` would give more than 16 MiB, one for each way to get there. The tests use them too. */

type Files = Readonly<Record<string, string>>;

function repo(template: string, settings = "", parts: Files = {}): Files {
  return { "dotfiler.toml": `templates = ["*.tmpl"]\n${settings}`, ".out.tmpl": template, ...parts };
}

function chain<T>(length: number, link: (index: number) => T): T[] {
  return Array.from({ length }, (_, index) => link(index));
}

/** `v40` is a terabyte. */
function doublingVars(syntax: string, tag: (name: string) => string): Files {
  const vars = chain(40, (index) => `v${index + 1} = "${tag(`v${index}`).repeat(2)}"`);
  return repo(tag("v40"), `syntax = "${syntax}"\n[vars]\nv0 = "x"\n${vars.join("\n")}`);
}

function loops(body: string): string {
  return `{% for a in range(99999) %}{% for b in range(99999) %}${body}{% endfor %}{% endfor %}`;
}

function forkingMacro(leaf: string): string {
  return `{% macro m(n) %}{% if n %}{{ m(n - 1) }}{{ m(n - 1) }}{% else %}${leaf}{% endif %}{% endmacro %}{{ m(40) }}`;
}

function forkingIncludes(leaf: string): Files {
  const parts = chain(12, (index) => [`.nounpack/${index}`, `{% include "${index + 1}" %}`.repeat(10)]);
  return repo('{% include ".nounpack/0" %}', "", { ...Object.fromEntries(parts), ".nounpack/12": leaf });
}

const KILOBYTE = "x".repeat(1000);
const MEGABYTE = '{% set big = "x" * 1000000 %}';

/** These reach the limit of the output, however fast the machine is. */
export const TOO_LARGE: Readonly<Record<string, Files>> = {
  "loops": repo(loops(KILOBYTE)),
  "dotdrop's loops": repo(
    loops(KILOBYTE).replaceAll("{%", "{%@@").replaceAll("%}", "@@%}"),
    'syntax = "dotdrop"',
  ),
  "multiplication": repo('{{ "x" * 10000000000 }}'),
  "wide characters": repo('{{ "€" * 6000000 }}'),
  "macros": repo(forkingMacro(KILOBYTE)),
  "includes": forkingIncludes(KILOBYTE),
  "set": repo(`{% set a = "x" %}${"{% set a = a ~ a %}".repeat(40)}{{ a }}`),
  "set blocks": repo(`{% set a = "x" %}${"{% set a %}{{ a }}{{ a }}{% endset %}".repeat(40)}{{ a }}`),
  "lists in lists": repo(
    `${MEGABYTE}{% set a = [big] %}${"{% set a = [a, a] %}".repeat(40)}{{ a | tojson }}`,
  ),
  "join": repo(`${MEGABYTE}{{ range(99999) | join(big) }}`),
  "replace": repo(`${MEGABYTE}{{ big | replace("x", big) }}`),
  "indent": repo('{{ ("a\\n" * 1000000) | indent(1000) }}'),
  "format": repo('{{ "%999999999s" | format(1) }}'),
  "a function": repo(`${MEGABYTE}{{ header([big] * 500) }}`),
  "vars": doublingVars("jinja", (name) => `{{ ${name} }}`),
  "dotdrop's vars": doublingVars("dotdrop", (name) => `{{@@ ${name} @@}}`),
  "Go's vars": doublingVars("go", (name) => `{{ .${name} }}`),
};

/** These may run out of time or of memory first. */
export const TOO_COSTLY: Readonly<Record<string, Files>> = {
  "loops, by the byte": repo(loops("x")),
  "macros, by the byte": repo(forkingMacro("x")),
  "includes, by the byte": forkingIncludes("x"),
  "long ranges in each other": repo(
    "{% for a in range(1000000) %}".repeat(9) + "x" + "{% endfor %}".repeat(9),
  ),
  "many large values": repo('{{ (["x" * 16000000] * 1000) | map("upper") | join }}'),
  "two million tags": repo("{{ v }}\n".repeat(2_000_000), `vars.v = "${KILOBYTE}"`),
};
