/** `status --why`: what decides whether a path is placed. */
import type { ManagedPath } from "../plan/states.ts";
import { type Layout, rulesFor, sourceIn, targetIn, type Tree } from "../source/layout.ts";
import { reservedName, type Verdict } from "../source/rules.ts";
import { type Disk, nodeBehind } from "../system/disk.ts";
import { Failure } from "../system/errors.ts";
import { below, isWithin, type Path } from "../system/path.ts";
import type { Context } from "./context.ts";
import { readOnlyDraft } from "./drafts.ts";
import { layoutsOf, skippedPaths } from "./read_repos.ts";
import { findStates } from "./status.ts";
import { readings } from "./typed_paths.ts";

export interface PathExplanation extends Verdict {
  readonly target: Path;
  /** Where the repo has it, if it does. */
  readonly source?: Path;
  /** The name that no rule can bring back. */
  readonly reserved?: string;
  /** Why it is not placed on this machine. */
  readonly inactive?: string;
  readonly managed?: ManagedPath;
}

interface Candidate {
  readonly layout: Layout;
  readonly tree: Tree;
  readonly source: Path;
}

/** The sources that `path` is, or could come from, with the top layer and the packages first. */
function candidates(layouts: readonly Layout[], path: Path): Candidate[] {
  return layouts.toReversed().flatMap((layout) =>
    layout.trees.toReversed().flatMap((tree) => {
      const source = !isWithin(layout.repo, path)
        ? sourceIn(tree, path)
        : isWithin(tree.source, path)
        ? path
        : undefined;
      return source && source !== layout.repo ? [{ layout, tree, source }] : [];
    })
  );
}

function verdictOn(
  disk: Disk,
  { layout, tree, source }: Candidate,
  isFolder: boolean,
): Omit<PathExplanation, "target"> {
  const exists = disk.node(source).kind !== "absent";
  const folder = exists ? disk.node(source).kind === "folder" : isFolder;
  const reserved = reservedName(below(layout.repo, source));
  const owner = layout.packages.find((info) =>
    info.inactive && info.source && isWithin(info.source, source) && !isWithin(info.source, tree.source)
  );
  const [rules, relative] = rulesFor(layout, tree, source, folder) ?? [];
  const verdict = reserved || owner
    ? { excluded: true }
    : rules?.explain(relative!, folder) ?? { excluded: false };
  return {
    ...verdict,
    reserved,
    inactive: owner && `its package ${owner.name} is not placed here: ${owner.inactive}`,
    source: exists ? source : undefined,
  };
}

export async function explainPath(context: Context, typed: string): Promise<PathExplanation> {
  const draft = readOnlyDraft(context);
  const layouts = await layoutsOf(context, draft);
  const paths = readings(context, draft, typed);
  const managedPaths = await findStates(context, draft);
  const managed = managedPaths.find(({ target, entry }) =>
    paths.includes(target) || paths.includes(entry?.source as Path)
  );
  const all = (managed?.entry ? [managed.entry.source] : paths).flatMap((path) => candidates(layouts, path));
  const found = all.find(({ source }) => draft.node(source).kind !== "absent") ?? all.at(-1);
  if (found === undefined && managed) {
    return { target: managed.target, source: managed.entry?.source, excluded: false, managed };
  }
  if (found === undefined) {
    throw new Failure(
      `no repo has a place for ${typed}`,
      "name a path in the home or the repo, such as ~/.vimrc",
    );
  }
  const target = managed?.target ?? targetIn(found.tree, found.source);
  const isSkipped = skippedPaths(context).some((skipped) => isWithin(skipped, target));
  return {
    ...verdictOn(draft, found, typed.endsWith("/") || nodeBehind(draft, target).kind === "folder"),
    ...isSkipped ? { excluded: true, inactive: "this machine skips it" } : {},
    target,
    managed,
  };
}
