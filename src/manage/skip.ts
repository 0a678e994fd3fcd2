/** `skip`: paths that the repo has, and that this machine leaves alone for good. The list is in its config. */
import type { Draft } from "../plan/draft.ts";
import { realPathIfOurs } from "../plan/ownership.ts";
import { placeRealCopy } from "../plan/real_copy.ts";
import { manifestFile } from "../source/layout.ts";
import { nodeBehind } from "../system/disk.ts";
import { Failure } from "../system/errors.ts";
import { abbreviate, isWithin, type Path } from "../system/path.ts";
import { editToml } from "../system/toml_edit.ts";
import { listed, shellQuote } from "../system/words.ts";
import type { Context } from "./context.ts";
import { editConfig } from "./edit_config_file.ts";
import { EntryIndex } from "./entry_index.ts";
import type { Planner } from "./planner.ts";
import { skippedPaths } from "./read_repos.ts";
import { wantedToList } from "./tracked.ts";
import { namedTargets, notTracked, readings } from "./typed_paths.ts";

function writeList(context: Context, draft: Draft, paths: readonly Path[], note: string): void {
  const list = paths.map((path) => abbreviate(context.machinePaths.userHome, path));
  editConfig(context, draft, note, (text) => editToml(text, ["skip"], list.length > 0 ? list : undefined));
}

/** Through a link of ours, the repo's changes would still come in and edits go out. So a real copy takes its place. */
function letGo(draft: Draft, path: Path): void {
  draft.act({ verb: "skip", path });
  for (const [target, recorded] of [...draft.record].filter(([target]) => isWithin(path, target))) {
    const isLinked = recorded.kind === "link" || recorded.kind === "hardlink";
    const realPath = isLinked ? realPathIfOurs(draft, target, recorded) : undefined;
    const isBare = recorded.kind === "link" && recorded.source === manifestFile(recorded.repo);
    if (isLinked && realPath && !isBare && nodeBehind(draft, recorded.source).kind !== "absent") {
      draft.act({ verb: "copy", path: target, note: "this machine's own from now on" });
      placeRealCopy(draft, recorded.source, realPath);
    }
    draft.remember(target, undefined);
  }
}

export function planSkip(context: Context, draft: Draft, paths: readonly Path[]): void {
  const known = skippedPaths(context);
  const added = [...new Set(paths)].filter((path) => !known.some((skipped) => isWithin(skipped, path)));
  for (const path of added) letGo(draft, path);
  if (added.length > 0) writeList(context, draft, [...known, ...added], "what this machine skips");
}

export function skip(context: Context, typedPaths: readonly string[]): Planner {
  return async (draft) => {
    const { entries } = await wantedToList({ ...context, config: { ...context.config, skip: [] } }, draft);
    const index = new EntryIndex(entries, draft.record);
    const paths = typedPaths.flatMap((typed) => {
      const targets = namedTargets(context, draft, index, typed);
      if (targets.length === 0) throw notTracked(context, draft, entries, typed);
      if (!targets.some((target) => isWithin(target, context.home))) return targets;
      throw new Failure(
        `${typed} is the whole home`,
        "to stop using dotfiler here, run: dotfiler unlink --restore",
      );
    });
    planSkip(context, draft, paths);
  };
}

/** Ends the skipping of these paths, and of all that is skipped inside them. */
export function stopSkipping(context: Context, typedPaths: readonly string[]): Planner {
  return (draft) => {
    const known = skippedPaths(context);
    const ending = typedPaths.flatMap((typed) => {
      const meant = readings(context, draft, typed);
      const found = known.filter((skipped) => meant.some((path) => isWithin(path, skipped)));
      if (found.length > 0) return found;
      const around = known.find((skipped) => meant.some((path) => isWithin(skipped, path)));
      if (around) {
        throw new Failure(
          `${typed} is skipped as a part of ${around}`,
          `to end that, run: dotfiler skip --undo ${shellQuote(around)}`,
        );
      }
      throw new Failure(
        `${typed} is not skipped`,
        known.length > 0 ? `these are: ${listed(known)}` : "nothing is",
      );
    });
    writeList(
      context,
      draft,
      known.filter((path) => !ending.includes(path)),
      `no longer skips ${listed(ending)}`,
    );
  };
}
