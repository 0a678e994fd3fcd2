import { assertEquals, assertMatch } from "@std/assert";
import { createLinter } from "actionlint";
import { parse } from "yaml";
import { PROJECT, put, test } from "../support/machine.ts";

for (const { name } of Deno.readDirSync(`${PROJECT}/.github/workflows`)) {
  const text = Deno.readTextFileSync(`${PROJECT}/.github/workflows/${name}`);

  Deno.test(`actionlint accepts ${name}, and not with a mistake in it`, async () => {
    // A linter serves once.
    const lint = async (source) => (await createLinter())(source, name).map(({ message }) => message);
    assertEquals(await lint(text), []);
    assertMatch((await lint(text.replace("runs-on:", "run-on:"))).join("\n"), /run-on/);
  });

  // This build of actionlint cannot start shellcheck itself.
  test(`shellcheck accepts the scripts in ${name}`, ["shellcheck"], (m) => {
    const steps = Object.values(parse(text).jobs).flatMap(({ steps = [] }) => steps).filter(({ run }) => run);
    put(m.home, Object.fromEntries(steps.map(({ name, run }) => [name, run])));
    const { code, out } = m.exec("shellcheck", ["--shell=bash", ...steps.map(({ name }) => name)]);
    assertEquals(code, 0, out);
  });
}
