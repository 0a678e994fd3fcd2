/** What differs between a compiled binary and a run through the launcher. */
import { absolute, parent, type Path, ROOT } from "./path.ts";

export const VERSION = "1.0.0";

export interface Self {
  /** The file that starts this dotfiler. */
  readonly executable: Path;
  /** The folder of the launcher; a binary has none. */
  readonly checkout?: Path;
}

/** Call once, first: it also takes the launcher's variables out of what our children inherit. */
export function findSelf(): Self {
  const launcher = Deno.env.get("DOTFILER_LAUNCHER");
  if (Deno.build.standalone || launcher === undefined) return { executable: absolute(ROOT, Deno.execPath()) };
  const callers = Deno.env.get("DOTFILER_CALLER_DENO_DIR");
  if (callers) Deno.env.set("DENO_DIR", callers);
  else Deno.env.delete("DENO_DIR");
  Deno.env.delete("DOTFILER_CALLER_DENO_DIR");
  Deno.env.delete("DOTFILER_LAUNCHER");
  const executable = Deno.realPathSync(launcher) as Path;
  return { executable, checkout: parent(executable) };
}
