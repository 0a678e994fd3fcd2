/** Files that git checked out without their filter: still encrypted by git-crypt, or only a pointer of Git LFS. */
import type { Disk } from "../system/disk.ts";
import { below, child, isWithin, parent, type Path } from "../system/path.ts";
import { readText } from "../system/text.ts";
import { listed, shellQuote } from "../system/words.ts";
import type { Entry, Notice } from "./entry.ts";
import { patternsOf } from "./rules.ts";
import { walk } from "./walk.ts";

export const GIT_CRYPT_START = "\0GITCRYPT\0";
export const LFS_POINTER_START = "version https://git-lfs.github.com/spec/";

export function startsWithText(bytes: Uint8Array, start: string): boolean {
  return String.fromCharCode(...bytes.subarray(0, start.length)) === start;
}

/** The sources that a line of a `.gitattributes` gives a filter. Most repos have none, and no file is read. */
function filteredSources(disk: Disk, repo: Path, entries: readonly Entry[]): Path[] {
  const nested = entries.filter((entry) => entry.source.endsWith("/.gitattributes") && entry.repo === repo);
  const attributeFiles = new Set([child(repo, ".gitattributes"), ...nested.map(({ source }) => source)]);
  const found = new Set<Path>();
  for (const file of attributeFiles) {
    const text = disk.node(file).kind === "file" ? readText(disk, file, { lenient: true })!.text : "";
    const rules = patternsOf(text.match(/^[^\s#]\S*(?=.*\sfilter=)/gm) ?? [], file);
    if (rules === undefined) continue;
    const folder = parent(file);
    const consider = (path: Path): boolean => {
      if (rules.matches(below(folder, path), false) && disk.node(path).kind === "file") found.add(path);
      return true;
    };
    for (const { source } of entries.filter(({ source }) => source !== folder && isWithin(folder, source))) {
      if (disk.node(source).kind === "folder") walk(disk, source, consider);
      else consider(source);
    }
  }
  return [...found];
}

export function unfilteredFiles(disk: Disk, repo: Path, entries: readonly Entry[]): Notice[] {
  const sources = filteredSources(disk, repo, entries);
  const startingWith = (start: string): Path[] =>
    sources.filter((source) => startsWithText(disk.read(source, start.length), start));
  const [locked, pointers] = [startingWith(GIT_CRYPT_START), startingWith(LFS_POINTER_START)];
  const notices: Notice[] = [];
  if (locked.length > 0) {
    notices.push({
      message: `git-crypt is locked here, so these are still encrypted: ${listed(locked)}`,
      hint: `use git-crypt unlock in ${shellQuote(repo)}, then dotfiler setup -u`,
    });
  }
  if (pointers.length > 0) {
    notices.push({
      message: `these are only Git LFS pointers, not the files: ${listed(pointers)}`,
      hint:
        "install git-lfs, then run: dotfiler git lfs install && dotfiler git lfs pull && dotfiler setup -u",
    });
  }
  return notices;
}
