/** `deno task generate`: writes the files that are made from the source. A test fails when one is out of date. */
import { toJsonSchema } from "@valibot/to-json-schema";
import { completionsFor } from "../src/cli/completions/mod.ts";
import { ROOT_COMMAND } from "../src/cli/tree.ts";
import { MANIFEST } from "../src/source/manifest/schema.ts";
import { manPage, markdownReference } from "./reference.ts";

export function generatedFiles(): Record<string, string> {
  const schema = toJsonSchema(MANIFEST, { typeMode: "input" });
  return {
    "dotfiler.schema.json": `${JSON.stringify({ title: "dotfiler.toml", ...schema }, undefined, 2)}\n`,
    "completions/_dotfiler": completionsFor("zsh", ROOT_COMMAND),
    "completions/dotfiler.bash": completionsFor("bash", ROOT_COMMAND),
    "completions/dotfiler.fish": completionsFor("fish", ROOT_COMMAND),
    "docs/commands.md": markdownReference(ROOT_COMMAND),
    "man/dotfiler.1": manPage(ROOT_COMMAND),
  };
}

if (import.meta.main) {
  for (const [path, text] of Object.entries(generatedFiles())) Deno.writeTextFileSync(path, text);
}
