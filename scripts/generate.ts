/** `deno task generate`: writes the files that are made from the source. A test fails when one is out of date. */
import { toJsonSchema } from "@valibot/to-json-schema";
import { MANIFEST } from "../src/source/manifest/schema.ts";

export function generatedFiles(): Record<string, string> {
  const schema = toJsonSchema(MANIFEST, { typeMode: "input" });
  return {
    "dotfiler.schema.json": `${JSON.stringify({ title: "dotfiler.toml", ...schema }, undefined, 2)}\n`,
  };
}

if (import.meta.main) {
  for (const [path, text] of Object.entries(generatedFiles())) Deno.writeTextFileSync(path, text);
}
