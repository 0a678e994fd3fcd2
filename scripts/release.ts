/** `deno task release`: an archive for each platform, `get.sh`, and a `SHA256SUMS` for them. */
import { parseArgs } from "@std/cli/parse-args";
import { resolve } from "@std/path";
import { digestOf } from "../src/system/bytes.ts";
import { failure, Misuse } from "../src/system/errors.ts";
import type { Path } from "../src/system/path.ts";
import { VERSION } from "../src/system/self.ts";
import { shellQuote } from "../src/system/words.ts";
import { writeArchive } from "./release/archive.ts";
import { PLATFORMS } from "./release/platforms.ts";

const USAGE = "deno task release [--portable] [--url BASE] [--output DIR] [PLATFORM...]";

function installerText(url: string | undefined): string {
  // With no line end after the last brace, no shorter copy is a whole script.
  const text = Deno.readTextFileSync("scripts/release/get.sh").trimEnd();
  return url ? text.replace("built_in_url=''", () => `built_in_url=${shellQuote(url)}`) : text;
}

async function release(args: string[]): Promise<void> {
  const { portable, help, url, output = "dist/release", _: named, ...others } = parseArgs(args, {
    string: ["url", "output"],
    boolean: ["portable", "help"],
  });
  if (help) return console.log(USAGE);
  const [unknownFlag] = Object.keys(others);
  if (unknownFlag) throw new Misuse(`unknown flag "${unknownFlag}"`, USAGE);
  if (output === "") throw new Misuse("--output needs a folder", USAGE);
  if (url !== undefined && !(/^(https?:\/\/|file:\/\/\/)/.test(url) && URL.canParse(url))) {
    throw new Misuse(
      `--url needs an address, and got "${url}"`,
      "start it with https://, http:// or file:///",
    );
  }
  const unknown = named.find((name) => !PLATFORMS.has(name));
  if (unknown !== undefined) {
    throw new Misuse(`no platform "${unknown}"`, `there are ${[...PLATFORMS.keys()].join(", ")}`);
  }

  const folder = resolve(output);
  Deno.mkdirSync(folder, { recursive: true });
  Deno.writeTextFileSync(`${folder}/get.sh`, installerText(url), { mode: 0o755 });
  const files: string[] = [];
  for (const [name, platform] of PLATFORMS) {
    if (named.length > 0 && !named.includes(name)) continue;
    files.push(...await writeArchive(folder, `dotfiler-${VERSION}-${name}`, platform, { portable }));
  }
  const sums = [...files, "get.sh"].map((name) =>
    `${digestOf({ file: `${folder}/${name}` as Path })}  ${name}`
  );
  Deno.writeTextFileSync(`${folder}/SHA256SUMS`, `${sums.join("\n")}\n`);
  console.log(sums.join("\n"));
}

try {
  await release(Deno.args);
} catch (error) {
  const { message, hint } = failure("make the release", error);
  console.error(`error: ${message}\nhint: ${hint}`);
  Deno.exit(error instanceof Misuse ? 2 : 1);
}
