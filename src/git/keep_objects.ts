/**
 * Putting new objects into a repo. Git gives a loose object its name before its bytes are on the disk, so a power cut
 * can leave an empty one, which git then never writes again. Here the bytes get to the disk first.
 */
import { Barrier } from "../system/barrier.ts";
import { removeTree } from "../system/durable.ts";
import { failure } from "../system/errors.ts";
import { child, parent, type Path } from "../system/path.ts";
import { namesInFolder } from "../system/real_disk.ts";
import type { ScratchCheckout } from "./scratch.ts";

/** The objects in `folder`, by their paths there. Git takes a pack to be there as soon as its index is, so those are last. */
function objectsIn(folder: Path): string[] {
  const names = namesInFolder(folder).filter((name) => name !== "info").flatMap((inner) =>
    namesInFolder(child(folder, inner)).map((name) => `${inner}/${name}`)
  );
  return names.sort((a, b) => Number(a.endsWith(".idx")) - Number(b.endsWith(".idx")));
}

/** Moves the objects of `folder`, which is on the repo's file system, into the repo. */
export function moveObjectsIn(folder: Path, commonDir: Path): void {
  const objects = child(commonDir, "objects");
  const names = objectsIn(folder);
  const barrier = new Barrier();
  for (const name of names) barrier.addFile(child(folder, name));
  barrier.wait();
  const present = new Set(namesInFolder(objects));
  for (const name of names) {
    const [inner] = name.split("/");
    if (!present.has(inner!)) {
      // Git has made this one as the repo's setting for sharing asks.
      createLike(child(folder, inner!), child(objects, inner!));
      barrier.addName(child(objects, inner!));
      present.add(inner!);
    }
    Deno.renameSync(child(folder, name), child(objects, name));
    barrier.addName(child(objects, name));
  }
  barrier.wait();
}

function createLike(model: Path, folder: Path): void {
  Deno.mkdirSync(folder, { recursive: true });
  Deno.chmodSync(folder, Deno.statSync(model).mode! & 0o7777);
}

/** Copies the objects of a scratch folder into the repo. */
export function keepObjects({ scratch, commonDir }: ScratchCheckout): void {
  const from = child(scratch, "objects");
  const names = objectsIn(from);
  if (names.length === 0) return;
  // If a kill leaves it, git's housekeeping knows this name for litter.
  const nearby = child(commonDir, "objects/tmp_objdir-dotfiler");
  try {
    removeTree(nearby);
    for (const name of names) {
      const copy = child(nearby, name);
      createLike(parent(child(from, name)), parent(copy));
      Deno.copyFileSync(child(from, name), copy);
    }
    moveObjectsIn(nearby, commonDir);
  } catch (error) {
    throw failure(`write in ${parent(nearby)}`, error);
  } finally {
    removeTree(nearby);
  }
}
