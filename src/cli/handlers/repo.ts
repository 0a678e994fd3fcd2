import { withoutCredentials } from "../../git/run.ts";
import { planLoginHookFiles } from "../../login/hook_files.ts";
import { change } from "../../manage/change.ts";
import { needsClone, withClone } from "../../manage/clone.ts";
import { requireRepo } from "../../manage/context.ts";
import {
  addLayer,
  findLayer,
  type LayerChange,
  layerFrom,
  layersOf,
  layerToMove,
  moveLayer,
  raiseLayer,
  removeLayer,
} from "../../manage/layers.ts";
import { together } from "../../manage/planner.ts";
import { typedFolder } from "../../manage/typed_paths.ts";
import type { Disk } from "../../system/disk.ts";
import { Misuse } from "../../system/errors.ts";
import { RealDisk } from "../../system/real_disk.ts";
import type { Invocation } from "../invocation.ts";
import { printLine } from "../print_plan.ts";

async function apply(
  invocation: Invocation,
  { context, planner }: LayerChange,
  disk?: Disk,
): Promise<number> {
  return invocation.report(
    await change(
      context,
      together([planner, (draft) => planLoginHookFiles(context, draft)]),
      invocation.runOptions,
      disk,
    ),
  );
}

export function list({ context, out }: Invocation, flags: { json?: true }): number {
  const layers = layersOf(context);
  const top = layers.length > 1 ? layers.at(-1)!.path : undefined;
  if (flags.json) out.json(layers);
  else {
    for (const { name, path } of layers) {
      printLine(out, "bold", name, { path, note: path === top ? "on top" : undefined });
    }
  }
  return 0;
}

export function path({ context, out }: Invocation, name: string | undefined): number {
  const path = name === undefined ? context.repo : findLayer(context, name).path;
  requireRepo(new RealDisk(), path);
  out.raw(`${path}\n`);
  return 0;
}

export async function add(invocation: Invocation, operands: readonly string[]): Promise<number> {
  const { context, out, flags } = invocation;
  const source = operands.at(-1);
  if (source === undefined) {
    throw new Misuse(
      "repo add needs a folder or a git address",
      "for example: dotfiler repo add work ~/work/dots",
    );
  }
  const { layer, url } = layerFrom(context, source, operands.length > 1 ? operands[0] : undefined);
  const { path } = layer;
  const layerChange = addLayer(context, layer);
  if (url === undefined || !await needsClone(path, url)) return await apply(invocation, layerChange);
  return await withClone(url, path, { dryRun: flags.dryRun, show: out.canAsk && !flags.quiet }, (disk) => {
    printLine(out, "green", "clone", { path, note: `from ${withoutCredentials(url)}` });
    return apply(invocation, layerChange, disk);
  });
}

export function remove(invocation: Invocation, name: string): Promise<number> {
  return apply(invocation, removeLayer(invocation.context, name));
}

export function use(invocation: Invocation, name: string): Promise<number> {
  return apply(invocation, raiseLayer(invocation.context, name));
}

export function move(invocation: Invocation, operands: readonly string[]): Promise<number> {
  const { context } = invocation;
  if (operands.length === 0) {
    throw new Misuse("repo move needs the new folder", "for example: dotfiler repo move ~/code/dots");
  }
  const layer = layerToMove(context, operands.length > 1 ? operands[0] : undefined);
  return apply(invocation, moveLayer(context, layer, typedFolder(context, operands.at(-1)!)));
}
