/** `deno task compile [--target TRIPLE] [--output FILE]`: makes a binary of the bundle that the tests run. */
import { parseArgs } from "@std/cli/parse-args";

const { target, output } = parseArgs(Deno.args, { string: ["target", "output"] });
const binary = output ?? `dist/dotfiler${target ? `-${target}` : ""}`;

async function run(command: string, ...args: string[]): Promise<void> {
  const { code } = await new Deno.Command(command, { args }).spawn().status;
  if (code !== 0) Deno.exit(code);
}

await run("scripts/build");
await run(
  Deno.execPath(),
  "compile",
  "--allow-all",
  "--no-config",
  "--no-check",
  "--v8-flags=--min-semi-space-size=16",
  ...(target ? ["--target", target] : []),
  "--output",
  binary,
  `${Deno.realPathSync("dist/current")}/main.js`,
);
console.log(binary);
