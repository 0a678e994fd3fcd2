/** Facts about this machine, each looked up when it is first wanted. */
import type { Path } from "./path.ts";

export function readOrEmpty(path: string): string {
  try {
    return Deno.readTextFileSync(path);
  } catch {
    return "";
  }
}

export function isExecutable(path: string): boolean {
  try {
    const { isFile, mode } = Deno.statSync(path);
    return isFile && (mode! & 0o111) !== 0;
  } catch {
    return false;
  }
}

export function which(program: string, searchPath = Deno.env.get("PATH") ?? ""): Path | undefined {
  const candidates = program.startsWith("/")
    ? [program]
    : searchPath.split(":").filter((folder) => folder.startsWith("/")).map((folder) =>
      `${folder}/${program}`
    );
  return candidates.find(isExecutable) as Path | undefined;
}

/** The host's whole name, then its name up to the first dot. */
export function hostNames(): [whole: string, short: string] {
  const whole = Deno.env.get("DOTFILER_HOSTNAME") || Deno.hostname();
  return [whole, whole.split(".")[0]!];
}

export function userName(): string {
  const fromPasswd = (): string | undefined =>
    new RegExp(`^([^:]*):[^:]*:${Deno.uid()}:`, "m").exec(readOrEmpty("/etc/passwd"))?.[1];
  return Deno.env.get("USER") || Deno.env.get("LOGNAME") || (fromPasswd() ?? "");
}

/** Every name that this system goes by. */
export function osNames(): string[] {
  if (Deno.build.os === "darwin") return ["darwin", "macos"];
  return /microsoft/i.test(Deno.osRelease()) ? [Deno.build.os, "wsl"] : [Deno.build.os];
}

export function archNames(): string[] {
  return Deno.build.arch === "x86_64" ? ["x86_64", "amd64", "x64"] : ["aarch64", "arm64"];
}

/** A value as a shell reads it. */
function unquoted(written: string): string {
  const [, quote, inner = written] = /^(["'])(.*)\1$/.exec(written) ?? [];
  return quote === "'" ? inner : inner.replace(/\\(["'$`\\])/g, "$1");
}

/** The keys of an os-release file. `read` turns a value, as it is written there, into what it means. */
export function parseOsRelease(text: string, read = unquoted): Record<string, string> {
  const lines = text.matchAll(/^(\w+)=(.*)/gm);
  return Object.fromEntries(lines.map(([, key, written]) => [key, read(written!.trimEnd())]));
}

export function osRelease(): Record<string, string> {
  return parseOsRelease(readOrEmpty("/etc/os-release") || readOrEmpty("/usr/lib/os-release"));
}

/** The distribution, then those that it is like: `ubuntu`, `debian`. */
export function distroNames(): string[] {
  const { ID, ID_LIKE } = osRelease();
  return [ID, ID_LIKE].flatMap((names) => names?.split(" ") ?? []);
}

export function distroVersion(): string {
  return osRelease().VERSION_ID ?? "";
}
