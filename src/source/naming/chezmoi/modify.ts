/** A `modify_` file that is a template: it gets its target's text, and gives the new one. */
import { type Disk, follow, nodeBehind } from "../../../system/disk.ts";
import { DependsOnMachine, Failure } from "../../../system/errors.ts";
import { LIMITS, MIB } from "../../../system/limits.ts";
import type { Path } from "../../../system/path.ts";
import type { Dialect } from "../../template/dialect.ts";
import { DIRECTIVE_MARK } from "../../template/go/escape.ts";
import type { FileName } from "./attributes.ts";

const MARK = "chezmoi:modify-template";

/** Any other `modify_` file is a script. */
export function isModifyTemplate(disk: Disk, source: Path, { kind, has, isTemplate }: FileName): boolean {
  if (kind !== "modify" || isTemplate || has.has("encrypted")) return false;
  const node = nodeBehind(disk, source);
  if (node.kind !== "file" || node.size > LIMITS.templateBytes) return false;
  return new TextDecoder().decode(disk.read(follow(disk, source), node.size)).includes(MARK);
}

/** The marked lines become empty directives, which are left out too, so that errors name the right lines. */
export function withoutMarks(dialect: Dialect): Dialect {
  const unmarked = (text: string): string =>
    text.split("\n").map((line) => line.includes(MARK) ? DIRECTIVE_MARK : line).join("\n");
  return {
    ...dialect,
    hasTags: () => true,
    render: (template, context) => dialect.render({ ...template, text: unmarked(template.text) }, context),
  };
}

/** For a template that has failed after it read its target. An error may quote that text, which may be a secret. */
export function failureWithTarget(error: Failure, source: Path, target: Path, isSecret: boolean): Failure {
  const what = isSecret ? /^.*?:\d+(?=:)/.exec(error.message)?.[0] ?? source : error.message;
  return new DependsOnMachine(
    `${what}${isSecret ? ": it fails" : ","} with the text of ${target}`,
    `if ${target} is damaged or missing, mend it, or leave it alone with dotfiler skip PATH; otherwise ${error.hint}`,
  );
}

/** Exactly as it is, with any BOM and CRLF. Empty if there is no file. */
export function textOfTarget(disk: Disk, target: Path): string {
  const node = nodeBehind(disk, target);
  if (node.kind !== "file") return "";
  const refusal = (reason: string): Failure =>
    new Failure(`${target} ${reason}, so no template can change it`, "dotfiler skip PATH leaves it alone");
  if (node.size > LIMITS.templateBytes) throw refusal(`is larger than ${LIMITS.templateBytes / MIB} MiB`);
  const bytes = disk.read(follow(disk, target), node.size);
  try {
    return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    throw refusal("is not UTF-8");
  }
}
