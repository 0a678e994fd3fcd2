/** A config may lie in a subfolder of its repo. This finds the folder that is the repo. */
import { unlessFailure } from "../system/errors.ts";
import { ancestors, child, isWithin, type Path } from "../system/path.ts";
import type { Description } from "./description.ts";
import type { OldRepo, Reader } from "./reader.ts";

/** The folders above, nearest first, as far as the top of the checkout. None of them holds the home. */
function foldersAbove({ disk, folder, home }: OldRepo): Path[] {
  const folders = [folder, ...ancestors(folder).filter((above) => !isWithin(above, home))];
  const top = folders.findIndex((one) => disk.node(child(one, ".git")).kind !== "absent");
  return folders.slice(1, top < 0 ? undefined : top + 1);
}

/** Reads from the checkout's top if the tool finds this config from there, or from a folder with more of its sources. */
export function readFromTop(reader: Reader, oldRepo: OldRepo, file: Path): Description {
  const above = foldersAbove(oldRepo).map((folder) => ({ ...oldRepo, folder }));
  const top = above.find(({ disk, folder }) => disk.node(child(folder, ".git")).kind !== "absent");
  const owner = top && (reader.detect(top)?.path === file || reader.owns?.(top, file)) ? top : undefined;
  let best = reader.read(owner ?? oldRepo, file);
  for (const one of above) {
    if (best.missingSources.size === 0) break;
    const other = unlessFailure(() => reader.read(one, file));
    if (other && other.missingSources.size < best.missingSources.size) best = other;
  }
  return best;
}
