/** `ingest --merge`: the named keys of a file go into the repo, and the file stays the app's. */
import { classify } from "../plan/classify.ts";
import type { Draft } from "../plan/draft.ts";
import { locationOf } from "../plan/location.ts";
import { RepoEditor } from "../plan/repo_editor.ts";
import { scopeOf } from "../plan/scope.ts";
import { bytesAt, SharedFile } from "../plan/shared_file.ts";
import { mergeEdit, storeEdit } from "../plan/take_edit.ts";
import { destinationOf, type DestinationOptions } from "../source/destination.ts";
import { type Entry, type FileForm, isEncrypted, partOf } from "../source/entry.ts";
import { keysIn, type PartFormat, pointerTo, type Settings } from "../source/parts/format.ts";
import { keyFormatOf, loadPartFormat } from "../source/parts/mod.ts";
import { describeRule } from "../source/rules.ts";
import { findSecret } from "../source/secret_guard.ts";
import { sameBytes, utf8 } from "../system/bytes.ts";
import { follow } from "../system/disk.ts";
import { Failure, Misuse } from "../system/errors.ts";
import type { Path } from "../system/path.ts";
import { decodeAsSaved, encodeLike } from "../system/text.ts";
import { listed, shellQuote, suggest } from "../system/words.ts";
import { completeWanted } from "./complete_wanted.ts";
import type { Context } from "./context.ts";

export interface MergeRequest {
  /** Each is a top-level name, or a JSON pointer. */
  readonly key?: readonly string[];
  readonly allowSecrets?: boolean;
}

/** The settings at these keys, or in the tables there. */
function chosenSettings(draft: Draft, target: Path, format: PartFormat, keys: readonly string[]): Settings {
  const path = follow(draft, target);
  if (draft.node(path).kind !== "file") throw new Failure(`${target} is not a file`, "name a settings file");
  const { settings } = new SharedFile(format, target, bytesAt(draft, path));
  const topNames = [...new Set(settings.keys().map((pointer) => keysIn(pointer)[0]!))];
  if (keys.length === 0) {
    throw new Misuse(
      "--merge needs the keys to track",
      `name them after --key; ${target} has ${listed(topNames, 20)}`,
    );
  }
  const pointers = keys.map((key) => key.startsWith("/") && !topNames.includes(key) ? key : pointerTo([key]));
  const isAt = (chosen: string, pointer: string): boolean => `${pointer}/`.startsWith(`${chosen}/`);
  pointers.forEach((chosen, index) => {
    if (settings.keys().some((pointer) => isAt(chosen, pointer))) return;
    const [key, dotted] = [keys[index]!, pointerTo(keys[index]!.split("."))];
    const nested = [...settings.keys()].find((pointer) => isAt(dotted, pointer) || pointer.endsWith(chosen));
    throw new Failure(
      `${target} has no key ${key}`,
      nested
        ? `a key inside a table is written as a pointer: ${
          shellQuote(isAt(dotted, nested) ? dotted : nested)
        }`
        : suggest(key, key.startsWith("/") ? [...settings.keys()] : topNames),
    );
  });
  return new Map([...settings].filter(([pointer]) => pointers.some((chosen) => isAt(chosen, pointer))));
}

/** For a file that has keys in the repo already. Edits to those go in with the new ones. */
async function addKeys(
  draft: Draft,
  entry: Entry,
  { key = [], allowSecrets = false }: MergeRequest,
): Promise<void> {
  const { target, source } = entry;
  const { format } = partOf(entry)!;
  const location = locationOf(draft, target);
  const settings = chosenSettings(draft, target, format, key);
  const path = { target, realPath: location.realPath, entry, state: classify(draft, entry, location) };
  const { mine, theirs } = mergeEdit(draft, path)!;
  if (!sameBytes(mine, theirs)) {
    throw new Failure(
      `${target} was ${path.state.reason}`,
      `settle that first; run: dotfiler ingest ${shellQuote(target)}`,
    );
  }
  const saved = decodeAsSaved(mine, source);
  const bytes = encodeLike(saved, format.source.edit(saved.text, source, settings));
  if (sameBytes(bytes, (entry.form as FileForm).made!.bytes)) return;
  const refusal = await storeEdit(draft, path, bytes, { link: true, allowSecrets });
  if (refusal) throw new Failure(`cannot take in ${target}: ${refusal.message}`, refusal.hint!);
}

async function addFile(draft: Draft, entry: Entry, { key = [], allowSecrets }: MergeRequest): Promise<void> {
  const { target, source } = entry;
  const form = entry.form as FileForm;
  const format = await loadPartFormat(keyFormatOf(target));
  const settings = chosenSettings(draft, target, format, key);
  const bytes = utf8(format.source.edit("", source, settings));
  const secret = !allowSecrets && !isEncrypted(entry) && findSecret("", { bytes });
  if (secret) {
    throw new Failure(
      `cannot take in those keys of ${target}: ${secret}`,
      "add --encrypt, or --allow-secrets to commit them as they are",
    );
  }
  const repoEditor = new RepoEditor(draft);
  const ofKeys = { ...form, part: { format, settings }, store: () => form.store!({ bytes }) };
  await repoEditor.takeIn({ ...entry, form: ofKeys }, follow(draft, target), { link: true });
  repoEditor.finish();
}

/** The manifest's `merge` list covers `target` by now. */
export async function startMerge(
  context: Context,
  draft: Draft,
  target: Path,
  request: MergeRequest,
  destinationOptions: DestinationOptions,
): Promise<void> {
  const { wanted: { entries, layout } } = await completeWanted(context, draft, {
    scopeIn: () => scopeOf([target]),
  });
  const tracked = destinationOptions.formerSource
    ? undefined
    : entries.find((entry) => entry.target === target);
  const cannot = `cannot take in ${target}`;
  if (tracked?.form.kind === "unavailable") {
    throw new Failure(`${cannot}: ${tracked.form.message}`, tracked.form.hint!);
  }
  if (tracked) return await addKeys(draft, tracked, request);

  const found = destinationOf(layout, context.home, target, false, destinationOptions);
  if ("message" in found) throw new Failure(`${cannot}: ${found.message}`, found.hint!);
  if (found.reserved || found.excluded || draft.node(found.entry.source).kind !== "absent") {
    const why = found.rule
      ? `it is excluded by ${describeRule(found.rule)}`
      : "the repo would not place it here";
    throw new Failure(`${cannot}: ${why}`, `see: dotfiler status --why ${shellQuote(target)}`);
  }
  await addFile(draft, found.entry, request);
}
