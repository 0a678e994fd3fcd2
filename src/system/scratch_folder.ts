/** Private temporary folders. They may hold a secret in plain text, so none may outlive its use. */
import { removeTree } from "./durable.ts";
import { failure } from "./errors.ts";
import { child, parent, type Path } from "./path.ts";
import { namesInFolder } from "./real_disk.ts";
import { onStop } from "./signals.ts";

const PREFIX = "dotfiler-scratch-";

/** A folder that is younger may be about to be locked. */
const YOUNGEST_ABANDONED_MS = 2000;

let hasSwept = false;

/** A folder is locked while it is in use, so one that is free was left by a kill or a power cut. */
function removeAbandoned(temporary: Path): void {
  for (const name of namesInFolder(temporary).filter((name) => name.startsWith(PREFIX))) {
    const folder = child(temporary, name);
    const { uid, isDirectory, mtime } = Deno.lstatSync(folder);
    if (uid !== Deno.uid() || !isDirectory || Date.now() - mtime!.getTime() < YOUNGEST_ABANDONED_MS) continue;
    using handle = Deno.openSync(folder);
    if (handle.tryLockSync(true)) removeTree(folder);
  }
}

function create(): Path {
  try {
    return Deno.realPathSync(Deno.makeTempDirSync({ prefix: PREFIX })) as Path;
  } catch (error) {
    throw failure("make a temporary folder", error);
  }
}

/** It is removed at the end of its `using` block, or when a signal stops us. */
export function scratchFolder(): Disposable & { readonly path: Path } {
  const stack = new DisposableStack();
  stack.use(onStop(() => stack.dispose()));
  const path = stack.adopt(create(), removeTree);
  try {
    stack.use(Deno.openSync(path)).tryLockSync(true);
    if (!hasSwept) removeAbandoned(parent(path));
  } catch {
    // There are no locks here, or another dotfiler is sweeping too.
  }
  hasSwept = true;
  return { path, [Symbol.dispose]: () => stack.dispose() };
}
