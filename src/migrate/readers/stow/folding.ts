/** What stow does with each path of its packages. */
import type { Disk } from "../../../system/disk.ts";
import { child, isWithin, type Path } from "../../../system/path.ts";
import { Description } from "../../description.ts";
import { isFolder } from "../../shared/files.ts";
import { isLinkTo } from "../../shared/looks.ts";
import { type Fate, type Item, survey, type View } from "../../shared/survey.ts";
import type { StowRule } from "./ignore.ts";
import type { StowOptions, Written } from "./options.ts";
import { fromPerl } from "./perl_regex.ts";
import { withDots } from "./folders.ts";

export interface Package {
  readonly source: Path;
  /** The rules that the user wrote. */
  readonly rules: readonly StowRule[];
  readonly defaults: readonly StowRule[];
  /** Why it is switched off, if it is. */
  readonly off?: string;
}

/** What holds for every package. */
export interface Stowing {
  readonly disk: Disk;
  readonly description: Description;
  readonly options: StowOptions;
  readonly target: Path;
  readonly dotfiles: boolean;
}

/** A package as stow sees it before it folds any folder. */
function viewOf({ description, target, dotfiles }: Stowing, { source, rules, defaults }: Package): View {
  const spell = dotfiles ? withDots : String;
  const all = [...rules, ...defaults];
  return {
    source,
    targetOf: (relative) => child(target, spell(relative)),
    fateOf(relative) {
      // The folders above have their dots by the time that stow judges a name.
      const judged = relative.replace(/^.*\//, (folders) => spell(folders));
      const ignored = all.some((rule) => rule.matches(judged) || rule.matches(relative));
      return ignored || isWithin(description.repo, child(target, spell(relative))) ? "skip" : "place";
    },
  };
}

/** Each package's paths, once folding, `--defer` and `--override` have had their say. */
export function surveyAll(stowing: Stowing, packages: readonly Package[]): Item[][] {
  const { disk, description, options, target } = stowing;
  const wanters = new Map<Path, Item[]>();
  // This first look is from before folding, so what it would list may not hold.
  for (const active of packages.filter(({ off }) => !off)) {
    for (
      const item of survey(disk, new Description(description.repo, description.home), viewOf(stowing, active))
    ) {
      if (item.fate !== "skip") wanters.getOrInsert(item.target, []).push(item);
    }
  }
  const matcher = (written: readonly Written[]): (path: Path) => boolean => {
    const regexes = written.flatMap(({ file, key, text }) => {
      const regex = fromPerl(text, "^", "");
      if (!regex) description.omit(file, key, "dotfiler cannot read this regular expression");
      return regex ?? [];
    });
    return (path) => regexes.some((regex) => regex.test(path.slice(target.length).replace(/^\//, "")));
  };
  const [defers, overrides] = [matcher(options.defer), matcher(options.override)];

  return packages.map((stowed) => {
    const view = viewOf(stowing, stowed);
    const fateOf: View["fateOf"] = (relative, kind): Fate => {
      if (view.fateOf(relative, kind) === "skip") return "skip";
      const [source, there] = [child(stowed.source, relative), view.targetOf(relative)];
      const all = stowed.off ? [] : wanters.get(there) ?? [];
      if (kind === "folder") {
        // Behind a folded folder even the ignored files show.
        const folds = isLinkTo(disk, there, source) || (options.folding && !isFolder(disk, there));
        return folds && all.length === 1 ? "all" : "place";
      }
      if (all.length < 2) return "place";
      const winner = all.find((item) => isLinkTo(disk, there, item.source)) ??
        (defers(there) ? all[0] : overrides(there) ? all.at(-1) : undefined);
      return winner && winner.source !== source ? "skip" : "place";
    };
    return survey(disk, description, { ...view, fateOf });
  });
}
