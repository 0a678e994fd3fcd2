/** Where this machine and the remote disagree in a way that only a person can settle. */
import { isBinary } from "../system/bytes.ts";
import { LIMITS } from "../system/limits.ts";

export const SIDES = ["mine", "theirs"] as const;
export type Side = typeof SIDES[number];

export const OTHER = { mine: "theirs", theirs: "mine" } as const;

export interface Clash {
  /** The same for the same clash in a later merge. */
  readonly key: string;
  readonly relative: string;
  readonly reason: string;
  /** The file as each choice would leave it, where that can be shown. A side that has no file is absent. */
  readonly outcomes?: Partial<Record<Side, Uint8Array>>;
  /** The text with conflict markers, for an editor. Absent where only a whole side can be taken. */
  readonly marked?: Uint8Array;
}

/** A side, or the text that the user made of the two. */
export type Resolution = Side | { readonly edited: Uint8Array };

export type ResolveClash = (clash: Clash) => Resolution;

function asText(bytes: Uint8Array): string {
  const isText = bytes.length <= LIMITS.templateBytes && !isBinary(bytes);
  return isText ? new TextDecoder("latin1").decode(bytes) : "";
}

/** Whether a text has a whole conflict in it. A lone marker may be anything. */
export function hasConflictMarkers(bytes: Uint8Array): boolean {
  const text = asText(bytes);
  return /^<{7} /m.test(text) && /^>{7} /m.test(text);
}

/** Whether any of the markers that we wrote for the editor is left. */
export function hasMarkerLines(bytes: Uint8Array): boolean {
  return /^(<{7} mine|\|{7} before|>{7} theirs)/m.test(asText(bytes));
}
