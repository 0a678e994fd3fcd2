/** Which files refer to a source by its name. Their text is searched, since a render takes only this machine's branches. */
import { follow, nodeBehind } from "../../../system/disk.ts";
import { LIMITS } from "../../../system/limits.ts";
import { ancestors, baseName, below, child, type Path } from "../../../system/path.ts";
import { manifestFile } from "../../layout.ts";
import type { NamingContext } from "../naming.ts";
import type { SourceTree } from "./source_tree.ts";

/** Finds the path whole, or in pieces as `joinPath` takes them. */
function patternFor(relative: string, target: string): RegExp {
  const path = relative.split("/").map(RegExp.escape).join('(?:/|"\\s+")');
  // A name such as `bin` is a common word, and counts only where it starts a string or follows the source folder.
  const start = relative === target ? '(?<=^|["`]/?|(?:[dD]ir[\\s}-]*|SOURCE_DIR\\}?|%s)/)' : "(?<![\\w.-])";
  return new RegExp(`${start}${path}(?![\\w.-])`, "m");
}

export function filesThatName({ disk, repo, root }: NamingContext, tree: SourceTree, source: Path): Path[] {
  const isCode = (file: Path): boolean => {
    const { kind, isTemplate } = tree.fileName(file);
    return isTemplate || kind === "script" || kind === "modify" || kind === "link";
  };
  const has = (pattern: RegExp) => (file: Path): boolean => {
    const node = nodeBehind(disk, file);
    if (node.kind !== "file" || node.size > LIMITS.templateBytes) return false;
    const text = new TextDecoder().decode(disk.read(follow(disk, file), node.size));
    // A comment counts only if it has a tag. Those of the manifest name the sources that migrate has left.
    return pattern.test(text.replace(/^\s*#(?!.*\{\{).*/gm, ""));
  };
  const own = [...tree.files.filter(isCode), ...tree.special().map(({ path }) => path), manifestFile(repo)];
  // Git may encrypt a file, or keep it out of commits, under its present name only.
  const ofGit = [...ancestors(source, repo), repo].flatMap((folder) =>
    [".gitattributes", ".gitignore"].map((name) => child(folder, name))
  );
  return [
    ...own.filter(has(patternFor(below(root, source), tree.targetOf(source)))),
    ...ofGit.filter(has(new RegExp(`(?<![\\w.-])${RegExp.escape(baseName(source))}(?![\\w.-])`))),
  ];
}
