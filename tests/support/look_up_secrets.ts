// A program that calls `lookUpSecrets` once for each list of references, and writes the results to a file.
import { parseConfig } from "../../src/source/config.ts";

const { calls, config = "", os, output } = JSON.parse(Deno.args[0]);
if (os) Object.defineProperty(Deno, "build", { value: { ...Deno.build, os } });
// Loaded late, since it picks the keychain by the system's name.
const { lookUpSecrets } = await import("../../src/manage/vaults/mod.ts");

const options = {
  config: parseConfig(config, "/config.toml"),
  userHome: Deno.env.get("HOME"),
  canAsk: Deno.stdin.isTerminal(),
};
const results = [];
for (const references of calls) {
  for (const result of (await lookUpSecrets(references, options)).values()) {
    results.push(typeof result === "string" ? result : `error: ${result.message}; hint: ${result.hint}`);
  }
}
Deno.writeTextFileSync(output, JSON.stringify(results));
