/** The Deno that a portable release carries. */
import { unlessMissing } from "../../src/system/errors.ts";
import { scratchFolder } from "../../src/system/scratch_folder.ts";
import type { Platform } from "./platforms.ts";
import { run } from "./run.ts";

function pinnedVersion(): string {
  return /^pinned=(.+)$/m.exec(Deno.readTextFileSync("scripts/runtime.sh"))![1]!;
}

/** A Deno that the launcher did not fetch may need libraries that only this machine has, as Homebrew's does. */
function isRunningFromNpm(): boolean {
  return Deno.realPathSync(Deno.execPath()).endsWith("/.runtime/deno");
}

/** Returns its path. One for another platform is fetched once, and kept in `.runtime/`. */
export async function findRuntime({ target, runtime }: Platform): Promise<string> {
  const version = pinnedVersion();
  if (target === Deno.build.target && version === Deno.version.deno && isRunningFromNpm()) {
    return Deno.execPath();
  }
  const kept = `.runtime/deno-${version}-${target}`;
  if (unlessMissing(() => Deno.statSync(kept))) return kept;

  using scratch = scratchFolder();
  const cwd = scratch.path;
  const packed = await run("npm", ["pack", "--loglevel=error", `${runtime}@${version}`], {
    cwd,
    hint: "check that npm reaches its registry, then run this again",
  });
  await run("tar", ["-xzf", packed.trim(), "package/deno"], { cwd });
  // A copy that is cut short must not be taken for the runtime.
  Deno.copyFileSync(`${cwd}/package/deno`, `${kept}.${Deno.pid}`);
  Deno.renameSync(`${kept}.${Deno.pid}`, kept);
  return kept;
}
