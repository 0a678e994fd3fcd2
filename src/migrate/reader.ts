import type { Disk } from "../system/disk.ts";
import type { Path } from "../system/path.ts";
import type { Description } from "./description.ts";

/** What a reader may look at. It reads through `disk`, and runs nothing. */
export interface OldRepo {
  readonly disk: Disk;
  /** The folder that is being migrated. */
  readonly folder: Path;
  readonly home: Path;
  /** For a repo that lived in the home: the git folder that `folder` is a clone of. */
  readonly gitFolder?: Path;
}

export interface Sign {
  /** The tool's config, or the folder whose layout gave it away. */
  readonly path: Path;
  /**
   * From the surest: a config where the tool looks for it; another mark of the tool, such as a config elsewhere in the
   * repo; a layout that others might share.
   */
  readonly kind: "config" | "mark" | "layout";
}

/** One other tool. A new one is `readers/NAME.ts`, or `readers/NAME/reader.ts`, and a line in `readers.ts`. */
export interface Reader {
  /** For `--from`. */
  readonly name: string;
  readonly aliases?: readonly string[];
  /** What `detect` looks for, for the message when nothing is found. */
  readonly looksFor: string;
  /** Its file names say more than where a file goes, so its repo is no mirror of the home even if it looks like one. */
  readonly hasOwnNames?: true;
  /** Where the tool keeps its repo, for someone who names none. Each may start with `~` or `$XDG_`. */
  usualFolders?(disk: Disk, home: Path): readonly string[];
  /** Never throws for a repo that is another tool's. */
  detect(oldRepo: OldRepo): Sign | undefined;
  /** Whether a file that was named on the command line is this tool's config, going by its name or its look. */
  claims?(oldRepo: OldRepo, file: Path): boolean;
  /** Whether a config in a subfolder belongs to this repo, though `detect` does not give that one. */
  owns?(oldRepo: OldRepo, file: Path): boolean;
  /** `file` is the one that was named, or else the one that `detect` found; there may be neither. */
  read(oldRepo: OldRepo, file: Path | undefined): Description;
}
