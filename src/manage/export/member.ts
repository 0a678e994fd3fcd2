import type { Content } from "../../system/disk.ts";
import type { Path } from "../../system/path.ts";

/** One thing in an archive. Its name is its path below the home. */
export type Member =
  | FileMember
  | { readonly kind: "folder"; readonly name: string; readonly mode: number }
  | { readonly kind: "link"; readonly name: string; readonly to: string };

export interface FileMember {
  readonly kind: "file";
  readonly name: string;
  readonly mode: number;
  readonly size: number;
  readonly content: Content;
}

/** Something that the repos want, and that the archive does not have. */
export interface LeftOut {
  readonly target: Path;
  readonly reason: string;
  readonly hint: string;
}
