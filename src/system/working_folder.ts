/** The working folder may have been deleted, or be closed to us, as after `su`. Only a relative path needs it. */
import type { Path } from "./path.ts";

/** The launcher has had to leave the folder, since Deno does not start in one that is gone. */
const LEFT_BY_LAUNCHER = "DOTFILER_NO_WORKING_FOLDER";

let hasLeft = false;

/** Undefined if it cannot be used. We then leave it, so that other programs can be started. */
export function workingFolder(): Path | undefined {
  hasLeft ||= Deno.env.has(LEFT_BY_LAUNCHER);
  Deno.env.delete(LEFT_BY_LAUNCHER);
  if (hasLeft) return undefined;
  try {
    const folder = Deno.cwd() as Path;
    Deno.lstatSync(`${folder}/.`);
    return folder;
  } catch {
    Deno.chdir("/");
    hasLeft = true;
    return undefined;
  }
}
