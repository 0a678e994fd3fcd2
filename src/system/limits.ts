import { Failure } from "./errors.ts";

export const MIB = 1024 * 1024;

export const LIMITS = {
  entries: 500_000,
  depth: 64,
  configBytes: 4 * MIB,
  /** Of a template, and of what it gives. */
  templateBytes: 16 * MIB,
  /** In one list. */
  templateItems: 1_000_000,
  templateTagCharacters: 1_000_000,
  templateSeconds: 4,
  /** Garbage counts, so this is well above the heap at which `scripts/build` has it first collected. */
  templateMemoryBytes: 160 * MIB,
  /** Of one external: its download, and its files together. They are held in memory. */
  externalBytes: 512 * MIB,
  externalFiles: 50_000,
  /** Not a refusal: ingest asks first. */
  ingestBytes: 50 * MIB,
} as const;

export function checkDepth(depth: number, path: string): void {
  if (depth <= LIMITS.depth) return;
  throw new Failure(
    `${path} is past the limit of ${LIMITS.depth} folders deep`,
    "exclude or flatten that folder",
  );
}

export function checkCount(count: number, folder: string): void {
  if (count <= LIMITS.entries) return;
  throw new Failure(
    `${folder} holds more than the limit of ${LIMITS.entries.toLocaleString("en-US")} entries`,
    "exclude what is not configuration in dotfiles_exclude",
  );
}
