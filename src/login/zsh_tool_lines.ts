/** The lines that the zsh tool's manual has its users put in their startup files. */
import { STYLES } from "../system/zsh_styles.ts";

/** A line that sources one of that tool's two files. */
export interface SourceLine {
  readonly what: "check_update" | "completions";
  /** As it is written, without its quotes. */
  readonly file: string;
}

const SOURCES =
  /^[^#]*(?:\bsource|(?<!\S)\.)\s+(\S*(?:dotfiler|\.nounpack)\S*\/(check_update|completions)\.z?sh\b)/;

export function readSourceLine(line: string): SourceLine | undefined {
  // Our own line names a file of the same name.
  const [, file, what] = /XDG_DATA_HOME|\.local\/share\/dotfiler/.test(line) ? [] : SOURCES.exec(line) ?? [];
  return file ? { file: file.replace(/["']/g, ""), what: what as SourceLine["what"] } : undefined;
}

/** Whether the line does nothing but source that file, perhaps after a test for it. */
export function onlySources(line: string): boolean {
  return /^\s*(\[\[? -[efrs] \S+ \]\]?\s*&&\s*(\\\n)?\s*)?(source|\.)\s+[^\s;&|]+\s*(#.*)?$/.test(line);
}

/** A path as a shell would write it, with `~` for the home. Undefined if only a shell could work it out. */
export function plainValue(word: string): string | undefined {
  const [, single, double, bare] = /^(?:'([^']*)'|"([^"]*)"|([^\s'"]+))$/.exec(word) ?? [];
  if (single !== undefined) return single;
  const value = (double ?? bare)?.replace(/^(\$HOME|\$\{HOME\})(?=\/|$)/, "~");
  return value === undefined || /[$`\\]/.test(value) || (bare && /[*?[(){};&|<>]/.test(value))
    ? undefined
    : value;
}

/** Stands before a style whose value has gone to the config. Other machines take the value from this comment. */
export const MOVED_MARK = "# Now in dotfiler's config: ";

export interface StyleLine {
  readonly style: string;
  /** Undefined for a style that has no key in the config. */
  readonly key?: string;
  readonly value?: string;
  readonly isMoved: boolean;
}

export function readStyleLine(line: string): StyleLine | undefined {
  const isMoved = line.startsWith(MOVED_MARK);
  const [, context, name, word] =
    /^\s*zstyle\s+['"]?(:dotfile[rs]:\w+)['"]?\s+([\w-]+)\s+(.*?)(?:\s+#.*)?\s*$/.exec(
      isMoved ? line.slice(MOVED_MARK.length) : line,
    ) ?? [];
  if (word === undefined) return undefined;
  const key = STYLES.find((style) => style.context === context && style.name === name)?.key;
  return { style: `${context} ${name}`, key, value: plainValue(word), isMoved };
}
