/** Which filter, such as git-crypt, each file of a checkout goes through. */
import { Failure, ignoreFailure } from "../system/errors.ts";
import { readOrEmpty } from "../system/machine.ts";
import { ancestors, below, child, parent, type Path } from "../system/path.ts";
import { mayHide } from "./files.ts";
import { git, isCheckout, joinZ, splitZ } from "./run.ts";

/** A `.gitattributes` on the way to one of the files that names a filter which may hide something. */
function attributesThatHide(top: Path, files: readonly Path[]): Path | undefined {
  const folders = new Set([top, ...files.flatMap((file) => [...ancestors(file, top)])]);
  return [...folders].map((folder) => child(folder, ".gitattributes")).find((file) =>
    [...readOrEmpty(file).matchAll(/^[^#\n].*\sfilter=(\S+)/gm)].some(([, filter]) => mayHide(filter))
  );
}

/**
 * The `filter` attribute of each of these files of `repo`, asked of the submodule that has it, if one does. Where git
 * cannot answer and a filter may hide something, it throws with `hint`.
 */
export async function filtersOf(
  repo: Path,
  files: readonly Path[],
  hint: string,
): Promise<Map<Path, string>> {
  const checkouts = new Map<Path, Path>();
  const checkoutOf = (file: Path): Path =>
    checkouts.getOrInsertComputed(parent(file), () => ancestors(file, repo).find(isCheckout) ?? repo);
  const filters = new Map<Path, string>();
  for (const [checkout, inside] of Map.groupBy(files, checkoutOf)) {
    const input = joinZ(inside.map((file) => below(checkout, file)));
    const answer = await git(checkout, ["check-attr", "-z", "--stdin", "filter"], { input }).catch(
      ignoreFailure,
    );
    const attributes = answer === undefined ? attributesThatHide(checkout, inside) : undefined;
    if (attributes) {
      throw new Failure(`${attributes} names a filter, and git cannot tell here which files it covers`, hint);
    }
    const fields = splitZ(answer ?? "");
    for (let i = 0; i < fields.length; i += 3) filters.set(child(checkout, fields[i]!), fields[i + 2]!);
  }
  return filters;
}
