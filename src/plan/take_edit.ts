/** Taking an edit back where the home's file cannot simply become the source: by a merge, for a part, or through a template. */
import {
  type Entry,
  isRendered,
  madeOf,
  type Notice,
  type Part,
  partOf,
  type SourceChanges,
} from "../source/entry.ts";
import { BLOCK, overlap, type Setting, type Settings } from "../source/parts/format.ts";
import { findSecrets } from "../source/secret_guard.ts";
import type { VarChange } from "../source/template/taken_back.ts";
import { sameBytes, utf8, wholeContent } from "../system/bytes.ts";
import { type FileNode, follow } from "../system/disk.ts";
import type { Path } from "../system/path.ts";
import { decodeAsSaved, encodeLike, readText } from "../system/text.ts";
import { type Merged, mergeThreeWays } from "../system/three_way.ts";
import { editToml, tomlValue } from "../system/toml_edit.ts";
import { listed } from "../system/words.ts";
import type { Draft } from "./draft.ts";
import { placeEntry, recordFor, satisfies } from "./forms.ts";
import { repoHolding } from "./location.ts";
import { linesStartedFrom } from "./ours.ts";
import { comparePart } from "./part_state.ts";
import type { Verb } from "./plan.ts";
import { recordOfPart } from "./place_part.ts";
import type { RecordedEntry } from "./record.ts";
import { stageInRepo } from "./repo_editor.ts";
import type { ManagedEntry } from "./states.ts";
import { wantedContent } from "./wanted_bytes.ts";

/** Undefined if it is not known what both started from. */
function mergeLines(draft: Draft, { target, realPath }: ManagedEntry, versions: Merged): Merged | undefined {
  const recorded = draft.record.get(target);
  const marks = recorded && recorded.kind !== "folder" && linesStartedFrom(draft, recorded, realPath);
  return typeof marks === "string" ? mergeThreeWays(marks, versions) : undefined;
}

/** What the home has in place of these settings. A value may have become a table, or its table a value. */
function inPlaceOf(pointers: readonly string[], home: Settings): Map<string, Setting | undefined> {
  const changes = new Map(pointers.map((pointer) => [pointer, home.get(pointer)]));
  for (const gone of pointers.filter((pointer) => !home.has(pointer))) {
    for (const [pointer, setting] of home) {
      if (overlap(pointer, gone)) changes.set(pointer, setting);
    }
  }
  return changes;
}

function mergePart(draft: Draft, path: ManagedEntry, part: Part, made: Uint8Array): Merged {
  const { entry, realPath } = path;
  const { file, edited, clashing } = comparePart(draft, entry, part, realPath);
  const saved = decodeAsSaved(made, entry.source);
  const sourceWith = (changes: ReadonlyMap<string, Setting | undefined>): Uint8Array =>
    encodeLike(saved, part.format.source.edit(saved.text, entry.source, changes));

  const blockOf = (settings: Settings): Uint8Array => utf8(settings.get(BLOCK)!.meaning);
  const lines = part.format.name === "block" && clashing.length > 0 &&
    mergeLines(draft, path, { mine: blockOf(file.settings), theirs: blockOf(part.settings) });
  if (lines) {
    const withBlock = (bytes: Uint8Array): Uint8Array => {
      const text = new TextDecoder().decode(bytes);
      return sourceWith(new Map([[BLOCK, { meaning: text, written: text }]]));
    };
    return { mine: withBlock(lines.mine), theirs: withBlock(lines.theirs) };
  }
  return {
    mine: sourceWith(inPlaceOf([...edited, ...clashing], file.settings)),
    theirs: sourceWith(inPlaceOf(edited, file.settings)),
  };
}

/** What the entry should give, once it has the home's edit. Undefined where the home's file is to be taken as it is. */
export function mergeEdit(draft: Draft, path: ManagedEntry): Merged | undefined {
  const { entry, realPath, state } = path;
  const part = partOf(entry);
  if (part && entry.form.kind === "file") return mergePart(draft, path, part, entry.form.made!.bytes);
  if (state.kind !== "both changed" && !isRendered(entry)) return undefined;

  const wanted = wantedContent(draft, entry);
  if (wanted === undefined) return undefined;
  const versions = { mine: wholeContent(draft.content(realPath)), theirs: wholeContent(wanted) };
  if (state.kind !== "both changed") return { mine: versions.mine, theirs: versions.mine };
  return mergeLines(draft, path, versions) ?? (isRendered(entry) ? versions : undefined);
}

export interface StoreOptions {
  /** False leaves the home's file as it is. */
  readonly link: boolean;
  readonly allowSecrets: boolean;
  /** Whether a var that needs an answer and gets none is only worth a warning. */
  readonly isOptional?: boolean;
}

async function changesFor({ source, form }: Entry, bytes: Uint8Array): Promise<SourceChanges | Notice> {
  if (form.kind === "file" && form.takeBack) return await form.takeBack(bytes);
  const stored = form.kind === "file" ? wholeContent(await form.store!({ bytes })) : bytes;
  return { files: new Map([[source, stored]]), vars: [] };
}

function withVars(draft: Draft, { files, vars }: SourceChanges): Map<Path, Uint8Array> {
  const all = new Map(files);
  for (const [file, changes] of Map.groupBy(vars, (change) => change.file)) {
    const original = readText(draft, file)!;
    const text = changes.reduce((text, { keys, to }) => editToml(text, keys, to), original.text);
    all.set(file, encodeLike(original, text));
  }
  return all;
}

/** A kind of secret that one of the repo's files would hold, and does not now. */
function newSecret(draft: Draft, files: ReadonlyMap<Path, Uint8Array>): string | undefined {
  for (const [file, bytes] of files) {
    if (!repoHolding(draft.context, follow(draft, file))) continue;
    const known = findSecrets(file, draft.content(follow(draft, file)));
    const added = findSecrets(file, { bytes }).find((reason) => !known.includes(reason));
    if (added) return added;
  }
  return undefined;
}

function mayChangeVars(
  draft: Draft,
  target: Path,
  vars: readonly VarChange[],
  isOptional?: boolean,
): boolean {
  if (vars.length === 0) return true;
  const named = vars.map(({ name, usedAt, file, keys }) =>
    `${name} (${usedAt}), which ${file} sets as ${keys.join(".")}`
  );
  const valuesAs = (side: "from" | "to") => ({
    bytes: utf8(vars.map((change) => `${change.name} = ${tomlValue(change[side])}\n`).join("")),
  });
  return draft.ask({
    kind: "var",
    path: target,
    reason: `the edit changes the var ${listed(named)}`,
    choices: ["take"],
    isOptional,
    mine: valuesAs("to"),
    theirs: valuesAs("from"),
  }) === "take";
}

/** The entry as it will be read once its source gives `bytes`. */
function giving(entry: Entry, bytes: Uint8Array): Entry {
  const { form, source } = entry;
  if (form.kind !== "file") return entry;
  const part = form.part &&
    { ...form.part, settings: form.part.format.source.read(decodeAsSaved(bytes, source).text, source) };
  return {
    ...entry,
    form: { ...form, part, made: madeOf(bytes, form.made?.mode) },
  };
}

function overruling(entry: Entry): Verb {
  return partOf(entry) ? "merge" : "replace";
}

/** Makes the entry give `bytes`, and the home follow. Returns why not, unless the user has said no. */
export async function storeEdit(
  draft: Draft,
  { entry, target, realPath, state }: ManagedEntry,
  bytes: Uint8Array,
  { link, allowSecrets, isOptional }: StoreOptions,
): Promise<Notice | undefined> {
  const given = entry.form.kind === "file" && entry.form.made
    ? entry.form.made
    : wantedContent(draft, entry)!;
  const isUnchanged = sameBytes(bytes, wholeContent(given));
  const changes = isUnchanged ? { files: new Map(), vars: [] } : await changesFor(entry, bytes);
  if ("message" in changes) return changes;
  const files = withVars(draft, changes);
  const secret = allowSecrets ? undefined : newSecret(draft, files);
  if (secret) return { message: secret, hint: "--allow-secrets commits it as it is" };
  if (!mayChangeVars(draft, target, changes.vars, isOptional)) return undefined;

  const others = [...files.keys()].filter((file) => file !== entry.source);
  const notes = [
    ...state.kind === "both changed" ? ["merged with the repo's changes"] : [],
    ...others.length > 0 ? [`changes ${listed(others)}`] : [],
  ];
  const note = isUnchanged ? "backed up" : notes.join("; ") || undefined;
  draft.act({
    verb: isUnchanged ? overruling(entry) : link ? "ingest" : "track",
    path: target,
    to: entry.source,
    note,
  });
  for (const [named, content] of files) {
    const file = follow(draft, named);
    draft.write(file, content, (draft.node(file) as FileNode).mode);
    const repo = repoHolding(draft.context, file);
    if (repo) stageInRepo(draft, repo, file);
  }

  const taken = giving(entry, bytes);
  if (!link) draft.remember(target, recordAsEdited(draft, entry, realPath));
  else if (partOf(taken) || !satisfies(draft, taken, realPath)) placeEntry(draft, taken, realPath);
  else draft.remember(target, recordFor(draft, taken, realPath));
  return undefined;
}

/** The record's line for an edit that the repo now has: the home's file holds nothing of its own any more. */
export function recordAsEdited(draft: Draft, entry: Entry, realPath: Path): RecordedEntry {
  const part = partOf(entry);
  if (!part) return { ...recordFor(draft, entry, realPath), kind: "file", inode: undefined } as RecordedEntry;
  const { file, placed, wasWhole } = comparePart(draft, entry, part, realPath);
  if (wasWhole) {
    return { kind: "file", repo: entry.repo, source: entry.source, digest: draft.digest(realPath) };
  }
  return recordOfPart(
    draft,
    entry,
    part,
    new Map([...file.settings].filter(([pointer]) => placed.has(pointer))),
  );
}
