/** `deno task compile [--target TRIPLE] [--output FILE]`: makes a binary of the bundle that the tests run. */
import { parseArgs } from "@std/cli/parse-args";

async function run(command: string, ...args: string[]): Promise<void> {
  const { code } = await new Deno.Command(command, { args }).spawn().status;
  if (code !== 0) Deno.exit(code);
}

export async function compile(target: string | undefined, binary: string): Promise<void> {
  await run("./dotfiler", "--version");
  // The same heap setting as the launcher's.
  const flags = ["--allow-all", "--no-config", "--no-check", "--v8-flags=--min-semi-space-size=16"];
  const main = `${Deno.realPathSync("dist/current")}/main.js`;
  await run(
    Deno.execPath(),
    "compile",
    ...flags,
    ...target ? ["--target", target] : [],
    "--output",
    binary,
    main,
  );
}

if (import.meta.main) {
  const { target, output } = parseArgs(Deno.args, { string: ["target", "output"] });
  const binary = output ?? `dist/dotfiler${target ? `-${target}` : ""}`;
  await compile(target, binary);
  console.log(binary);
}
