/**
 * What was slow to get, or asked the user for a passphrase. One command may plan more than once, and gets each
 * only once.
 */
import type { Finished } from "../system/process.ts";

/** By their path below the target: one file under the name `""`, or those of a folder, as from an archive. */
export type DecodedFiles = ReadonlyMap<string, { readonly bytes: Uint8Array; readonly mode?: number }>;

export interface SourceCache {
  /** What the manifest's commands have printed, by folder and command. */
  readonly commandResults: Map<string, Finished>;
  readonly openedSecrets: Map<string, Promise<DecodedFiles>>;
  /** The profiles that the host's name has picked, now or before it changed. */
  readonly hostProfiles: Set<string>;
}

export function emptyCache(): SourceCache {
  return { commandResults: new Map(), openedSecrets: new Map(), hostProfiles: new Set() };
}
