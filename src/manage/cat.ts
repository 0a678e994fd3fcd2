/** `cat`: the bytes that a file would have in the home. */
import type { Draft } from "../plan/draft.ts";
import { EVERYTHING } from "../plan/scope.ts";
import { wantedContent } from "../plan/wanted_bytes.ts";
import { type Entry, isBareLink } from "../source/entry.ts";
import type { Content } from "../system/disk.ts";
import { Failure } from "../system/errors.ts";
import { isWithin, type Path } from "../system/path.ts";
import { shellQuote } from "../system/words.ts";
import { completeWanted } from "./complete_wanted.ts";
import type { Context } from "./context.ts";
import { readOnlyDraft } from "./drafts.ts";
import { EntryIndex } from "./entry_index.ts";
import { entriesNamed, wantedAt, wantedToList } from "./tracked.ts";
import { notTracked, readings } from "./typed_paths.ts";

function contentOf(draft: Draft, entry: Entry): Content {
  const { form, target, source } = entry;
  if (form.kind === "unavailable") throw new Failure(form.message, form.hint ?? "see dotfiler doctor");
  const content = wantedContent(draft, entry);
  if (content) return content;
  if (form.kind === "link" && isBareLink(entry)) {
    throw new Failure(`${target} is only a link to ${form.to}`, `to change that, edit ${source}`);
  }
  throw new Failure(`${target} is not a file`, `name a file; the repo has it at ${source}`);
}

function isAt(paths: readonly Path[], { target, source }: Entry): boolean {
  return paths.includes(target) || paths.includes(source);
}

/** It reads the repos again, since the first reading left out the templates and secrets at other paths. */
async function whyNoFile(context: Context, draft: Draft, typed: string): Promise<Failure> {
  const { entries } = await wantedToList(context, draft);
  const paths = readings(context, draft, typed);
  const isFolder = entries.some(({ target, source }) =>
    paths.some((path) => isWithin(path, target) || isWithin(path, source))
  );
  if (!isFolder) return notTracked(context, draft, entries, typed);
  return new Failure(`${typed} is a folder`, `name a file in it; see: dotfiler list ${shellQuote(typed)}`);
}

/** One for each path. If any path has none it fails, so that nothing is printed by halves. */
export async function wantedContents(
  context: Context,
  typedPaths: readonly string[],
  { secrets }: { secrets: boolean },
): Promise<Content[]> {
  const draft = readOnlyDraft(context);
  const named = typedPaths.flatMap((typed) => readings(context, draft, typed));
  const { wanted: { entries } } = await completeWanted(context, draft, {
    secrets,
    read: () => wantedAt(context, draft, named),
    // No other template is rendered.
    scopeIn: () => EVERYTHING,
  });
  const index = new EntryIndex(entries, draft.record);
  const contents: Content[] = [];
  for (const typed of typedPaths) {
    const paths = readings(context, draft, typed);
    const entry = entriesNamed(context, draft, index, typed).find((entry) => isAt(paths, entry));
    if (entry === undefined) throw await whyNoFile(context, draft, typed);
    if (entry.form.kind === "unavailable" && entry.form.needs?.kind === "secrets") {
      throw new Failure(
        `${typed} holds a value from a password manager, which is shown only at a terminal`,
        "--secrets prints it all the same",
      );
    }
    contents.push(contentOf(draft, entry));
  }
  return contents;
}
