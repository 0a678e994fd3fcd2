/** Whether a file of the home may become an entry's source. */
import { type Entry, isBareLink, isRendered, isSecret, type Notice, partOf } from "../source/entry.ts";
import { isManifestLink } from "../source/layout.ts";
import { findSecret } from "../source/secret_guard.ts";
import type { Path } from "../system/path.ts";
import type { Draft } from "./draft.ts";
import { holdsSecret } from "./record.ts";

/** Why the home's bytes cannot become the entry's source, if they cannot. */
export function whyNotTakeable(entry: Entry): Notice | undefined {
  const { form, source } = entry;
  if (entry.external) {
    return {
      message: `it comes from the external ${entry.external.name}, and is not kept in the repo`,
      hint: "dotfiler skip PATH keeps yours on this machine; a file of the repo at that path wins on all",
    };
  }
  if (form.kind === "unavailable") return form;
  if (isManifestLink(entry)) return { message: "it is one of the manifest's links", hint: `edit ${source}` };
  if (isBareLink(entry)) return { message: "the repo has it as a link", hint: `change ${source}` };
  if (form.kind === "file" && form.reworksTarget) {
    return { message: "the repo has only a template that changes it", hint: `edit ${source}` };
  }
  if (form.kind !== "file" || form.store || form.takeBack) return undefined;
  return {
    message: "there is no way to encode it",
    hint: "give its package an encode command, or change the source by hand",
  };
}

/** Why the home's file must not become the entry's source in plain text, if it must not. */
export function whySecret(draft: Draft, entry: Entry, realPath: Path): string | undefined {
  if (isSecret(entry)) return undefined;
  if (holdsSecret(draft.record.get(entry.target))) return "dotfiler decrypted it";
  // Most of such a file stays out of the repo. What goes in is searched when that is known.
  if (partOf(entry) || isRendered(entry)) return undefined;
  return findSecret(entry.target, draft.content(realPath));
}
