import { change } from "../../manage/change.ts";
import { requireRepo } from "../../manage/context.ts";
import {
  addLayer,
  type AddRequest,
  findLayer,
  type LayerChange,
  layersOf,
  layerToMove,
  moveLayer,
  raiseLayer,
  removeLayer,
} from "../../manage/layers.ts";
import { typedFolder } from "../../manage/typed_paths.ts";
import { Misuse } from "../../system/errors.ts";
import { RealDisk } from "../../system/real_disk.ts";
import type { Invocation } from "../invocation.ts";
import { printLine } from "../print_plan.ts";

async function apply(invocation: Invocation, { context, planner }: LayerChange): Promise<number> {
  return invocation.report(await change(context, planner, invocation.runOptions));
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
  const request: AddRequest = {
    source,
    name: operands.length > 1 ? operands[0] : undefined,
    showGit: out.canAsk && !flags.quiet,
    onCloned: (path, url) => printLine(out, "green", "clone", { path, note: `from ${url}` }),
  };
  return invocation.report(await addLayer(context, request, invocation.runOptions));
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
