/** Which files stay out of an archive for what they hold: secrets, and what git's filters have not yet made. */
import { mayHide } from "../../git/files.ts";
import { filtersOf } from "../../git/filters.ts";
import { repoHolding } from "../../plan/location.ts";
import { findSecret } from "../../source/secret_guard.ts";
import { GIT_CRYPT_START, LFS_POINTER_START, startsWithText } from "../../source/unfiltered.ts";
import type { Disk, FileNode } from "../../system/disk.ts";
import { ignoreFailure } from "../../system/errors.ts";
import { child, type Path } from "../../system/path.ts";
import { shellQuote } from "../../system/words.ts";
import type { Context } from "../context.ts";
import type { FileMember, LeftOut } from "./member.ts";
import { ADD_SECRETS } from "./read_wanted.ts";

interface ScreenOptions {
  readonly secrets: boolean;
  /** The files that a member's bytes come from. */
  readonly inputsOf: (file: FileMember) => readonly Path[];
}

async function filtersIn(
  context: Context,
  files: readonly Path[],
  secrets: boolean,
): Promise<Map<Path, string>> {
  const filters = new Map<Path, string>();
  for (const [repo, inside] of Map.groupBy(new Set(files), (file) => repoHolding(context, file))) {
    if (repo === undefined) continue;
    const asked = filtersOf(repo, inside, `make git status work in ${shellQuote(repo)}; or ${ADD_SECRETS}`);
    for (const [file, filter] of await (secrets ? asked.catch(ignoreFailure) : asked) ?? []) {
      filters.set(file, filter);
    }
  }
  return filters;
}

export async function screenFiles(
  context: Context,
  disk: Disk,
  files: readonly FileMember[],
  { secrets, inputsOf }: ScreenOptions,
): Promise<{ kept: FileMember[]; leftOut: LeftOut[] }> {
  const filters = await filtersIn(context, files.flatMap(inputsOf), secrets);
  const startsWith = (input: Path, start: string): boolean =>
    startsWithText(disk.read(input, start.length), start);

  const whyUnavailable = (inputs: readonly Path[]): Omit<LeftOut, "target"> | undefined => {
    if (inputs.some((input) => startsWith(input, GIT_CRYPT_START))) {
      return {
        reason: "git-crypt is locked",
        hint: "use git-crypt unlock in the repo, then export with --secrets",
      };
    }
    if (inputs.some((input) => filters.get(input) === "lfs" && startsWith(input, LFS_POINTER_START))) {
      return { reason: "it is only a Git LFS pointer", hint: "run dotfiler git lfs pull, then export again" };
    }
    return undefined;
  };
  const whySecret = (file: FileMember, target: Path): string | undefined => {
    const hidden = inputsOf(file).find((input) => mayHide(filters.get(input)));
    if (hidden === undefined) return findSecret(target, file.content);
    return `${"file" in file.content ? "it" : `it is made from ${hidden}, which`} goes through ${
      filters.get(hidden)
    }`;
  };
  /** A secret that is private here stays so, even if nobody has noted its mode. */
  const withSafeMode = (file: FileMember, target: Path): FileMember => {
    if (!("file" in file.content)) return file;
    const mode = file.mode & ((disk.node(file.content.file) as FileNode).mode | 0o700);
    return mode !== file.mode && whySecret(file, target) ? { ...file, mode } : file;
  };

  const kept: FileMember[] = [];
  const leftOut: LeftOut[] = [];
  for (const file of files) {
    const target = child(context.home, file.name);
    const unavailable = whyUnavailable(inputsOf(file));
    const secret = unavailable || secrets ? undefined : whySecret(file, target);
    if (unavailable) leftOut.push({ target, ...unavailable });
    else if (secret) leftOut.push({ target, reason: secret, hint: ADD_SECRETS });
    else kept.push(secrets ? withSafeMode(file, target) : file);
  }
  return { kept, leftOut };
}
