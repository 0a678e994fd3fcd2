/**
 * What was slow to get, or asked the user for a passphrase. One command may plan more than once, and gets each
 * only once.
 */
import type { Failure } from "../system/errors.ts";
import type { Path } from "../system/path.ts";
import type { Finished } from "../system/process.ts";
import type { TomlValue } from "../system/toml_edit.ts";

/** By their path below the target: one file under the name `""`, or those of a folder, as from an archive. */
export type DecodedFiles = ReadonlyMap<string, { readonly bytes: Uint8Array; readonly mode?: number }>;

export interface SourceCache {
  /** What the manifest's commands have printed, by folder and command. */
  readonly commandResults: Map<string, Finished>;
  readonly openedSecrets: Map<string, Promise<DecodedFiles>>;
  /** What the password managers have said, by reference. */
  readonly vaultAnswers: Map<string, string | Failure>;
  /** By an external's address and the pin that was asked for: the pin of what was fetched, or why nothing was. */
  readonly downloads: Map<string, string | Failure>;
  /** The prompts that have been put to the user. Undefined where there was nobody to answer. */
  readonly promptAnswers: Map<string, TomlValue | undefined>;
  /** The profiles that the host's name has picked, now or before it changed. */
  readonly hostProfiles: Set<string>;
  /** The files that are about to be taken in as packages of their own, so that it is no error if they are absent. */
  readonly newSources: Set<Path>;
}

export function emptyCache(): SourceCache {
  return {
    commandResults: new Map(),
    openedSecrets: new Map(),
    vaultAnswers: new Map(),
    downloads: new Map(),
    promptAnswers: new Map(),
    hostProfiles: new Set(),
    newSources: new Set(),
  };
}
