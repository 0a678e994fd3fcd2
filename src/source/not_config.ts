/** Caches, histories, saved logins and the like: what `scan_rules.txt` keeps out of a folder that is taken whole. */
import type { Disk } from "../system/disk.ts";
import { below, isWithin, type Path } from "../system/path.ts";
import { parseRules, type Rule, Rules } from "./rules.ts";
import rulesText from "./scan_rules.txt" with { type: "text" };

export interface NotConfigKind {
  /** It completes "it is". */
  readonly what: string;
  /** Someone who asks for secrets to go in means these too. */
  readonly isSecret: boolean;
}

interface RuleSets {
  /** Those that hold in any folder. */
  readonly byName: Rules;
  /** Those that start at the home. */
  readonly byPlace: Rules;
}

let ruleSets: RuleSets | undefined;

function readRuleSets(): RuleSets {
  const all = parseRules(rulesText, "scan");
  const startsAtHome = ({ pattern }: Rule): boolean => /^!?\//.test(pattern);
  return {
    byName: new Rules(all.filter((rule) => !startsAtHome(rule))),
    byPlace: new Rules(all.filter(startsAtHome)),
  };
}

const LINES = rulesText.split("\n");

function kindOf({ line }: Rule): NotConfigKind {
  const heading = LINES.slice(0, line).findLast((text) => text.startsWith("## "))!;
  return { what: heading.replace(/^## (secret: )?/, ""), isSecret: heading.startsWith("## secret: ") };
}

function ruleFor(rules: Rules, relative: string, isFolder: boolean): Rule | undefined {
  return rules.matches(relative, isFolder) ? rules.explain(relative, isFolder).rule : undefined;
}

/** To name a folder is to want it, so the rules against it, or against a folder above it, are dropped. */
function withoutRulesAgainst(rules: Rules, folder: string): Rules {
  const against = folder === "" ? undefined : ruleFor(rules, folder, true);
  return against
    ? withoutRulesAgainst(new Rules(rules.all.filter((rule) => rule !== against)), folder)
    : rules;
}

/** Judges what lies inside one folder: the home, or one that the user has named. */
export class NotConfig {
  #byPlace?: Rules;

  constructor(private readonly home: Path, private readonly folder: Path) {}

  /** What the thing at `target` is, if it is no configuration. */
  find(disk: Disk, target: Path, realPath: Path = target): NotConfigKind | undefined {
    const { home, folder } = this;
    const { byName, byPlace } = ruleSets ??= readRuleSets();
    const { kind } = disk.node(realPath);
    const rules = [ruleFor(byName, below(folder, target), kind === "folder")];
    // A script called git-history is no history.
    if (rules[0] && kind === "file" && new TextDecoder().decode(disk.read(realPath, 3)) === "#!/") {
      if (!kindOf(rules[0]).isSecret) rules.pop();
    }
    if (isWithin(home, folder)) {
      this.#byPlace ??= withoutRulesAgainst(byPlace, below(home, folder));
      rules.push(ruleFor(this.#byPlace, below(home, target), kind === "folder"));
    }
    const kinds = rules.flatMap((rule) => rule ? [kindOf(rule)] : []);
    return kinds.find(({ isSecret }) => isSecret) ?? kinds[0];
  }
}
