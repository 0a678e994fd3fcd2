/** A move never overwrites an edit. Files are compared by what they hold, since git does not look at marked ones. */
import { exportFiles } from "../git/attributes.ts";
import { isRegularFile, type TreeChange, type TreeEntry } from "../git/entries.ts";
import { MARKS, type StagedEntry } from "../git/index.ts";
import { tryGit } from "../git/run.ts";
import type { ScratchCheckout } from "../git/scratch.ts";
import { hasShape, shapeAt } from "../plan/shape.ts";
import { Failure } from "../system/errors.ts";
import { child, type Path } from "../system/path.ts";
import { RealDisk } from "../system/real_disk.ts";
import { listed, shellQuote } from "../system/words.ts";

/** The blob that each file would become. One that git cannot be asked about is absent. */
async function blobsOf(
  checkout: ScratchCheckout,
  paths: readonly string[],
): Promise<Map<string, string | undefined>> {
  const plain = paths.filter((path) => !/^"|[\r\n]/.test(path));
  if (plain.length === 0) return new Map();
  const { stdout } = await tryGit(checkout, ["hash-object", "--stdin-paths"], {
    input: `${plain.join("\n")}\n`,
  });
  const objects = stdout.split("\n");
  return new Map(plain.map((path, index) => [path, objects[index]]));
}

/** The paths among `changes` whose files are neither what the tree `from` has, nor already what is coming. */
export async function findEdited(
  checkout: ScratchCheckout,
  from: string | undefined,
  changes: readonly TreeChange[],
): Promise<string[]> {
  const disk = new RealDisk();
  const fileOf = (relative: string): Path => child(checkout.path, relative);
  const hasGitModeOf = (relative: string, entry: TreeEntry | undefined): boolean => {
    const node = disk.node(fileOf(relative));
    if (node.kind !== "file" || !isRegularFile(entry)) return entry !== undefined;
    return !checkout.config.isOn("core.filemode", true) ||
      (entry.mode === "100755") === ((node.mode & 0o100) !== 0);
  };
  const isFile = ({ relative }: TreeChange): boolean => disk.node(fileOf(relative)).kind === "file";
  const blobs = await blobsOf(checkout, changes.filter(isFile).map(({ relative }) => relative));
  const unsure = changes.filter(({ relative, before, after }) => {
    if (disk.node(fileOf(relative)).kind === "absent") return after !== undefined;
    return ![before, after].some((entry) =>
      entry && entry.object === blobs.get(relative) && hasGitModeOf(relative, entry)
    );
  });
  if (unsure.length === 0) return [];

  // Links have no such blob, and a filter may give another one each time. For those, the checkout is made again.
  const exported = await exportFiles(
    checkout,
    from!,
    new Map(unsure.map(({ relative, before }) => [relative, before!])),
  );
  return unsure.filter(({ relative, before }) =>
    !hasShape(disk, fileOf(relative), shapeAt(disk, child(exported, relative))!) ||
    !hasGitModeOf(relative, before)
  ).map(({ relative }) => relative);
}

/** `within` is the repo that dotfiler works in, which is another folder if the checkout is one of its submodules. */
export function editsInTheWay(
  checkout: Path,
  within: Path,
  paths: readonly string[],
  index: ReadonlyMap<string, StagedEntry>,
): Failure {
  const files = listed(paths.map((path) => child(checkout, path)));
  const message = `the update would overwrite your uncommitted work in ${files}; nothing was changed`;
  if (checkout !== within) {
    return new Failure(
      message,
      `to set that work aside, run: dotfiler git -C ${shellQuote(checkout)} stash && dotfiler sync`,
    );
  }
  const marked = paths.filter((path) => index.get(path)?.marks.length).map(shellQuote).join(" ");
  if (marked === "") {
    return new Failure(
      message,
      "dotfiler sync commits your work and combines the two; run: dotfiler sync; or drop an edit with dotfiler git restore PATH",
    );
  }
  const unmark = MARKS.map((mark) => `dotfiler git update-index --no-${mark} -- ${marked}`);
  return new Failure(
    message,
    `git was told not to look at it; to send your edit to every machine, run: ${
      unmark.join(" && ")
    } && dotfiler sync; ` +
      `to drop it, put dotfiler git restore -- ${marked} before the sync`,
  );
}
