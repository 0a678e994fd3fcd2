/** Git keeps only the executable bit, so private modes are noted in the repo, by path. */
import * as v from "valibot";
import type { Disk } from "../system/disk.ts";
import { Failure } from "../system/errors.ts";
import { LIMITS, MIB } from "../system/limits.ts";
import { child, type Path } from "../system/path.ts";
import { type Decoded, EMPTY_TEXT, encodeLike, readText } from "../system/text.ts";
import { parseToml, table, validate, VERSION_1 } from "../system/toml.ts";
import { editTomlTable } from "../system/toml_edit.ts";
import { octal } from "../system/words.ts";

const HEADER = `# Private modes, which git does not keep. dotfiler restores them when it unpacks.
version = 1
`;

const MODE_ADVICE = 'expected an octal mode\nwrite it in quotes, such as "600"';
export const MODE = v.pipe(v.string(MODE_ADVICE), v.regex(/^0?[0-7]{3}$/, MODE_ADVICE));

const SCHEMA = table({ version: VERSION_1, modes: v.optional(v.record(v.string(), MODE), {}) });

export const PERMISSIONS_PATH = ".nounpack/permissions.toml";

export function permissionsFile(repo: Path): Path {
  return child(repo, PERMISSIONS_PATH);
}

export function isPrivate(mode: number): boolean {
  return (mode & 0o004) === 0;
}

/** A noted mode, with the executable bit as git has it: that one is git's to change. */
export function withExecutableBit(noted: number, actual: number): number {
  return actual & 0o100 ? noted | 0o100 : noted & ~0o111;
}

/** Modes by path in the repo. */
export function readPermissions(disk: Disk, repo: Path): Map<string, number> {
  const file = permissionsFile(repo);
  const found = readText(disk, file);
  return found === undefined ? new Map() : parsePermissions(found.text, file);
}

export function parsePermissions(text: string, file: Path): Map<string, number> {
  const data = parseToml(text, file);
  validate(SCHEMA, data, file);
  // Read from the parsed data: the validator's copy leaves out keys such as "constructor".
  return new Map(Object.entries(data.modes ?? {}).map(([path, mode]) => [path, parseInt(mode, 8)]));
}

/** The file with these modes noted, or dropped where undefined. */
export function withModes(
  original: Decoded,
  modes: Iterable<readonly [string, number | undefined]>,
): Uint8Array {
  const values = new Map(
    [...modes].map(([path, mode]) => [path, mode === undefined ? undefined : octal(mode)]),
  );
  return encodeLike(original, editTomlTable(original.text, ["modes"], values));
}

/** The same for a repo's file. Undefined if it says so already. */
export function editPermissions(
  disk: Disk,
  repo: Path,
  modes: ReadonlyMap<string, number | undefined>,
): Uint8Array | undefined {
  const noted = readPermissions(disk, repo);
  const changes = [...modes].filter(([path, mode]) => noted.get(path) !== mode);
  if (changes.length === 0) return undefined;
  const original = readText(disk, permissionsFile(repo)) ?? { ...EMPTY_TEXT, text: HEADER };
  const bytes = withModes(original, changes);
  if (bytes.length <= LIMITS.configBytes) return bytes;
  throw new Failure(
    `so many private files would take ${permissionsFile(repo)} past the limit of ${
      LIMITS.configBytes / MIB
    } MiB`,
    "make their folder private and the files readable, or give a package a perm",
  );
}
