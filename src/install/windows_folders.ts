/** WSL adds Windows' folders to `PATH`. An `npm` that is found in one is not installed on Linux. */
import { unlessMissing } from "../system/errors.ts";
import { osNames } from "../system/machine.ts";
import type { Env } from "../system/process.ts";

/** Where the drives are, since `wsl.conf` can move them from `/mnt`. */
function mountedDrives(): string[] {
  const mounts = unlessMissing(() => Deno.readTextFileSync("/proc/mounts")) ?? "";
  return [...mounts.matchAll(/^\S+ (\S+) (?:drvfs |9p \S*aname=drvfs)/gm)].map(([, folder]) => folder!);
}

/** Returns a test for whether a folder is on one of Windows' drives. Outside WSL none is. */
export function windowsFolderTest(env: Env): (folder: string) => boolean {
  // A kernel that the user built need not have Microsoft's name.
  if (!osNames().includes("wsl") && !env.WSL_DISTRO_NAME && !env.WSL_INTEROP) return () => false;
  const drives = mountedDrives();
  return (folder) =>
    /^\/mnt\/[a-z](\/|$)/.test(folder) || drives.some((drive) => `${folder}/`.startsWith(`${drive}/`));
}
