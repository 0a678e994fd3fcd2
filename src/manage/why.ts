/** `status --why`: what decides whether a path is placed. */
import type { Finding } from "../plan/states.ts";
import { judgeOf, type Layout, sourceIn, targetIn, type Tree } from "../source/layout.ts";
import { reservedName, type Verdict } from "../source/rules.ts";
import { type Disk, nodeBehind } from "../system/disk.ts";
import { Failure } from "../system/errors.ts";
import { below, isWithin, type Path } from "../system/path.ts";
import { readings } from "./arguments.ts";
import { sketch } from "./change.ts";
import type { Context } from "./context.ts";
import { survey } from "./intents.ts";
import { layoutsOf } from "./wanted.ts";

export interface Why extends Verdict {
  readonly target: Path;
  /** Where the repo has it, if it does. */
  readonly source?: Path;
  /** The name that no rule can bring back. */
  readonly reserved?: string;
  /** Why its package is not placed here. */
  readonly inactive?: string;
  readonly finding?: Finding;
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

function verdictOn(disk: Disk, { layout, tree, source }: Candidate, isFolder: boolean): Omit<Why, "target"> {
  const exists = disk.node(source).kind !== "absent";
  const folder = exists ? disk.node(source).kind === "folder" : isFolder;
  const reserved = reservedName(below(layout.repo, source));
  const owner = layout.packages.find((info) =>
    info.inactive && info.source && isWithin(info.source, source) && !isWithin(info.source, tree.source)
  );
  const [rules, relative] = judgeOf(layout, tree, source, folder) ?? [];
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

export async function explainPath(context: Context, typed: string): Promise<Why> {
  const draft = sketch(context);
  const layouts = await layoutsOf(context, draft);
  const paths = readings(context, draft, typed);
  const findings = await survey(context, draft);
  const finding = findings.find(({ target, entry }) =>
    paths.includes(target) || paths.includes(entry?.source as Path)
  );
  const all = (finding?.entry ? [finding.entry.source] : paths).flatMap((path) => candidates(layouts, path));
  const found = all.find(({ source }) => draft.node(source).kind !== "absent") ?? all.at(-1);
  if (found === undefined && finding) {
    return { target: finding.target, source: finding.entry?.source, excluded: false, finding };
  }
  if (found === undefined) {
    throw new Failure(
      `no repo has a place for ${typed}`,
      "name a path in the home or the repo, such as ~/.vimrc",
    );
  }
  const target = finding?.target ?? targetIn(found.tree, found.source);
  return {
    ...verdictOn(draft, found, typed.endsWith("/") || nodeBehind(draft, target).kind === "folder"),
    target,
    finding,
  };
}
