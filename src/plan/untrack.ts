/** `setup -x`: out of the repo, leaving the real file in the home. */
import { type Entry, isBareLink, type Wanted } from "../source/entry.ts";
import { nodeBehind } from "../system/disk.ts";
import { Failure } from "../system/errors.ts";
import { parent } from "../system/path.ts";
import type { Draft } from "./draft.ts";
import { makeFolders } from "./folders.ts";
import { placeEntry } from "./forms.ts";
import { Intake } from "./intake.ts";
import { placeRealCopy } from "./real_copy.ts";
import { repoHolding, siteOf } from "./site.ts";
import { examine, isContested } from "./states.ts";

export function planUntrack(draft: Draft, entries: readonly Entry[], wanted: Wanted): void {
  const intake = new Intake(draft);
  const resolves = ({ source }: Entry): boolean => nodeBehind(draft, source).kind !== "absent";
  const aliases = wanted.entries.filter((entry) =>
    draft.node(entry.source).kind === "link" && resolves(entry)
  );
  // All are examined first: a link in the repo may lead to a file that is about to go.
  const findings = entries.map((entry) => examine(draft, entry, siteOf(draft, entry.target)));
  for (const { entry, state, place, obstacle, reason } of findings) {
    const { target, source, form } = entry!;
    if (isBareLink(entry!)) {
      throw new Failure(`${target} is one of the manifest's links`, `take it out of ${source}`);
    }
    if (form.kind === "unavailable" && state === "missing") throw new Failure(form.message, form.hint!);
    if (repoHolding(draft.ground, place)) {
      throw new Failure(
        `cannot untrack ${target}: a linked folder makes it the repo's own file, ${place}`,
        "replace that folder link with a real folder, run dotfiler setup -u, then untrack it",
      );
    }
    if (obstacle) throw new Failure(`cannot untrack ${target}: ${reason}`, "move that away first");

    if (draft.node(place).kind === "folder" && state !== "ok") {
      throw new Failure(`cannot untrack ${target}: ${reason}`, "settle that first with: dotfiler setup -u");
    }

    const homeHasItsOwn = isContested({ state });
    makeFolders(draft, parent(place), { modes: wanted.privateModes });
    draft.act({
      verb: "untrack",
      path: target,
      note: `${homeHasItsOwn ? "yours stays; " : ""}${source} goes to the backup`,
    });
    if (form.kind === "link" && !homeHasItsOwn) placeRealCopy(draft, source, place);
    else if (state === "missing" || state === "outdated") placeEntry(draft, entry!, place);
    draft.remember(target, undefined);
    intake.drop(entry!);
  }
  intake.finish();
  const broken = aliases.find((entry) => draft.node(entry.source).kind === "link" && !resolves(entry));
  if (broken) {
    throw new Failure(
      `${broken.source} is a link to a file that would leave the repo`,
      `untrack ${broken.target} with it`,
    );
  }
}
