import { assertEquals } from "@std/assert";
import { generatedFiles } from "../../scripts/generate.ts";
import { ROOT_COMMAND } from "../../src/cli/tree.ts";
import { HOOKED_COMMANDS } from "../../src/source/manifest/schema.ts";
import { PROJECT } from "../support/machine.ts";

for (const [path, text] of Object.entries(generatedFiles())) {
  Deno.test(`${path} is up to date`, () =>
    assertEquals(Deno.readTextFileSync(`${PROJECT}/${path}`), text, "run: deno task generate"));
}

Deno.test("the manifest has hooks for just the commands that run them", () => {
  const hooked = ROOT_COMMAND.commands.filter(({ hidden, hookless }) => !hidden && !hookless).map((
    { name },
  ) => name);
  assertEquals(HOOKED_COMMANDS.toSorted(), hooked.sort());
});
