/** Which alternate each path gets on this machine. */
import type { Disk } from "../../../system/disk.ts";
import { ancestors, baseName, below, byText, child, type Path } from "../../../system/path.ts";
import { reservedName } from "../../rules.ts";
import { walk } from "../../walk.ts";
import { FACTS, type Facts } from "./facts.ts";
import { type Condition, isAlternate, parseAlternate, plainPath } from "./names.ts";

/** More than all the facts' weights together, so that the number of conditions counts first. */
const PER_CONDITION = 1000;

/** Every file and folder below `root` whose own name makes it an alternate. */
export function alternatesIn(disk: Disk, root: Path): Path[] {
  const found: Path[] = [];
  walk(disk, root, (path) => {
    if (isAlternate(baseName(path))) found.push(path);
    return !reservedName(below(root, path));
  });
  return found;
}

/** Why no machine uses this alternate, if none does. */
export function whyNeverUsed(disk: Disk, source: Path): string | undefined {
  const { conditions, template, unknown } = parseAlternate(baseName(source));
  if (unknown !== undefined) return `"${unknown}" is not one of yadm's conditions`;
  if (conditions.length === 0 && !template) return "its name has no condition";
  if (disk.node(source).kind !== "folder") return undefined;
  if (template) return "a folder cannot be a template";
  return disk.list(source).some(({ name, kind }) => kind !== "folder" || name === ".git")
    ? undefined
    : "a folder is an alternate only if there is a file right in it";
}

function weightOf({ fact, isNegated }: Condition): number {
  if (fact === "default") return PER_CONDITION;
  return 2 ** FACTS.indexOf(fact) + (isNegated ? 0 : PER_CONDITION);
}

function scoreOf(source: Path): number {
  return parseAlternate(baseName(source)).conditions.reduce((sum, condition) => sum + weightOf(condition), 0);
}

/** The last template wins. Without one, the first of those with the highest score does. */
function best(sources: readonly Path[]): Path | undefined {
  const inOrder = sources.toSorted(byText);
  return inOrder.findLast((source) => parseAlternate(baseName(source)).template) ??
    inOrder.sort((a, b) => scoreOf(b) - scoreOf(a))[0];
}

export class Alternates {
  readonly #byTarget: ReadonlyMap<string, Path[]>;
  readonly #chosen = new Map<string, Path | undefined>();

  constructor(private readonly disk: Disk, private readonly root: Path, private readonly facts: Facts) {
    this.#byTarget = Map.groupBy(alternatesIn(disk, root), (source) => this.#targetOf(source));
  }

  #targetOf(source: Path): string {
    return plainPath(below(this.root, source));
  }

  #whyUnfit(source: Path): string | undefined {
    const never = whyNeverUsed(this.disk, source);
    if (never) return never;
    const unmet = parseAlternate(baseName(source)).conditions.find(({ fact, value, isNegated }) =>
      fact !== "default" && this.facts.has(fact, value) === isNegated
    );
    return unmet && `it is ${unmet.isNegated ? "not " : ""}for the ${unmet.fact} ${unmet.value}`;
  }

  #isInChosenFolders(source: Path): boolean {
    return ancestors(source, this.root).every((folder) =>
      !isAlternate(baseName(folder)) || this.#chosenFor(this.#targetOf(folder)) === folder
    );
  }

  #chosenFor(target: string): Path | undefined {
    const sources = this.#byTarget.get(target);
    return sources && this.#chosen.getOrInsertComputed(
      target,
      () => best(sources.filter((source) => !this.#whyUnfit(source) && this.#isInChosenFolders(source))),
    );
  }

  /** Where the repo has this path of the home, or would have it. */
  sourceFor(target: string): Path {
    let [source, soFar] = [this.root, ""];
    for (const name of target.split("/")) {
      soFar = soFar ? `${soFar}/${name}` : name;
      source = this.#chosenFor(soFar) ?? child(source, name);
    }
    return source;
  }

  /** An alternate for the same path that some machine would get in place of this one. */
  oneThatOutranks(source: Path): Path | undefined {
    return this.#byTarget.get(this.#targetOf(source))?.find((other) => scoreOf(other) > scoreOf(source));
  }

  whyLeftOut(source: Path): string | undefined {
    const target = this.#targetOf(source);
    let winner: Path;
    if (isAlternate(baseName(source))) {
      const unfit = this.#whyUnfit(source);
      if (unfit) return unfit;
      // It may be a file that is not there, and then it has not been among the candidates.
      winner = best([source, this.#chosenFor(target) ?? source])!;
    } else {
      winner = this.sourceFor(target);
      if (winner === source) return undefined;
      const { kind } = this.disk.node(winner);
      if (kind === "absent" || (kind === "folder" && this.disk.node(source).kind === "folder")) {
        return undefined;
      }
    }
    return winner === source ? undefined : `this machine gets ${below(this.root, winner)}`;
  }
}
