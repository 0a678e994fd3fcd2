/** What chezmoi's prefixes and endings say, in both directions. */
import type { FileNode } from "../../../system/disk.ts";
import { isPrivate } from "../../permissions.ts";
import type { Spellings } from "../naming.ts";

export interface FileName {
  readonly kind: "file" | "create" | "modify" | "remove" | "script" | "link";
  /** That of its target. */
  readonly name: string;
  /** The prefixes that it has, without their `_`. */
  readonly has: ReadonlySet<string>;
  readonly isTemplate: boolean;
}

export interface FolderName {
  readonly name: string;
  readonly has: ReadonlySet<string>;
}

const MODES = ["private", "readonly"];
const OF_A_FILE = ["encrypted", ...MODES, "empty", "executable"];
const OF_A_FOLDER = ["remove", "external", "exact", ...MODES];

/** By its first prefix: a file's kind, and the prefixes that may follow, in their order. */
const KINDS: readonly (readonly [prefix: string, kind: FileName["kind"], more: readonly string[]])[] = [
  ["create_", "create", OF_A_FILE],
  ["modify_", "modify", ["encrypted", ...MODES, "executable"]],
  ["remove_", "remove", []],
  ["run_", "script", ["once", "onchange", "before", "after"]],
  ["symlink_", "link", []],
  ["", "file", OF_A_FILE],
];

const STARTS_LIKE_A_PREFIX =
  /^(after|before|create|dot|empty|encrypted|exact|executable|external|literal|modify|once|onchange|private|readonly|remove|run|symlink)_/;

function withoutPrefixes(text: string, prefixes: readonly string[]): FolderName {
  const has = new Set<string>();
  let name = text;
  for (const prefix of prefixes) {
    if (!name.startsWith(`${prefix}_`)) continue;
    has.add(prefix);
    name = name.slice(prefix.length + 1);
  }
  return {
    has,
    name: name.startsWith("dot_") ? `.${name.slice("dot_".length)}` : name.replace(/^literal_/, ""),
  };
}

export function readFolderName(text: string): FolderName {
  return withoutPrefixes(text, OF_A_FOLDER);
}

/** Names mean only themselves below a hidden folder, and below one with `external_`. */
function plainFolderPath(path: string): string {
  const [first, ...rest] = path.split("/");
  const { name, has } = readFolderName(first!);
  if (rest.length === 0) return name;
  const isVerbatim = has.has("external") || first!.startsWith(".");
  return `${name}/${isVerbatim ? rest.join("/") : plainFolderPath(rest.join("/"))}`;
}

export function readFileName(text: string): FileName {
  const [first, kind, more] = KINDS.find(([prefix]) => text.startsWith(prefix))!;
  const { has, name: withEndings } = withoutPrefixes(text.slice(first.length), more);
  const plain = has.has("encrypted") ? withEndings.replace(/\.(age|asc)$/, "") : withEndings;
  const isTemplate = plain.endsWith(".tmpl");
  const name = (isTemplate ? plain.slice(0, -".tmpl".length) : plain).replace(/\.literal$/, "");
  return { kind, name, has, isTemplate };
}

function plainFilePath(path: string): string {
  const folders = path.split("/");
  const text = folders.pop()!;
  const isVerbatim = folders.some((name) => name.startsWith(".") || readFolderName(name).has.has("external"));
  const folder = folders.length > 0 ? plainFolderPath(folders.join("/")) : "";
  if (isVerbatim || text.startsWith(".")) return `verbatim ${folder}/${text}`;
  const { kind, name, has } = readFileName(text);
  // A merge cannot open what gpg has encrypted.
  const cipher = has.has("encrypted") && !text.endsWith(".age") ? " gpg" : "";
  return `${kind}${cipher} ${folder}/${name}`;
}

export const SPELLINGS: Spellings = { plainFolder: plainFolderPath, plainFile: plainFilePath, syntax: "go" };

export function prefixesFor({ mode, size }: FileNode): Record<string, boolean> {
  return {
    private: isPrivate(mode),
    readonly: (mode & 0o222) === 0,
    empty: size === 0,
    executable: (mode & 0o100) !== 0,
  };
}

/** The source's name for a target's, with those of `has` that are true as its prefixes. */
export function spell(name: string, has: Readonly<Record<string, boolean | undefined>>): string {
  const prefixes = OF_A_FILE.filter((prefix) => has[prefix]).map((prefix) => `${prefix}_`).join("");
  if (name.startsWith(".")) return `${prefixes}dot_${name.slice(1)}`;
  return prefixes + (STARTS_LIKE_A_PREFIX.test(name) ? `literal_${name}` : name);
}

/** A folder's name, with `private_` at its place among the prefixes. */
export function asPrivateFolder(text: string): string {
  return text.replace(/^(remove_)?(external_)?(exact_)?/, "$&private_");
}

/** What goes after a file's name. */
export function endings(name: string, { isTemplate = false, isEncrypted = false }): string {
  return (/\.(literal|tmpl)$/.test(name) ? ".literal" : "") + (isTemplate ? ".tmpl" : "") +
    (isEncrypted ? ".age" : "");
}

/** Undefined if the name leaves the mode to the umask. */
export function modeOf({ has }: FolderName, isExecutable: boolean): number | undefined {
  if (!MODES.some((prefix) => has.has(prefix))) return undefined;
  return (isExecutable ? 0o755 : 0o644) & (has.has("private") ? 0o700 : 0o777) &
    (has.has("readonly") ? 0o555 : 0o777);
}
