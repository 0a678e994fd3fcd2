/** A repo with no manifest mirrors the home. That is wrong for one whose names are written for another tool. */
import type { Draft } from "../plan/draft.ts";
import type { Notice } from "../source/entry.ts";
import { hasManifest, manifestFile } from "../source/layout.ts";
import { markAmong } from "../source/naming/marks.ts";
import { Failure } from "../system/errors.ts";
import type { Path } from "../system/path.ts";
import { shellQuote } from "../system/words.ts";
import type { Context } from "./context.ts";

/** What to say of a repo that seems to be `tool`'s, as `sign` shows. */
export function unmigratedNotice(repo: Path, tool: string, sign?: string): Required<Notice> {
  return {
    message: `${repo} looks like a repo of ${tool}${
      sign ? ` (${sign})` : ""
    }, and without a manifest its names go into the home as they are`,
    hint: `run: dotfiler migrate ${shellQuote(repo)}; or, if it does mirror the home: touch ${
      shellQuote(manifestFile(repo))
    }`,
  };
}

/** Whether any of the repo's files have been placed in this home. */
export function isInUse(record: Draft["record"], repo: Path): boolean {
  return record.values().some((recorded) => recorded.kind !== "folder" && recorded.repo === repo);
}

/** Refuses such a repo. One that has files in the home already goes on working, and its notice is returned. */
export function checkMigrated({ repos }: Context, draft: Draft): Notice[] {
  return repos.flatMap((repo) => {
    if (draft.node(repo).kind !== "folder" || hasManifest(draft, repo)) return [];
    const mark = markAmong(draft.list(repo).map(({ name }) => name));
    if (!mark) return [];
    const notice = unmigratedNotice(repo, mark.naming, mark.name);
    if (isInUse(draft.record, repo)) return [notice];
    throw new Failure(notice.message, notice.hint);
  });
}
