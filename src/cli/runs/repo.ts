import { change } from "../../manage/change.ts";
import { needsClone, remoteUrl, withClone } from "../../manage/clone.ts";
import { requireRepo } from "../../manage/context.ts";
import { together } from "../../manage/intents.ts";
import {
  addLayer,
  findLayer,
  type LayerChange,
  layersOf,
  moveLayer,
  raiseLayer,
  removeLayer,
} from "../../manage/layers.ts";
import { type Disk, follow, nodeBehind } from "../../system/disk.ts";
import { Misuse } from "../../system/errors.ts";
import { withoutCredentials } from "../../git/run.ts";
import { baseName, child, expand, type Path } from "../../system/path.ts";
import { RealDisk } from "../../system/real_disk.ts";
import { planHookFiles } from "../../login/hook_files.ts";
import type { Invocation } from "../invocation.ts";
import { printLine } from "../print_plan.ts";

async function apply(run: Invocation, { context, planner }: LayerChange, disk?: Disk): Promise<number> {
  return run.report(
    await change(
      context,
      together([planner, (draft) => planHookFiles(context, draft)]),
      run.runOptions,
      disk,
    ),
  );
}

function folderAt({ context: { machinePaths } }: Invocation, typed: string): Path {
  return follow(new RealDisk(), expand(machinePaths.cwd, machinePaths.userHome, typed));
}

export function list({ context, out }: Invocation, flags: { json?: true }): number {
  const layers = layersOf(context);
  if (flags.json) out.json(layers);
  else {for (const { name, path } of layers) {
      printLine(out, "bold", name, {
        path,
        note: layers.length > 1 && path === layers.at(-1)!.path ? "on top" : undefined,
      });
    }}
  return 0;
}

export function path({ context, out }: Invocation, name: string | undefined): number {
  const path = name === undefined ? context.repo : findLayer(context, name).path;
  requireRepo(new RealDisk(), path);
  out.raw(`${path}\n`);
  return 0;
}

export async function add(run: Invocation, operands: readonly string[]): Promise<number> {
  const { context, out, flags } = run;
  const source = operands.at(-1);
  if (source === undefined) {
    throw new Misuse(
      "repo add needs a folder or a git address",
      "for example: dotfiler repo add work ~/work/dots",
    );
  }
  const local = folderAt(run, source);
  const name = operands.length > 1
    ? operands[0]!
    : baseName(source.replace(/(\.git)?\/*$/, "")).replace(/^\.+/, "");
  const disk = new RealDisk();
  const isBare = ["HEAD", "objects", "refs"].every((name) => disk.node(child(local, name)).kind !== "absent");
  if (nodeBehind(disk, local).kind === "folder" && !isBare) {
    return await apply(run, addLayer(context, { name, path: local }));
  }

  const [url, path] = [
    remoteUrl(context.machinePaths.cwd, source),
    follow(disk, child(context.machinePaths.data, `repos/${name}`)),
  ];
  const layerChange = addLayer(context, { name, path });
  if (!await needsClone(path, url)) return await apply(run, layerChange);
  return await withClone(url, path, { dryRun: flags.dryRun, show: out.canAsk && !flags.quiet }, (disk) => {
    printLine(out, "green", "clone", { path, note: `from ${withoutCredentials(url)}` });
    return apply(run, layerChange, disk);
  });
}

export function remove(run: Invocation, name: string): Promise<number> {
  return apply(run, removeLayer(run.context, name));
}

export function use(run: Invocation, name: string): Promise<number> {
  return apply(run, raiseLayer(run.context, name));
}

export function move(run: Invocation, operands: readonly string[]): Promise<number> {
  const { context } = run;
  if (operands.length === 0) {
    throw new Misuse("repo move needs the new folder", "for example: dotfiler repo move ~/code/dots");
  }
  const layer = operands.length > 1
    ? findLayer(context, operands[0]!)
    : layersOf(context).find(({ path }) => path === context.repo);
  requireRepo(new RealDisk(), layer?.path ?? context.repo);
  if (!layer) {
    throw new Misuse(`${context.repo} is not one of this machine's repos`, "add it first: dotfiler repo add");
  }
  return apply(run, moveLayer(context, layer, folderAt(run, operands.at(-1)!)));
}
