/** `setup -u`: makes the home what the repos ask for. Its findings are also what `status` and `diff` show. */
import type { Entry, Wanted } from "../source/entry.ts";
import { tryFollow } from "../system/disk.ts";
import { parent, type Path } from "../system/path.ts";
import { octal } from "../system/words.ts";
import type { Draft } from "./draft.ts";
import { makeFolders } from "./folders.ts";
import { asPlaced, placeEntry, verbsOf, wantedContent } from "./forms.ts";
import { Intake, whyNotTakeable, whySecret } from "./intake.ts";
import { modeChange, wrongMode } from "./modes.ts";
import type { Choice } from "./plan.ts";
import { samePlaced } from "./record.ts";
import { EVERYTHING, type Scope } from "./scope.ts";
import { repoHolding, rivalFinder, siteFinder } from "./site.ts";
import { detachFromOldSource, noteReplacedLink } from "./left_in_place.ts";
import { removeStale } from "./stale.ts";
import { examine, type Finding, isContested } from "./states.ts";

export interface UnpackOptions {
  readonly scope?: Scope;
  readonly allowSecrets?: boolean;
  /** Says which paths to leave as they are, with no question and no warning. */
  readonly leaves?: (finding: Finding) => boolean;
}

export async function planUnpack(
  draft: Draft,
  wanted: Wanted,
  options: UnpackOptions = {},
): Promise<Finding[]> {
  const { scope = EVERYTHING, allowSecrets = false, leaves } = options;
  for (const notice of wanted.notices) draft.notice(notice);
  // Stale links go first: one of them may stand where a folder is now needed.
  const findings = removeStale(draft, wanted, scope);
  for (const finding of tightenModes(draft, wanted, scope)) findings.push(finding);

  const intake = new Intake(draft);
  const siteOf = siteFinder(draft);
  const rivalOf = rivalFinder(draft, findings);
  for (const entry of wanted.entries) {
    if (!scope.includes(entry.target)) continue;
    if (entry.form.kind === "unavailable") detachFromOldSource(draft, entry);
    let finding = examine(draft, entry, siteOf(entry.target));
    const rival = rivalOf(finding);
    if (rival !== undefined && finding.state !== "ok") {
      finding = {
        ...finding,
        state: "conflict",
        reason: `a linked folder makes ${rival.target} need the same place`,
        blocked: true,
      };
    }
    findings.push(finding);

    const choice = leaves?.(finding) ? "keep" : decide(draft, entry, finding, allowSecrets);
    const { progress } = draft;
    if (choice === "take") await intake.take(entry, finding.place, { link: true });
    else if (choice === "replace") settle(draft, entry, finding, wanted);
    else noteReplacedLink(draft, finding);
    if (entry.package !== undefined && draft.progress > progress) {
      wanted.hooksOf(entry).forEach((hook) => draft.hook(hook));
    }
  }
  intake.finish();
  for (const folder of wanted.folders.filter(scope.includes)) {
    const { place, obstacle } = siteOf(folder);
    if (obstacle || draft.node(place).kind !== "absent" || repoHolding(draft.ground, place)) continue;
    findings.push({ target: folder, place, state: "missing" });
    makeFolders(draft, place, { modes: wanted.privateModes, record: true });
  }
  return findings;
}

function decide(draft: Draft, entry: Entry, finding: Finding, allowSecrets: boolean): Choice {
  const { place, obstacle, target, blocked } = finding;
  const { form } = entry;
  if (form.kind === "unavailable") {
    if (form.failed) {
      draft.ask({ kind: "unreadable", path: target, reason: form.message, choices: [], hint: form.hint });
    } else draft.notice(form);
    return "keep";
  }
  if (!blocked && (!isContested(finding) || finding.identical)) return "replace";

  const mine = !obstacle && draft.node(place).kind === "file" ? draft.content(place) : undefined;
  const takeable = (): boolean =>
    mine !== undefined && draft.node(entry.source).kind === "file" && !whyNotTakeable(entry) &&
    (allowSecrets || !whySecret(draft, entry, place));
  return draft.ask({
    kind: "conflict",
    path: obstacle ?? target,
    reason: finding.reason!,
    choices: blocked ? [] : takeable() ? ["replace", "take"] : ["replace"],
    hint: blocked
      ? "move away what is in the way, such as a link to a folder of the repo, or exclude the path"
      : undefined,
    mine,
    theirs: wantedContent(draft, entry),
  });
}

function settle(draft: Draft, entry: Entry, { state, place, obstacle }: Finding, wanted: Wanted): void {
  const { target: path, form, source } = entry;
  const inPlace = state === "ok" || state === "permissions";
  // A real file gets its mode as it is written.
  const wrong = inPlace || form.kind !== "file" ? wrongMode(draft, entry, place) : undefined;
  if (wrong) {
    draft.act({ verb: "chmod", path: wrong.path, note: octal(wrong.mode) });
    draft.chmod(wrong.path, wrong.mode);
  }
  if (inPlace) return adopt(draft, entry, place);

  if (obstacle !== undefined) {
    draft.act({ verb: "remove", path: obstacle, note: "backed up; a folder is needed there" });
    draft.remove(obstacle);
  }
  makeFolders(draft, parent(place), { modes: wanted.privateModes, record: true });
  const to = form.kind === "link" ? form.to : source;
  if (state === "missing" || obstacle !== undefined) draft.act({ verb: verbsOf(entry)[0], path, to });
  else if (state === "outdated") draft.act({ verb: verbsOf(entry)[1], path, to });
  else draft.act({ verb: "replace", path, to, note: `backed up${modeChange(draft, entry, place)}` });
  placeEntry(draft, entry, place);
}

function adopt(draft: Draft, entry: Entry, place: Path): void {
  // Behind a linked folder there is no link of ours, only the repo's own file.
  const placed = place === entry.source ? undefined : asPlaced(draft, entry, place);
  if (samePlaced(draft.record.get(entry.target), placed)) return;
  draft.act({ verb: placed ? "adopt" : "forget", path: entry.target, quiet: true });
  draft.remember(entry.target, placed);
}

/** What was noted as private loses the permissions that the note does not give. */
function tightenModes(draft: Draft, wanted: Wanted, scope: Scope): Finding[] {
  const findings: Finding[] = [];
  for (const [target, noted] of wanted.privateModes) {
    const place = scope.touches(target) ? tryFollow(draft, target) : undefined;
    const node = place && draft.node(place);
    if (!place || !node || !("mode" in node) || (node.mode & 0o077 & ~noted) === 0) continue;
    const mode = node.mode & (noted | 0o7700);
    draft.act({ verb: "chmod", path: target, note: octal(mode) });
    draft.chmod(place, mode);
    findings.push({ target, place, state: "permissions", reason: `its mode should be ${octal(mode)}` });
  }
  return findings;
}
