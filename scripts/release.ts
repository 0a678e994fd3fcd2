/** `deno task release [--output FOLDER] [PLATFORM...]`: the binaries, and a `SHA256SUMS` for them. */
import { parseArgs } from "@std/cli/parse-args";
import { digestOf } from "../src/system/bytes.ts";
import type { Path } from "../src/system/path.ts";
import { VERSION } from "../src/system/self.ts";
import { compile } from "./compile.ts";

const TARGETS: Readonly<Record<string, string>> = {
  "linux-x64": "x86_64-unknown-linux-gnu",
  "linux-arm64": "aarch64-unknown-linux-gnu",
  "macos-x64": "x86_64-apple-darwin",
  "macos-arm64": "aarch64-apple-darwin",
};

const { output = "dist/release", _: named } = parseArgs(Deno.args, { string: ["output"] });
const unknown = named.find((platform) => !(platform in TARGETS));
if (unknown) throw new Error(`no platform "${unknown}"; there are ${Object.keys(TARGETS).join(", ")}`);

Deno.mkdirSync(output, { recursive: true });
const sums: string[] = [];
for (const platform of named.length > 0 ? named : Object.keys(TARGETS)) {
  const name = `dotfiler-${VERSION}-${platform}`;
  await compile(TARGETS[platform], `${output}/${name}`);
  sums.push(`${digestOf({ file: `${output}/${name}` as Path })}  ${name}\n`);
}
Deno.writeTextFileSync(`${output}/SHA256SUMS`, sums.join(""));
console.log(sums.join("").trimEnd());
