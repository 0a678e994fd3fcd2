/** `deno task compile [--target TRIPLE] [--output FILE]`: makes a binary of the bundle that the tests run. */
import { parseArgs } from "@std/cli/parse-args";

async function run(command: string, ...args: string[]): Promise<void> {
  const { code } = await new Deno.Command(command, { args }).spawn().status;
  if (code !== 0) Deno.exit(code);
}

export async function compile(target: string | undefined, binary: string): Promise<void> {
  await run("./dotfiler", "--version");
  const bundle = Deno.realPathSync("dist/current");
  const [, forV8] = /flags='(.*)'/.exec(Deno.readTextFileSync(`${bundle}/settings`))!;
  const flags = ["--allow-all", "--no-config", "--no-check", forV8!];
  // The build hides its lazy imports from Deno, so each chunk is named.
  const chunks = [...Deno.readDirSync(bundle)].filter(({ name }) => name.endsWith(".js")).flatMap((
    { name },
  ) => ["--include", `${bundle}/${name}`]);
  await run(
    Deno.execPath(),
    "compile",
    ...flags,
    ...target ? ["--target", target] : [],
    "--output",
    binary,
    ...chunks,
    `${bundle}/main.js`,
  );
}

if (import.meta.main) {
  const { target, output } = parseArgs(Deno.args, { string: ["target", "output"] });
  const binary = output ?? `dist/dotfiler${target ? `-${target}` : ""}`;
  await compile(target, binary);
  console.log(binary);
}
