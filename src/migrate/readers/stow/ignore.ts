/** Stow's ignore lists and `--ignore` options. */
import type { Disk } from "../../../system/disk.ts";
import { baseName, type Path } from "../../../system/path.ts";
import type { Description } from "../../description.ts";
import { textOf } from "../../shared/files.ts";
import type { Written } from "./options.ts";
import { fromPerl, globOf } from "./perl_regex.ts";

export const LOCAL_IGNORE = ".stow-local-ignore";

export interface StowRule {
  /** Takes a path within the package. */
  matches(relative: string): boolean;
  /** A gitignore pattern that comes near, if there is one. */
  readonly pattern?: string;
}

/** With no slash it must match a whole name; with one, whole names anywhere along the path. */
function listRule(text: string): StowRule | undefined {
  const byPath = text.includes("/");
  const regex = byPath ? fromPerl(text, "(?:^|/)", "(?:/|$)") : fromPerl(text, "^", "$");
  if (!regex) return undefined;
  const glob = globOf(text.replace(/^\^|(?<!\\)\$$/g, ""));
  const anywhere = byPath && !glob?.startsWith("/");
  return {
    matches: (relative) => regex.test(byPath ? `/${relative}` : baseName(relative)),
    pattern: glob && anywhere ? `**/${glob.replace(/^\*\//, "")}` : glob,
  };
}

/** An option must match the end of the path. */
function optionRule(text: string): StowRule | undefined {
  // Stow puts the anchor straight after the text, so it holds only for the last alternative.
  const regex = fromPerl(`${text}$`, "", "");
  if (!regex) return undefined;
  const glob = globOf(text.replace(/^\^|(?<!\\)\$$/g, ""));
  const start = text.startsWith("^") ? "/" : glob?.includes("/") ? "**/*" : "*";
  return {
    matches: (relative) => regex.test(relative),
    pattern: glob && start + (start === "/" ? glob : glob.replace(/^\*/, "")),
  };
}

function carried(description: Description, { file, key }: Written, rule: StowRule | undefined): StowRule[] {
  if (!rule) {
    description.omit(file, key, "dotfiler cannot read this regular expression, so it ignores nothing");
  } else if (!rule.pattern) {
    description.omit(file, key, "no pattern says the same, so the paths that match today are named instead");
  }
  return rule ? [rule] : [];
}

/** What stow ignores where there is no list. */
export const DEFAULT_RULES: readonly StowRule[] = [
  ...["RCS", "CVS", "_darcs", "\\.svn", "\\.hg", "\\.git", "\\.gitignore", "\\.cvsignore"],
  ...[".+,v", ".+~", "\\.#.+", "#.*#", "^/README.*", "^/LICENSE.*", "^/COPYING"],
].map((text) => listRule(text)!);

export function readIgnoreList(disk: Disk, description: Description, file: Path): StowRule[] {
  const rules = textOf(disk, file).split("\n").flatMap((line, index) => {
    const text = line.trim().replace(/^#.*|\s+#.+/, "").replaceAll("\\#", "#");
    return text
      ? carried(description, { file, key: `line ${index + 1} (${text})`, text }, listRule(text))
      : [];
  });
  return [...rules, listRule("^/\\.stow-local-ignore")!];
}

export function optionRules(description: Description, options: readonly Written[]): StowRule[] {
  return options.flatMap((option) => carried(description, option, optionRule(option.text)));
}
