/** Whether dotfiler can render a template of dotter's, and which names the templates ask about. */
import { TemplateError } from "../../../source/template/dialect.ts";
import { usesOf } from "../../../source/template/handlebars/uses.ts";
import { type Disk, follow, nodeBehind } from "../../../system/disk.ts";
import { Failure } from "../../../system/errors.ts";
import { LIMITS } from "../../../system/limits.ts";
import { absolute, isWithin, type Path } from "../../../system/path.ts";
import { attempt } from "../../shared/attempt.ts";
import { isFile, textOf } from "../../shared/files.ts";

export interface Use {
  readonly keys: readonly string[];
  /** The template may rely on this name being undefined. */
  readonly isTested: boolean;
  /** dotter's package that the template is in. */
  readonly package?: string;
}

/** dotter's own test: the file is UTF-8, and has two opening braces. */
export function looksLikeTemplate(disk: Disk, file: Path): boolean {
  const node = nodeBehind(disk, file);
  if (node.kind !== "file" || node.size > LIMITS.templateBytes) return false;
  const bytes = disk.read(follow(disk, file), node.size);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes).includes("{{");
  } catch {
    return false;
  }
}

export class TemplateChecker {
  /** Those of every text that was checked. */
  readonly uses: Use[] = [];

  constructor(
    private readonly disk: Disk,
    private readonly repo: Path,
    private readonly rhaiHelpers: readonly string[],
  ) {}

  /** Why the text cannot be rendered, if it cannot. `trail` has the files that led to it. */
  problemIn(text: string, owner?: string, trail: readonly Path[] = []): string | undefined {
    let found;
    try {
      found = usesOf(text);
    } catch (error) {
      if (!(error instanceof TemplateError)) throw error;
      return trail.length > 0 && error.line ? `line ${error.line}: ${error.message}` : error.message;
    }
    for (const [paths, isTested] of [[found.tested, true], [found.printed, false]] as const) {
      for (const keys of paths) {
        if (keys[0] === "dotter" && keys[1] === "files") return "dotfiler has no dotter.files";
        // A helper that takes no value is written like a var.
        if (!isTested && keys.length === 1 && this.rhaiHelpers.includes(keys[0]!)) {
          return `dotfiler has no helper "${keys[0]}"`;
        }
        this.uses.push({ keys, isTested, package: owner });
      }
    }
    for (const name of found.included) {
      const file = absolute(this.repo, name);
      if (!isWithin(this.repo, file)) return `it includes ${name}, which is outside the repo`;
      const problem = !trail.includes(file) && isFile(this.disk, file) &&
        this.problemInFile(file, owner, trail);
      if (problem) return `in ${name}, ${problem}`;
    }
    return undefined;
  }

  problemInFile(file: Path, owner?: string, trail: readonly Path[] = []): string | undefined {
    if (!looksLikeTemplate(this.disk, file)) return undefined;
    const text = attempt(() => textOf(this.disk, file));
    return text instanceof Failure ? text.message : this.problemIn(text, owner, [...trail, file]);
  }
}
