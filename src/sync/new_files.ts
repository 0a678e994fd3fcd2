/** A sync does not send a file that was never ingested, so it names each such file once. */
import { addNotes, readNotes } from "../apply/notes.ts";
import type { Context } from "../manage/context.ts";
import { readOnlyDraft } from "../manage/drafts.ts";
import { wantedIn, type WantedWithLayouts } from "../manage/read_repos.ts";
import type { UntrackedFile } from "../manage/untracked.ts";
import { wholeFolders } from "../manage/whole_folders.ts";
import type { Notice } from "../source/entry.ts";
import { ignoreFailure } from "../system/errors.ts";
import { listed, shellQuote } from "../system/words.ts";

export async function nameNewFiles(context: Context): Promise<Notice[]> {
  const draft = readOnlyDraft(context);
  const folders = wholeFolders(context, draft);
  if (folders.length === 0) return [];
  const { findUntracked } = await import("../manage/untracked.ts");
  const named = readNotes(context.store, "new file");
  const unnamed = (wanted?: WantedWithLayouts): UntrackedFile[] =>
    findUntracked(context, draft, folders, wanted).filter(({ path }) => !named.has(path));

  const wanted = unnamed().length > 0 && await wantedIn(context, draft).catch(ignoreFailure);
  const files = wanted ? unnamed(wanted) : [];
  if (files.length === 0) return [];
  const paths = files.map(({ path }) => path);
  addNotes(context.store, "new file", paths);
  const holding = [...new Set(files.map(({ folder }) => folder))];
  return [{
    message: `new in a tracked folder, and not sent: ${listed(paths)}`,
    hint: `to track what is new, run: dotfiler ingest ${holding.map(shellQuote).join(" ")}`,
  }];
}
