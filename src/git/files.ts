/** What git makes of one file. These answer at once, since a planner may ask, and only rare cases lead here. */
import { below, type Path } from "../system/path.ts";
import { askGitNow } from "./run.ts";

function ask(checkout: Path, ...args: string[]): string {
  return new TextDecoder().decode(askGitNow(checkout, args)).trimEnd();
}

function blobOf(checkout: Path, relative: string, file: Path): string {
  return ask(checkout, "hash-object", `--path=${relative}`, "--", file);
}

export function gitHas(checkout: Path, source: Path, file: Path): boolean {
  return ask(checkout, "cat-file", "-t", blobOf(checkout, below(checkout, source), file)) === "blob";
}

/** Whether a `filter` attribute names one that may hide something. Git LFS only moves the bytes elsewhere. */
export function mayHide(filter: string | undefined): filter is string {
  return filter !== undefined && !["set", "unset", "unspecified", "lfs"].includes(filter);
}

/** Whether `file`, at that path of the checkout, goes into git only by way of a filter such as git-crypt. */
export function isStoredFiltered(checkout: Path, relative: string, file: Path): boolean {
  const [, , filter] = ask(checkout, "check-attr", "-z", "filter", "--", relative).split("\0");
  if (!mayHide(filter)) return false;
  const plain = ask(checkout, "hash-object", "--no-filters", "--", file);
  const filtered = blobOf(checkout, relative, file);
  const staged = ask(checkout, "rev-parse", "--quiet", "--verify", `:0:${relative}`);
  return filtered !== "" && filtered !== plain && staged !== plain;
}
