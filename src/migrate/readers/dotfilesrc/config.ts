/** One `.dotfilesrc`: an INI file, some of whose values are Python literals. */
import type { Disk } from "../../../system/disk.ts";
import type { Path } from "../../../system/path.ts";
import { brokenConfig } from "../../description.ts";
import { textOf } from "../../shared/files.ts";
import { parseLiteral } from "../../shared/literal.ts";
import { asTable, type Table, texts } from "../../shared/values.ts";

export interface Settings {
  readonly file: Path;
  readonly repository?: string;
  readonly prefix?: string;
  readonly ignore: readonly string[];
  readonly packages: readonly string[];
  readonly externals: Table;
  /** Every key, with its section if that is not `dotfiles`. */
  readonly keys: readonly string[];
}

interface Value {
  text: string;
  readonly line: number;
  readonly indent: number;
}

/** As Python reads it: a line that is indented further goes on with the value above. */
function parseIni(text: string, file: Path): Map<string, Value> {
  const values = new Map<string, Value>();
  let section: string | undefined;
  let open: Value | undefined;
  for (const [index, raw] of text.split("\n").entries()) {
    const content = /^\s*[#;]/.test(raw) ? "" : raw.trim();
    const indent = raw.search(/\S/);
    if (content === "" || (open && indent > open.indent)) {
      if (open) open.text += `\n${content}`;
      continue;
    }
    const header = /^\[(.+?)\]/.exec(content);
    const pair = /^([^=:]+)[=:](.*)$/.exec(content);
    if (header) [section, open] = [header[1], undefined];
    else if (pair && section) {
      open = { text: pair[2]!.replace(/\s;.*/, ""), line: index + 1, indent };
      const own = section === "dotfiles" || section === "DEFAULT";
      values.set((own ? "" : `${section}.`) + pair[1]!.trim().toLowerCase(), open);
    } else {
      throw brokenConfig(
        `${file}:${index + 1}` as Path,
        `expected ${section ? "key = value" : "[dotfiles]"}`,
      );
    }
  }
  return values;
}

export function readSettings(disk: Disk, file: Path): Settings {
  const values = parseIni(textOf(disk, file), file);
  const plain = (key: string): string | undefined => values.get(key)?.text.trim() || undefined;
  const literal = (key: string): unknown =>
    plain(key) && parseLiteral(values.get(key)!.text, file, { firstLine: values.get(key)!.line });
  return {
    file,
    repository: plain("repository"),
    prefix: plain("prefix"),
    ignore: texts(literal("ignore"), file, "ignore"),
    packages: texts(literal("packages"), file, "packages"),
    externals: asTable(literal("externals"), file, "externals"),
    keys: [...values.keys()],
  };
}
