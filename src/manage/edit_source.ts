/** `edit`: the editor works on a copy of the source. Saving it is a plan, which fails if the repo would be broken. */
import type { Draft } from "../plan/draft.ts";
import { repoHolding } from "../plan/location.ts";
import { type Scope, scopeOf } from "../plan/scope.ts";
import { planUnpack } from "../plan/unpack.ts";
import type { Encoder, Wanted } from "../source/entry.ts";
import { sameBytes, wholeContent } from "../system/bytes.ts";
import { type FileNode, follow, nodeBehind } from "../system/disk.ts";
import { makePrivateFolder } from "../system/durable.ts";
import { Failure, failure, ignoreFailure } from "../system/errors.ts";
import { baseName, child, isWithin, type Path } from "../system/path.ts";
import { shellQuote } from "../system/words.ts";
import { completeWanted } from "./complete_wanted.ts";
import type { Context } from "./context.ts";
import { readOnlyDraft } from "./drafts.ts";
import { EntryIndex } from "./entry_index.ts";
import { changedTargets } from "./knock_on.ts";
import type { Planner } from "./planner.ts";
import { planPrompts } from "./prompts.ts";
import { wantedIn } from "./read_repos.ts";
import { entriesNamed, unmadeAt } from "./tracked.ts";
import { notTracked, readings } from "./typed_paths.ts";

export interface OpenSource {
  /** The file of the repo, behind any link. */
  readonly file: Path;
  readonly digest: string;
  /** What the editor's copy is called, so that the editor knows its kind. */
  readonly name: string;
  /** Decrypted, if it is a secret. */
  readonly bytes: Uint8Array;
  readonly seal?: Encoder;
}

export async function openSource(context: Context, typed: string): Promise<OpenSource> {
  const draft = readOnlyDraft(context);
  const paths = readings(context, draft, typed);
  const inRepo = [...paths, ...typed.startsWith("/") ? [] : [child(context.repo, typed)]].find((path) =>
    repoHolding(context, path) && nodeBehind(draft, path).kind === "file"
  );
  // The manifest may be the very thing to mend.
  const { entries, recipes } = await unmadeAt(context, draft, paths).catch((error: unknown) => {
    if (!(error instanceof Failure) || inRepo === undefined || inRepo.endsWith(".age")) throw error;
    return { entries: [], recipes: undefined };
  });
  const named = entriesNamed(context, draft, new EntryIndex(entries, draft.record), typed);
  const external = named.find(({ target }) => paths.includes(target))?.external;
  if (external) {
    throw new Failure(
      `${typed} comes from the external ${external.name}, and has no source in the repo`,
      external.isNamed
        ? "change it in the file of the repo that lists it"
        : "to change where it comes from, run: dotfiler edit dotfiler.toml",
    );
  }
  const source = named.find(({ target }) => paths.includes(target))?.source ?? inRepo;
  if (source === undefined && named.length === 0) throw notTracked(context, draft, entries, typed);
  if (source === undefined || nodeBehind(draft, source).kind !== "file") {
    throw new Failure(`${typed} is not a file`, `name a file; see: dotfiler list ${shellQuote(typed)}`);
  }

  const file = follow(draft, source);
  const opened = { file, digest: draft.digest(file), name: baseName(source) };
  const cipher = recipes?.get(source)?.cipher;
  if (cipher === undefined) return { ...opened, bytes: wholeContent(draft.content(file)) };
  const plain = (await cipher.open()).get("");
  if (plain && cipher.seal) {
    return {
      ...opened,
      name: opened.name.replace(/(?<=.)\.age$/, ""),
      bytes: plain.bytes,
      seal: cipher.seal,
    };
  }
  throw new Failure(
    `an edit to ${source} could not be encoded again`,
    plain ? "give its package an encode command" : "it holds a whole folder, so change it by hand",
  );
}

/** The edit would break the repo. It may be edited again. */
export class BrokenEdit extends Failure {}

async function wantedWithEdit(context: Context, draft: Draft, file: Path): Promise<Wanted> {
  try {
    await planPrompts(context, draft);
    const wanted = await wantedIn(context, draft);
    for (const { form, source } of wanted.entries) {
      const isUnreadable = form.kind === "unavailable" && form.failed && follow(draft, source) === file;
      if (isUnreadable) throw new Failure(form.message, form.hint!);
    }
    return wanted;
  } catch (error) {
    throw error instanceof Failure ? new BrokenEdit(error.message, error.hint, { cause: error }) : error;
  }
}

/** Writes the source, and brings along all that is made from it. */
export async function saveSource(context: Context, source: OpenSource, edited: Uint8Array): Promise<Planner> {
  const { file, digest, seal } = source;
  const isEdited = !sameBytes(edited, source.bytes);
  const stored = isEdited && seal ? wholeContent(await seal({ bytes: edited })) : edited;
  return async (draft) => {
    const before = await wantedIn(context, draft).catch(ignoreFailure);
    if (isEdited) {
      if (draft.node(file).kind !== "file" || draft.digest(file) !== digest) {
        throw new Failure(`${file} was changed while you were editing it`, "edit it again");
      }
      draft.act({ verb: "write", path: file, note: "your edit" });
      draft.write(file, stored, (draft.node(file) as FileNode).mode);
    }
    const after = await wantedWithEdit(context, draft, file).catch((error: unknown) => {
      // Two templates may be broken, and each has to be mended in its turn.
      const isAnotherFile = error instanceof BrokenEdit && !before && !error.message.includes(file);
      if (!isAnotherFile) throw error;
      draft.notice({ message: `nothing was placed: ${error.message}`, hint: error.hint });
    });
    if (!after) return;
    const scopeIn = (wanted: Wanted): Scope =>
      scopeOf([
        ...wanted.entries.filter((entry) => !entry.external && isWithin(follow(draft, entry.source), file))
          .map(({ target }) => target),
        ...before ? changedTargets(before, wanted) : [],
      ]);
    const { wanted, scope } = await completeWanted(context, draft, { scopeIn, downloads: true });
    await planUnpack(draft, wanted, { scope });
  };
}

/** Keeps an edit that could not be saved, in a folder that only the user can read. Returns its path. */
export function keepUnsaved({ store }: Context, { name }: OpenSource, edited: Uint8Array): Path {
  const folder = child(store.folder, "unsaved");
  const file = child(folder, `${new Date().toISOString().replace(/\W/g, "")}-${name}`.slice(0, 200));
  try {
    makePrivateFolder(folder);
    Deno.writeFileSync(file, edited, { mode: 0o600 });
    return file;
  } catch (error) {
    throw failure(`write ${file}`, error);
  }
}
