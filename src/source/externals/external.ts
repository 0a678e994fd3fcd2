/** Files from outside the repo: a git repo's, an archive's, or one that is downloaded as it is. */
import type { Failure } from "../../system/errors.ts";
import type { Path } from "../../system/path.ts";
import type { Rules } from "../rules.ts";

export type Origin =
  | { readonly kind: "git"; readonly url: string; readonly ref?: string }
  | { readonly kind: "archive" | "file"; readonly url: string };

export interface External {
  /** Its key in the manifest. */
  readonly name: string;
  /** The repo's naming has given it, and the manifest has no such key. */
  readonly isNamed?: boolean;
  readonly repo: Path;
  readonly target: Path;
  readonly tags: readonly string[];
  readonly origin: Origin;
  /** How messages and the lock name the origin. It has no password. */
  readonly address: string;
  /** The commit or the SHA-256 that it must have. Undefined until its first fetch. */
  readonly pin?: string;
  /** The manifest gives the pin, so the lock has none. */
  readonly isPinnedByManifest: boolean;
  readonly strip: number;
  readonly include?: Rules;
  readonly exclude?: Rules;
  /** The one member that is placed, at the target itself. */
  readonly file?: string;
  readonly executable?: boolean | Rules;
  /** Where what was fetched is kept. */
  readonly cacheFolder: Path;
  /** Why this run could not fetch it, if it has tried. */
  readonly failure?: Failure;
}

/** The key of `SourceCache.downloads`. */
export function downloadKey(
  { origin, address }: Pick<External, "origin" | "address">,
  pin: string | undefined,
): string {
  return `${origin.kind} ${address} ${pin ?? "newest"}`;
}

/** A file or a link of an external. A single download has one, with an empty name. */
export type Member =
  | {
    readonly kind: "file";
    readonly name: string;
    readonly isExecutable: boolean;
    readonly size: number;
    readonly digest: string;
    read(): Uint8Array;
  }
  | { readonly kind: "link"; readonly name: string; readonly to: string };
