/** What differs between a compiled binary, a release and a run through a checkout's launcher. */
import { unlessMissing } from "./errors.ts";
import { absolute, baseName, child, parent, type Path, ROOT } from "./path.ts";

export const VERSION = "1.1.0";

/** A dotfiler from a release's archive. */
export interface Release {
  /** Where the archive was unpacked. */
  readonly folder: Path;
  /** The folder in which get.sh keeps the versions; undefined if the archive was unpacked by hand. */
  readonly installedIn?: Path;
}

export interface Self {
  /** The file that starts this dotfiler. It may be stored: an update leaves the path as it is. */
  readonly executable: Path;
  /** The folder of the launcher; a binary or a release has none. */
  readonly checkout?: Path;
  readonly release?: Release;
}

export function installerOf(releaseFolder: Path): Path {
  return child(releaseFolder, "libexec/dotfiler/get.sh");
}

function asRelease(program: Path): Self | undefined {
  const folder = parent(parent(program));
  if (baseName(parent(program)) !== "bin" || !unlessMissing(() => Deno.lstatSync(installerOf(folder)))) {
    return undefined;
  }
  if (!baseName(folder).startsWith("release_")) return { executable: program, release: { folder } };
  // An update removes this version's folder, and points `current` at the new one.
  const installedIn = parent(folder);
  return { executable: child(installedIn, "current/bin/dotfiler"), release: { folder, installedIn } };
}

/** Call once, first: it also takes the launcher's variables out of what our children inherit. */
export function findSelf(): Self {
  const launcher = Deno.env.get("DOTFILER_LAUNCHER");
  if (Deno.build.standalone || launcher === undefined) {
    const executable = absolute(ROOT, Deno.execPath());
    return asRelease(Deno.realPathSync(executable) as Path) ?? { executable };
  }
  const callers = Deno.env.get("DOTFILER_CALLER_DENO_DIR");
  if (callers) Deno.env.set("DENO_DIR", callers);
  else Deno.env.delete("DENO_DIR");
  Deno.env.delete("DOTFILER_CALLER_DENO_DIR");
  Deno.env.delete("DOTFILER_LAUNCHER");
  const executable = Deno.realPathSync(launcher) as Path;
  return asRelease(executable) ?? { executable, checkout: parent(executable) };
}
