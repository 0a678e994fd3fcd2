/** `ingest` and `setup -t`: from the home into the repo. */
import { tryFollow } from "../system/disk.ts";
import { Failure } from "../system/errors.ts";
import { LIMITS, MIB } from "../system/limits.ts";
import { absolute, baseName, isWithin, parent } from "../system/path.ts";
import type { Draft } from "./draft.ts";
import { placeEntry, wantedContent } from "./forms.ts";
import { Gathering, type IngestRequest, type Item } from "./gathering.ts";
import { Intake } from "./intake.ts";
import { examine } from "./states.ts";

interface Taking {
  readonly draft: Draft;
  readonly found: Gathering;
  readonly intake: Intake;
  readonly link: boolean;
}

export async function planIngest(draft: Draft, request: IngestRequest): Promise<void> {
  const taking = {
    draft,
    found: new Gathering(draft, request),
    intake: new Intake(draft),
    link: request.link,
  };
  for (const file of taking.found.files.values()) await takeFile(taking, file);
  for (const link of taking.found.links.values()) await takeLink(taking, link);
  taking.intake.finish();
}

async function takeFile({ draft, found, intake, link }: Taking, { target, place }: Item): Promise<void> {
  const entry = found.entryFor(target);
  const node = draft.node(place);
  if (node.kind === "file" && node.size > LIMITS.ingestBytes) {
    const reason = `it is ${Math.ceil(node.size / MIB)} MiB, and git keeps every version for good`;
    if (draft.ask({ kind: "large", path: target, reason, choices: ["take"] }) === "keep") return;
  }
  if (baseName(target) === ".gitattributes" && !found.entries.has(target)) {
    draft.notice({
      message: `git will apply ${entry.source} to the repo itself, which may change its files' line ends`,
    });
  }
  if (!found.entries.has(target)) return await intake.take(entry, place, { link });

  const { state, identical, edited, blocked, reason } = examine(draft, entry, { place });
  if (blocked) throw new Failure(`cannot take in ${target}: ${reason}`, "move it away yourself");
  if (state === "outdated") {
    return draft.notice({
      message: `left out ${target}: the repo's is newer, and yours has no edit`,
      hint: "run: dotfiler setup -u",
    });
  }
  const source = draft.node(entry.source);
  let choice = identical && "mode" in source && "mode" in node && source.mode === node.mode
    ? "replace"
    : "take";
  if (state === "conflict" && !identical) {
    choice = draft.ask({
      kind: "conflict",
      path: target,
      reason: edited ? reason! : "the repo already has a different file for it",
      choices: link ? ["take", "replace"] : ["take"],
      hint: "see the difference with dotfiler diff; -y takes yours into the repo",
      mine: draft.content(place),
      theirs: wantedContent(draft, entry),
    });
  }
  if (choice === "take") await intake.take(entry, place, { link });
  else if (choice === "replace" && link) {
    draft.act({ verb: "replace", path: target, to: entry.source, note: "backed up" });
    placeEntry(draft, entry, place);
  }
}

/** A link goes in only if it means the same there: it is relative, and the repo has what it points to. */
async function takeLink({ draft, found, intake, link }: Taking, item: Item): Promise<void> {
  const entry = found.entryFor(item.target);
  const node = draft.node(item.place);
  const inRepo = node.kind === "link" && !node.to.startsWith("/")
    ? absolute(parent(entry.source), node.to)
    : undefined;
  const reads = tryFollow(draft, item.place);
  const carried = inRepo && reads && entry.form.kind === "link" && isWithin(entry.repo, inRepo) &&
    [inRepo, reads].every((path) => draft.node(path).kind === "file") &&
    draft.digest(inRepo) === draft.digest(reads);
  if (carried && !found.entries.has(item.target)) {
    return await intake.take(entry, item.place, { link });
  }
  draft.notice({ message: `left out ${found.ownLink(item).message}` });
}
