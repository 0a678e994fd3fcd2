/** What an age file shows without a key: whether it is armored, and a stanza for each key that opens it. */
import { MIB } from "../../system/limits.ts";
import { plural } from "../../system/words.ts";
import { parseRecipient, withoutRepeats } from "./recipient.ts";

export interface Stanza {
  readonly type: string;
  /** For an SSH key, it tells which. */
  readonly tag?: string;
}

const ARMOR = "-----BEGIN AGE ENCRYPTED FILE-----";
const VERSION = "age-encryption.org/v1\n";

export function isArmored(file: Uint8Array): boolean {
  // Any amount of white space may come first, and an editor's BOM.
  const start = file.indexOf("-".charCodeAt(0));
  return start >= 0 && new TextDecoder().decode(file.subarray(0, start + ARMOR.length)).trimStart() === ARMOR;
}

/** The binary form of a file. Undefined if it is no age file. */
export function withoutArmor(file: Uint8Array): Uint8Array | undefined {
  let bytes = file;
  if (isArmored(file)) {
    const body = /^\s*-+BEGIN[A-Z ]+-+([^-]*)-+END[A-Z ]+-+\s*$/.exec(new TextDecoder().decode(file))?.[1];
    try {
      bytes = Uint8Array.fromBase64(body ?? "");
    } catch {
      return undefined;
    }
  }
  return new TextDecoder().decode(bytes.subarray(0, VERSION.length)) === VERSION ? bytes : undefined;
}

/** Undefined if it is no age file. */
export function stanzasOf(file: Uint8Array): Stanza[] | undefined {
  const text = new TextDecoder("latin1").decode(withoutArmor(file)?.subarray(0, MIB));
  const end = text.indexOf("\n--- ");
  if (end < 0) return undefined;
  return [...text.slice(0, end).matchAll(/^-> (\S+)(?: (\S+))?/gm)]
    .map(([, type, first]) => ({ type: type!, tag: type!.startsWith("ssh-") ? first : undefined }))
    // rage adds a stanza of noise, which no key opens.
    .filter(({ type }) => !type.endsWith("-grease"));
}

/** Such a file has no recipients. */
export function hasPassphrase(file: Uint8Array): boolean {
  return stanzasOf(file)?.[0]?.type === "scrypt";
}

/**
 * How many of the recipients a file's header lacks, and how many other keys it has. Only SSH keys are named in a header.
 * The others can only be counted, so one of them in place of another does not show. Undefined if it is no age file.
 */
export function compareKeys(
  file: Uint8Array,
  recipients: readonly string[],
): { lacking: number; unlisted: number } | undefined {
  const stanzas = stanzasOf(file);
  if (stanzas === undefined) return undefined;
  const listed = withoutRepeats(recipients).flatMap((text) => parseRecipient(text) ?? []);
  const listedTags = listed.flatMap((recipient) => recipient.kind === "ssh" ? [recipient.tag] : []);
  const foundTags = stanzas.flatMap(({ tag }) => tag ?? []);
  const listedPlain = listed.filter(({ kind }) => kind === "x25519").length;
  const foundPlain = stanzas.filter(({ type }) => type === "X25519").length;
  const listedOthers = listed.length - listedTags.length - listedPlain;
  const foundOthers = stanzas.length - foundTags.length - foundPlain;

  const lacking = listedTags.filter((tag) => !foundTags.includes(tag)).length +
    Math.max(0, listedPlain - foundPlain) + Math.max(0, listedOthers - foundOthers);
  // A plugin may write several stanzas for one key.
  const unlisted = foundTags.filter((tag) => !listedTags.includes(tag)).length +
    Math.max(0, foundPlain - listedPlain) + (listedOthers === 0 ? foundOthers : 0);
  return { lacking, unlisted };
}

/** The same in words. Undefined if no difference shows. */
export function howKeysDiffer(file: Uint8Array, recipients: readonly string[]): string | undefined {
  const { lacking = 0, unlisted = 0 } = compareKeys(file, recipients) ?? {};
  const faults = [];
  if (lacking > 0) faults.push(`lacks ${plural(lacking, "recipient")}`);
  if (unlisted > 0) faults.push(`still opens with ${plural(unlisted, "key")} not among the recipients`);
  return faults.join(", and ") || undefined;
}

export function startsLikeAge(bytes: Uint8Array): boolean {
  return isArmored(bytes) || withoutArmor(bytes) !== undefined;
}
