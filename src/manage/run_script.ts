/** Starting one of the manifest's scripts. */
import type { Script } from "../source/entry.ts";
import { sameBytes, utf8 } from "../system/bytes.ts";
import { nodeBehind } from "../system/disk.ts";
import { unlessMissing } from "../system/errors.ts";
import { ancestors, baseName, child } from "../system/path.ts";
import { attach, type ProcessOptions } from "../system/process.ts";
import { RealDisk } from "../system/real_disk.ts";
import { scratchFolder } from "../system/scratch_folder.ts";

/** Its first line is read here, so the file needs no executable bit, and may lie where none counts. */
function interpreterOf(text: string): string[] {
  const [, program = "sh", argument] = /^#![ \t]*(\S+)[ \t]*(.*)/.exec(text) ?? [];
  return [program, ...argument?.split(/\s+/).filter(Boolean) ?? []];
}

/** Returns its exit code. What it prints goes to standard error. */
export async function runScript(
  { text, source, folder, env }: Script,
  usual: ProcessOptions,
): Promise<number> {
  const nearest = folder &&
    [folder, ...ancestors(folder)].find((path) => nodeBehind(new RealDisk(), path).kind === "folder");
  const options = { cwd: nearest ?? usual.cwd, env: { ...usual.env, ...env } };
  const start = (file: string): Promise<number> =>
    attach("sh", ["-c", 'exec "$@" >&2', "sh", ...interpreterOf(text), file], options);
  // From its own place it can find the files beside it.
  const onDisk = source && unlessMissing(() => Deno.readFileSync(source));
  if (onDisk && sameBytes(onDisk, utf8(text))) return await start(source);
  using scratch = scratchFolder();
  const copy = child(scratch.path, baseName(source ?? "command").replace(/(?<=.)\.tmpl$/, ""));
  Deno.writeTextFileSync(copy, text, { mode: 0o600 });
  return await start(copy);
}
