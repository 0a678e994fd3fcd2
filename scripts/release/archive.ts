/** One platform's archive. Both forms have the same layout, which get.sh relies on. */
import { scratchFolder } from "../../src/system/scratch_folder.ts";
import { compile } from "../compile.ts";
import type { Platform } from "./platforms.ts";
import { run } from "./run.ts";
import { findRuntime } from "./runtime.ts";

/** By their paths in the archive. */
const SHARED_FILES: Readonly<Record<string, string>> = {
  "share/man/man1/dotfiler.1": "man/dotfiler.1",
  "share/bash-completion/completions/dotfiler": "completions/dotfiler.bash",
  "share/zsh/site-functions/_dotfiler": "completions/_dotfiler",
  "share/fish/vendor_completions.d/dotfiler.fish": "completions/dotfiler.fish",
  "share/doc/dotfiler/LICENSE": "LICENSE",
};

function copy(from: string, to: string, mode: number): void {
  Deno.mkdirSync(to.slice(0, to.lastIndexOf("/")), { recursive: true });
  Deno.copyFileSync(from, to);
  Deno.chmodSync(to, mode);
}

/** The builder's name and macOS's attributes stay out. GNU's tar and BSD's have different flags for that. */
async function neutralTarFlags(): Promise<string[]> {
  return (await run("tar", ["--version"])).includes("bsdtar")
    ? ["--uid=0", "--gid=0", "--numeric-owner", "--no-xattrs", "--no-mac-metadata"]
    : ["--owner=0", "--group=0", "--numeric-owner"];
}

/** Writes `name`.tar.gz into `output`, where get.sh already is. Returns the names of the files that it wrote. */
export async function writeArchive(
  output: string,
  name: string,
  platform: Platform,
  { portable }: { portable: boolean },
): Promise<string[]> {
  using scratch = scratchFolder();
  const top = `${scratch.path}/${name}`;
  for (const [to, from] of Object.entries(SHARED_FILES)) copy(from, `${top}/${to}`, 0o644);
  copy(`${output}/get.sh`, `${top}/libexec/dotfiler/get.sh`, 0o755);
  if (portable) {
    copy("scripts/release/launcher.sh", `${top}/bin/dotfiler`, 0o755);
    await run("sh", ["scripts/release/copy_bundle.sh", `${top}/libexec/dotfiler`]);
    copy(await findRuntime(platform), `${top}/libexec/dotfiler/deno`, 0o755);
  } else {
    await compile(platform.target, `${output}/${name}`);
    copy(`${output}/${name}`, `${top}/bin/dotfiler`, 0o755);
  }
  await run("chmod", ["-R", "u=rwX,go=rX", top]);
  const archive = `${name}.tar.gz`;
  await run("tar", ["-czf", `${output}/${archive}`, ...await neutralTarFlags(), "-C", scratch.path, name]);
  return portable ? [archive] : [archive, name];
}
