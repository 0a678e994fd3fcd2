/** `init` on a repo that has no manifest and seems to be another tool's. */
import { loadRecord } from "../apply/record_file.ts";
import type { Context } from "../manage/context.ts";
import { isInUse, unmigratedNotice } from "../manage/unmigrated.ts";
import type { Notice } from "../source/entry.ts";
import { hasManifest } from "../source/layout.ts";
import { RULE_FILES } from "../source/rules.ts";
import type { Disk } from "../system/disk.ts";
import { below, child } from "../system/path.ts";
import { READERS } from "./readers.ts";
import { matchesIn } from "./recognise.ts";
import { looksLikeHome } from "./shared/looks.ts";

export interface Suspicion {
  /** Undefined if more than one fits. */
  readonly tool?: string;
  /** False if the repo may as well mirror the home: it does so already, or the tool is only a guess. */
  readonly isSure: boolean;
  readonly notice: Required<Notice>;
}

export function suspectOtherTool({ repo, home, store }: Context, disk: Disk): Suspicion | undefined {
  const isOurs = [...RULE_FILES, ".nounpack"].some((name) => disk.node(child(repo, name)).kind !== "absent");
  if (isOurs || hasManifest(disk, repo)) return undefined;
  const matches = matchesIn({ disk, folder: repo, home }, READERS);
  const [first, another] = matches;
  if (!first) return undefined;
  const sign = first.path.startsWith(`${repo}/`) ? below(repo, first.path) : undefined;
  const couldBeMirror = first.kind === "layout" || (!first.reader.hasOwnNames && looksLikeHome(disk, repo));
  return {
    tool: another ? undefined : first.reader.name,
    isSure: !couldBeMirror && !isInUse(loadRecord(store).record, repo),
    notice: unmigratedNotice(repo, matches.map(({ reader }) => reader.name).join(" or "), sign),
  };
}
