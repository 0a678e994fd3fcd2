/** The lock: for each external, the commit or the digest that every machine gets. */
import * as v from "valibot";
import type { Disk } from "../../system/disk.ts";
import { child, type Path } from "../../system/path.ts";
import { EMPTY_TEXT, encodeLike, readText } from "../../system/text.ts";
import { parseToml, table, tableOf, validate, VERSION_1 } from "../../system/toml.ts";
import { editToml, removeFromToml } from "../../system/toml_edit.ts";

export const LOCK_PATH = ".nounpack/externals.lock";

const HEADER = `# What each external is pinned to. dotfiler update --externals moves the pins.
version = 1
`;

const BAD_PIN = "expected a commit or a SHA-256\ndelete that line, and dotfiler setup -u pins it again";
const PIN = v.pipe(v.string(BAD_PIN), v.regex(/^([\da-f]{40}|[\da-f]{64})$/, BAD_PIN));
const SCHEMA = table({ version: VERSION_1, pins: v.optional(tableOf(tableOf(PIN)), {}) });

/** By the external's name, and then by address: with a var in it, an address may differ between machines. */
export type Pins = Readonly<Record<string, Readonly<Record<string, string>>>>;

export function lockFile(repo: Path): Path {
  return child(repo, LOCK_PATH);
}

export function readPins(disk: Disk, repo: Path): Pins {
  const file = lockFile(repo);
  return validate(SCHEMA, parseToml(readText(disk, file)?.text ?? "", file), file).pins;
}

/** The lock's bytes once it has these pins and no others. */
export function lockWith(disk: Disk, repo: Path, pins: Pins): Uint8Array {
  const before = readPins(disk, repo);
  const original = readText(disk, lockFile(repo)) ?? { ...EMPTY_TEXT, text: HEADER };
  let { text } = original;
  for (const name of Object.keys(before)) if (!pins[name]) text = removeFromToml(text, ["pins", name]);
  for (const [name, byAddress] of Object.entries(pins)) {
    for (const address of Object.keys({ ...byAddress, ...before[name] })) {
      const pin = byAddress[address];
      if (pin !== before[name]?.[address]) text = editToml(text, ["pins", name, address], pin);
    }
  }
  return encodeLike(original, text);
}
