/** `migrate`: recognises another tool's repo and writes a manifest for it. It moves no file and runs no command. */
import type { Context } from "../manage/context.ts";
import type { Draft } from "../plan/draft.ts";
import { writeThrough } from "../plan/folders.ts";
import { manifestFile } from "../source/layout.ts";
import { checkProfiles } from "../source/manifest/profiles.ts";
import { parseManifest } from "../source/manifest/schema.ts";
import { sameBytes, utf8 } from "../system/bytes.ts";
import { type Disk, follow } from "../system/disk.ts";
import { Failure, Misuse } from "../system/errors.ts";
import { expand, isWithin, parent, type Path } from "../system/path.ts";
import { suggest } from "../system/words.ts";
import type { Description } from "./description.ts";
import type { Reader, Site } from "./reader.ts";
import { READERS } from "./readers.ts";
import { isFile, isFolder } from "./shared/files.ts";
import { manifestText } from "./write_manifest.ts";

export interface Migration {
  readonly tool: string;
  readonly description: Description;
  readonly text: string;
}

interface Match {
  readonly reader: Reader;
  readonly site: Site;
  /** What gave it away. */
  readonly path?: Path;
}

function readerNamed(name: string): Reader {
  const reader = READERS.find((reader) => reader.name === name || reader.aliases?.includes(name));
  if (reader) return reader;
  throw new Misuse(
    `dotfiler cannot migrate from "${name}"`,
    suggest(name, READERS.flatMap(({ name, aliases = [] }) => [name, ...aliases])),
  );
}

function matchesIn(site: Site, readers: readonly Reader[]): Match[] {
  const signs = readers.flatMap((reader) => {
    const sign = reader.detect(site);
    return sign ? [{ reader, site, ...sign }] : [];
  });
  const configs = signs.filter(({ kind }) => kind === "config");
  return configs.length > 0 ? configs : signs;
}

/** The folders to try: the one that was named, or else the working folder and then the usual repo. */
function foldersOf(
  { repo, repoOrigin, places: { cwd }, home }: Context,
  disk: Disk,
  named: Path | undefined,
): Path[] {
  if (named) return [isFolder(disk, named) ? named : parent(named)];
  const asked = repoOrigin === "flag" || repoOrigin === "environment";
  return [
    ...new Set(asked || isWithin(cwd, home) ? [repo] : isWithin(repo, cwd) ? [repo, cwd] : [cwd, repo]),
  ];
}

function recognise(context: Context, disk: Disk, from: string | undefined, named: Path | undefined): Match {
  const readers = from === undefined ? READERS : [readerNamed(from)];
  const folders = foldersOf(context, disk, named);
  const sites = folders.filter((folder) => isFolder(disk, folder)).map((folder): Site => ({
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
    ).map((reader) => ({ reader, site: sites[0]!, path: file }))
    : sites.values().map((site) => matchesIn(site, readers)).find(({ length }) => length > 0) ?? [];
  if (matches.length === 1) return matches[0]!;
  if (from) return { reader: readers[0]!, site: sites[0] };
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
    "name the tool with --from; a repo that mirrors the home needs no migration, only dotfiler setup -u",
  );
}

export function readMigration(
  context: Context,
  disk: Disk,
  from: string | undefined,
  typed: string | undefined,
): Migration {
  const named = typed === undefined
    ? undefined
    : follow(disk, expand(context.places.cwd, context.places.userHome, typed));
  if (named && disk.node(named).kind === "absent") {
    throw new Failure(`${named} does not exist`, "name the other tool's repo or its config");
  }
  const { reader, site, path } = recognise(context, disk, from, named);
  const description = reader.read(site, path && isFile(disk, path) ? path : undefined);
  if (isWithin(description.repo, context.home)) {
    throw new Failure(
      `the manifest would be written to ${description.repo}, which holds the home`,
      "move the config into the repo, or name the repo",
    );
  }
  const text = manifestText(description, reader.name);
  // What is written must be something that the next command accepts.
  const file = manifestFile(description.repo);
  checkProfiles(parseManifest(text, file), file);
  return { tool: reader.name, description, text };
}

/** False if a manifest of the user's is there, and stays. */
export function planManifest(draft: Draft, { description, text, tool }: Migration): boolean {
  const file = follow(draft, manifestFile(description.repo));
  const bytes = utf8(text);
  const { kind } = draft.node(file);
  if (kind === "file" && sameBytes(draft.read(file, bytes.length + 1), bytes)) return true;
  const choice = kind === "absent" ? "replace" : draft.ask({
    kind: "conflict",
    path: file,
    reason: "there is a manifest already",
    choices: kind === "file" ? ["replace"] : [],
    hint: "-y backs it up and writes the new one; -D shows that one",
    ...kind === "file" ? { mine: draft.content(file), theirs: { bytes } } : {},
  });
  if (choice === "replace") writeThrough(draft, file, bytes, `from ${tool}`);
  return choice === "replace";
}
