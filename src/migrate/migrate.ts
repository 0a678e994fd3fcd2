/** `migrate`: recognises another tool's repo and writes a manifest for it. It moves no file and runs no command. */
import { configValue } from "../manage/config_get_set.ts";
import type { Context } from "../manage/context.ts";
import { editConfig } from "../manage/edit_config_file.ts";
import { rememberRepo, remembersRepo } from "../manage/init.ts";
import { hideOwnFilesFromGit } from "../manage/own_files.ts";
import type { Planner } from "../manage/planner.ts";
import type { Draft } from "../plan/draft.ts";
import { writeThrough } from "../plan/folders.ts";
import type { Notice } from "../source/entry.ts";
import { hasManifest, manifestFile } from "../source/layout.ts";
import { checkProfiles } from "../source/manifest/profiles.ts";
import { parseManifest } from "../source/manifest/schema.ts";
import { sameBytes, utf8 } from "../system/bytes.ts";
import { type Disk, follow } from "../system/disk.ts";
import { Failure } from "../system/errors.ts";
import { typedPath } from "../system/machine_paths.ts";
import { isWithin, type Path } from "../system/path.ts";
import { editToml } from "../system/toml_edit.ts";
import type { Description } from "./description.ts";
import { readFromTop } from "./find_top.ts";
import { planClone } from "./home_repo/clone.ts";
import { matchHomeRepo, type PendingClone } from "./home_repo/match.ts";
import { noteTargetsOutsideHome } from "./outside_home.ts";
import { recognise } from "./recognise.ts";
import { isFile } from "./shared/files.ts";
import { noteEmptySubmodules } from "./shared/submodules.ts";
import { manifestText } from "./write_manifest.ts";

export interface Migration {
  readonly tool: string;
  readonly description: Description;
  readonly text: string;
  /** For a repo that lives in the home. */
  readonly clone?: PendingClone;
  readonly warnings?: readonly Notice[];
}

export function readMigration(
  context: Context,
  disk: Disk,
  from: string | undefined,
  typed: string | undefined,
): Migration {
  const named = typed === undefined ? undefined : follow(disk, typedPath(context.machinePaths, typed));
  if (named && disk.node(named).kind === "absent") {
    throw new Failure(`${named} does not exist`, "name the other tool's repo or its config");
  }
  const inHome = matchHomeRepo(context, disk, from, named);
  const { reader, oldRepo, path } = inHome ?? recognise(context, disk, from, named);
  const config = path && isFile(disk, path) ? path : undefined;
  const description = config && config === named
    ? readFromTop(reader, oldRepo, config)
    : reader.read(oldRepo, config);
  noteEmptySubmodules(disk, description, reader.name);
  noteTargetsOutsideHome(description);
  if (isWithin(description.repo, context.home)) {
    throw new Failure(
      `the manifest would be written to ${description.repo}, which holds the home`,
      "move the config into the repo, or name the repo",
    );
  }
  const { packages, links, folders, mirror } = description.manifest;
  const [missing] = description.missingSources;
  if (missing && mirror === false && !packages && !links && !folders) {
    throw new Failure(
      `nothing would be placed: the sources that ${
        config ?? "the config"
      } names are not in ${description.repo}, such as ${missing}`,
      "run this at the top of the repo, with its files checked out",
    );
  }
  const text = manifestText(description, reader.name);
  // What is written must be something that the next command accepts.
  const file = manifestFile(description.repo);
  checkProfiles(parseManifest(text, file), file);
  description.machineNotes.push(...inHome?.notes ?? []);
  return { tool: reader.name, description, text, clone: inHome?.clone, warnings: inHome?.warnings };
}

/** False if a file of the user's is there, and stays. */
function planFile(
  draft: Draft,
  path: Path,
  text: string,
  tool: string,
  ifThere: { readonly reason: string; readonly hint: string },
): boolean {
  const file = follow(draft, path);
  const bytes = utf8(text);
  const { kind } = draft.node(file);
  if (kind === "file" && sameBytes(draft.read(file, bytes.length + 1), bytes)) return true;
  const choice = kind === "absent" ? "replace" : draft.ask({
    ...ifThere,
    kind: "conflict",
    path: file,
    choices: kind === "file" ? ["replace"] : [],
    ...kind === "file" ? { mine: draft.content(file), theirs: { bytes } } : {},
  });
  if (choice === "replace") writeThrough(draft, file, bytes, `from ${tool}`);
  return choice === "replace";
}

/** False if a manifest of the user's is there, and stays. */
function planRepoFiles(draft: Draft, { description, text, tool }: Migration): boolean {
  const hasNewManifest = planFile(draft, manifestFile(description.repo), text, tool, {
    reason: "there is a manifest already",
    hint: `-y backs it up and writes the new one; -D shows that one${
      description.config.length > 0 ? "; -n keeps it, and only sets up this machine" : ""
    }`,
  });
  if (!hasNewManifest) return false;
  for (const [path, content] of description.files) {
    planFile(draft, path, content, tool, {
      reason: "the manifest needs another text here",
      hint: "-y backs it up and writes the new one",
    });
  }
  return true;
}

/** A key that the config has already stays as it is. */
function planConfig(context: Context, draft: Draft, { description, tool }: Migration): void {
  const added = description.config.filter(([keys]) => configValue(context, keys) === undefined);
  if (added.length === 0) return;
  editConfig(
    context,
    draft,
    `from ${tool}`,
    (text) => added.reduce((text, [keys, value]) => editToml(text, keys, value), text),
    // Another tool's data may hold tokens.
    { isPrivate: added.some(([[table]]) => table === "vars") },
  );
}

export function planMigration(context: Context, migration: Migration): Planner {
  const { description: { repo, config }, clone, warnings = [] } = migration;
  return async (draft) => {
    for (const warning of warnings) draft.notice(warning);
    if (clone) planClone(draft, clone.gitFolder, repo);
    const wasMigratedElsewhere = clone !== undefined && hasManifest(draft, repo);
    const fitsRepo = wasMigratedElsewhere || planRepoFiles(draft, migration);
    if (!fitsRepo && config.length === 0) return;
    if (clone) await rememberRepo(context)(draft);
    hideOwnFilesFromGit(context, draft, repo);
    planConfig(context, draft, migration);
    // A repo that the next command would not find by itself is noted in the config.
    if (repo !== context.repo && context.repoOrigin === "found") {
      await rememberRepo({ ...context, repo, repoOrigin: "flag" })(draft);
    }
  };
}

/** Whether the next command finds the migrated repo only if it is given `--repo-dir`. */
export function needsRepoFlag(context: Context, { description, clone }: Migration): boolean {
  const { repo, repoOrigin } = context;
  if (clone && remembersRepo(context)) return false;
  return repoOrigin === "flag" || (repoOrigin !== "found" && description.repo !== repo);
}
