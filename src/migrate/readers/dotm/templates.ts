/** Which of dotm's `.tpl` files dotfiler can render with a profile's vars. */
import { render } from "../../../source/template/go/mod.ts";
import type { Disk } from "../../../system/disk.ts";
import { Failure } from "../../../system/errors.ts";
import type { Path } from "../../../system/path.ts";
import { readText } from "../../../system/text.ts";

export interface Flaw {
  readonly key: string;
  readonly reason: string;
  /** It can be placed all the same. */
  readonly harmless?: boolean;
}

export function flawOf(disk: Disk, file: Path, vars: object): Flaw | undefined {
  const known = new Map(Object.entries(vars));
  try {
    const { text = "", newline = "\n", bom = false } = readText(disk, file) ?? {};
    // With no machine in the context, a template can run nothing.
    render({ name: "", text }, {
      lookUp: (name) => known.get(name),
      names: () => [...known.keys()],
      load: () => undefined,
    });
    if (!text.includes("{{") || (newline === "\n" && !bom)) return undefined;
    return { key: "its encoding", reason: "the output has LF line ends and no BOM", harmless: true };
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    const [, line, reason = error.message] = /^:(\d+): (.*)/s.exec(error.message) ?? [];
    return { key: line ? `line ${line}` : "its text", reason };
  }
}
