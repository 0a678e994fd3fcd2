/** Which tool a repo is from, and which of its files is the config. */
import type { Context } from "../manage/context.ts";
import { expandVariables } from "../source/manifest/targets.ts";
import { type Disk, tryFollow } from "../system/disk.ts";
import { Failure, Misuse } from "../system/errors.ts";
import { expand, isWithin, parent, type Path } from "../system/path.ts";
import { suggest } from "../system/words.ts";
import type { OldRepo, Reader, Sign } from "./reader.ts";
import { READERS } from "./readers.ts";
import { isFile, isFolder } from "./shared/files.ts";

interface Match {
  readonly reader: Reader;
  readonly oldRepo: OldRepo;
  /** What gave it away. */
  readonly path?: Path;
}

function readerNamed(name: string): Reader {
  const reader = READERS.find((reader) => reader.name === name || reader.aliases?.includes(name));
  if (reader) return reader;
  throw new Misuse(
    `dotfiler cannot migrate from "${name}"`,
    suggest(name, ["zsh", ...READERS.flatMap(({ name, aliases = [] }) => [name, ...aliases])]),
  );
}

export function matchesIn(oldRepo: OldRepo, readers: readonly Reader[]): (Match & Sign)[] {
  const signs = readers.flatMap((reader) => {
    const sign = reader.detect(oldRepo);
    return sign ? [{ reader, oldRepo, ...sign }] : [];
  });
  const { config, mark } = Object.groupBy(signs, ({ kind }) => kind);
  return config ?? mark ?? signs;
}

/** Those of the tools' own places for a repo that this machine has. */
export function usualFolders({ home }: Context, disk: Disk, readers: readonly Reader[]): Path[] {
  return readers.flatMap((reader) => reader.usualFolders?.(disk, home) ?? []).flatMap((text) => {
    const folder = tryFollow(disk, expand(home, home, expandVariables(text, { home, userHome: home }, text)));
    return folder && isFolder(disk, folder) ? [folder] : [];
  });
}

/** The folders to try: the one that was named, or else the working folder and then the usual repo. */
function foldersOf(
  context: Context,
  disk: Disk,
  readers: readonly Reader[],
  named: Path | undefined,
): Path[] {
  const { repo, repoOrigin, machinePaths: { cwd }, home } = context;
  if (named) return [isFolder(disk, named) ? named : parent(named)];
  const asked = repoOrigin === "flag" || repoOrigin === "environment";
  if (asked) return [repo];
  const near = !cwd || isWithin(cwd, home) ? [repo] : isWithin(repo, cwd) ? [repo, cwd] : [cwd, repo];
  return [...new Set([...near, ...isFolder(disk, repo) ? [] : usualFolders(context, disk, readers)])];
}

export function recognise(
  context: Context,
  disk: Disk,
  from: string | undefined,
  named: Path | undefined,
): Match {
  const readers = from === undefined ? READERS : [readerNamed(from)];
  const folders = foldersOf(context, disk, readers, named);
  const sites = folders.filter((folder) => isFolder(disk, folder)).map((folder): OldRepo => ({
    disk,
    folder,
    home: context.home,
  }));
  if (sites[0] === undefined) {
    throw new Failure(
      `there is no folder ${folders[0]}`,
      "run this in the other tool's repo, or name that repo or its config",
    );
  }

  const file = named && isFile(disk, named) ? named : undefined;
  const matches = file
    ? readers.filter((reader) =>
      from || reader.detect(sites[0]!)?.path === file || reader.claims?.(sites[0]!, file)
    ).map((reader) => ({ reader, oldRepo: sites[0]!, path: file }))
    : sites.values().map((oldRepo) => matchesIn(oldRepo, readers)).find(({ length }) => length > 0) ?? [];
  if (matches.length === 1) return matches[0]!;
  if (from) return { reader: readers[0]!, oldRepo: sites[0] };
  if (matches.length > 1) {
    const candidates = matches.map(({ reader, path }) => `${reader.name} (${path})`).join(" and ");
    throw new Failure(
      `the repo could be from more than one tool: ${candidates}`,
      `say which: dotfiler migrate --from ${matches[0]!.reader.name}`,
    );
  }
  throw new Failure(
    `${file ?? folders.join(" or ")} is from no tool that dotfiler knows; it looked for ${
      READERS.map(({ name, looksFor }) => `${looksFor} (${name})`).join("; ")
    }`,
    "name the tool with --from; a repo that mirrors the home needs no migration, only dotfiler setup -u; after the zsh tool, --from zsh tidies up",
  );
}
