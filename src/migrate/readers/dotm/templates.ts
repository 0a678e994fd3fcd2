/** Which of dotm's `.tpl` files dotfiler can render: those that only fill in vars. */
import { TemplateError } from "../../../source/template/dialect.ts";
import { goDialect, goSegments } from "../../../source/template/dialects/go.ts";
import type { Disk } from "../../../system/disk.ts";
import { Failure, unlessFailure } from "../../../system/errors.ts";
import type { Path } from "../../../system/path.ts";
import { readText } from "../../../system/text.ts";

export interface Flaw {
  readonly key: string;
  readonly reason: string;
  /** It can be placed all the same. */
  readonly harmless?: boolean;
}

/** Some names, such as `none`, mean something else to the engine. */
function isUsable(name: string): boolean {
  const context = { lookUp: () => "found", names: () => [] } as const;
  return unlessFailure(() => goDialect.render({ name, text: `{{ .${name} }}` }, context)) === "found";
}

export function flawOf(disk: Disk, file: Path, vars: object): Flaw | undefined {
  try {
    const { text = "", newline = "\n", bom = false } = readText(disk, file) ?? {};
    const parts = goSegments(text);
    for (const { kind, body, line } of parts) {
      if (kind !== "value" || body.startsWith('"')) continue;
      const key = `line ${line}`;
      if (!Object.hasOwn(vars, body)) return { key, reason: `the profile has no var ${body}` };
      if (!isUsable(body)) return { key, reason: `dotfiler cannot have a var named ${body}` };
    }
    if (parts.length === 1 || (newline === "\n" && !bom)) return undefined;
    return { key: "its encoding", reason: "the output has LF line ends and no BOM", harmless: true };
  } catch (error) {
    if (error instanceof TemplateError) return { key: `line ${error.line}`, reason: error.message };
    if (error instanceof Failure) return { key: "its text", reason: error.message };
    throw error;
  }
}
