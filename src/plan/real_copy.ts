import { nodeBehind, tryFollow } from "../system/disk.ts";
import { absolute, parent, type Path } from "../system/path.ts";
import type { Draft } from "./draft.ts";
import { repoHolding } from "./location.ts";

/** Plans a copy of `source` at `realPath` that owes nothing to the repo. */
export function placeRealCopy(draft: Draft, source: Path, realPath: Path): void {
  const node = draft.node(source);
  const real = tryFollow(draft, source);
  const file = real && draft.node(real);
  if (node.kind === "link") {
    const seenFromHome = absolute(parent(realPath), node.to);
    const works = !repoHolding(draft.context, seenFromHome) &&
      nodeBehind(draft, seenFromHome).kind !== "absent";
    if (works || file?.kind !== "file") return draft.put(realPath, node, { ours: true });
  }
  if (file?.kind === "file") draft.copy(real!, realPath, file.mode);
  else if (file?.kind === "folder") {
    draft.put(realPath, file, { ours: true });
    for (const { name } of draft.list(real!)) {
      placeRealCopy(draft, absolute(real!, name), absolute(realPath, name));
    }
  }
}
