import { nodeBehind, tryFollow } from "../system/disk.ts";
import { absolute, parent, type Path } from "../system/path.ts";
import type { Draft } from "./draft.ts";
import { repoHolding } from "./site.ts";

/** Plans a copy of `source` at `place` that owes nothing to the repo. */
export function placeRealCopy(draft: Draft, source: Path, place: Path): void {
  const node = draft.node(source);
  const real = tryFollow(draft, source);
  const file = real && draft.node(real);
  if (node.kind === "link") {
    const seenFromHome = absolute(parent(place), node.to);
    const works = !repoHolding(draft.ground, seenFromHome) &&
      nodeBehind(draft, seenFromHome).kind !== "absent";
    if (works || file?.kind !== "file") return draft.put(place, node, { ours: true });
  }
  if (file?.kind === "file") draft.copy(real!, place, file.mode);
  else if (file?.kind === "folder") {
    draft.put(place, file, { ours: true });
    for (const { name } of draft.list(real!)) {
      placeRealCopy(draft, absolute(real!, name), absolute(place, name));
    }
  }
}
