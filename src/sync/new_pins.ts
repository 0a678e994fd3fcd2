/** An external that is new goes out with its pin, in one commit, or the next machine would pin other bytes. */
import type { Context } from "../manage/context.ts";
import { readOnlyDraft } from "../manage/drafts.ts";
import { readersOf } from "../manage/read_repos.ts";
import { lockFile } from "../source/externals/lock.ts";
import { wholeContent } from "../system/bytes.ts";
import { ignoreFailure, unlessFailure } from "../system/errors.ts";
import type { Path } from "../system/path.ts";
import { RealDisk } from "../system/real_disk.ts";
import type { NewBytes } from "./own_work.ts";

/** The lock as it should be, if that is not how it is. A later stage reports whatever fails here. */
export async function lockWithNewPins(context: Context): Promise<[Path, NewBytes][]> {
  const reader = (await readersOf(context, new RealDisk()).catch(ignoreFailure))?.get(context.repo);
  const unpinned = unlessFailure(() => reader?.externals())?.filter(({ pin }) => pin === undefined) ?? [];
  if (unpinned.length === 0) return [];
  const [draft, file] = [readOnlyDraft(context), lockFile(context.repo)];
  await (await import("../manage/externals/pins.ts")).fetchAndPin(context, draft, unpinned);
  if (!draft.touched(file)) return [];
  const isNew = draft.base.node(file).kind === "absent";
  return [[file, { bytes: wholeContent(draft.content(file)), mode: 0o644, isNew }]];
}
