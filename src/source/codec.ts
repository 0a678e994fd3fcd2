/** `decode` and `encode`: the user's own commands from `"$1"` to `"$2"`, run in a private folder that is then removed. */
import { wholeContent } from "../system/bytes.ts";
import type { Content } from "../system/disk.ts";
import { Failure } from "../system/errors.ts";
import { baseName, below, child, type Path } from "../system/path.ts";
import { capture, lastLine } from "../system/process.ts";
import { inspect, RealDisk } from "../system/real_disk.ts";
import { scratchFolder } from "../system/scratch_folder.ts";
import type { DecodedFiles } from "./cache.ts";
import { walk } from "./walk.ts";

async function convert(
  verb: string,
  command: string,
  input: Content,
  source: Path,
  repo: Path,
): Promise<DecodedFiles> {
  using scratch = scratchFolder();
  // It gets a copy, so that a command which works in place, as gzip does, cannot harm the real file.
  const [from, to] = [child(scratch.path, `in-${baseName(source).slice(-200)}`), child(scratch.path, "out")];
  Deno.writeFileSync(from, wholeContent(input), { mode: 0o600 });
  const result = await capture("/bin/sh", ["-c", command, "sh", from, to], { cwd: repo });
  const { kind } = inspect(to);
  if (!result.ok || (kind !== "file" && (kind !== "folder" || verb === "encode"))) {
    const cause = result.ok ? 'it wrote no file at "$2"' : lastLine(result);
    throw new Failure(
      `cannot ${verb} ${source}: ${cause}`,
      `check the package's ${verb} command in dotfiler.toml`,
    );
  }
  if (kind === "file") return new Map([["", { bytes: Deno.readFileSync(to) }]]);
  const outputs = new Map<string, { bytes: Uint8Array; mode: number }>();
  walk(new RealDisk(), to, (path) => {
    const node = inspect(path);
    if (node.kind === "file") {
      outputs.set(below(to, path), { bytes: Deno.readFileSync(path), mode: node.mode });
    }
    return true;
  });
  return outputs;
}

export function decodeWith(command: string, input: Content, source: Path, repo: Path): Promise<DecodedFiles> {
  return convert("decode", command, input, source, repo);
}

export async function encodeWith(
  command: string,
  input: Content,
  source: Path,
  repo: Path,
): Promise<Content> {
  return { bytes: (await convert("encode", command, input, source, repo)).get("")!.bytes };
}
