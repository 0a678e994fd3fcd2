/** `export`: what goes into the archive, and what does not. */
import { EVERYTHING } from "../../plan/scope.ts";
import { type Entry, isBareLink, type Notice } from "../../source/entry.ts";
import { manifestFile } from "../../source/layout.ts";
import { follow } from "../../system/disk.ts";
import { Failure } from "../../system/errors.ts";
import { ancestors, byText, child, isWithin, parent, type Path, rebase } from "../../system/path.ts";
import { RealDisk } from "../../system/real_disk.ts";
import { completeWanted } from "../complete_wanted.ts";
import type { Context } from "../context.ts";
import { readOnlyDraft } from "../drafts.ts";
import { pickedScope } from "../read_repos.ts";
import { EMPTY_HOME, emptyHomeDraft, planInEmptyHome, USUAL_FOLDER_MODE } from "./empty_home.ts";
import type { FileMember, LeftOut, Member } from "./member.ts";
import { ADD_SECRETS, readWantedForExport } from "./read_wanted.ts";
import { RealFiles } from "./real_files.ts";
import { screenFiles } from "./screen_files.ts";

export interface ExportPlan {
  /** In the archive's order. */
  readonly members: readonly Member[];
  readonly leftOut: readonly LeftOut[];
  readonly notices: readonly Notice[];
  /** Those of all the wanted entries, exported or not. */
  readonly targets: readonly Path[];
}

function outsideHome(target: Path): LeftOut {
  return {
    target,
    reason: "it is not inside the home",
    hint: "copy what lies outside the home yourself, or run dotfiler setup -u on that machine",
  };
}

function whyNotExported(home: Path, { target, form }: Entry): LeftOut | undefined {
  if (target === home || !isWithin(home, target)) return outsideHome(target);
  if (form.kind !== "unavailable") return undefined;
  const hint = form.needs ? ADD_SECRETS : form.hint ?? "export without --secrets";
  if (form.failed) throw new Failure(form.message, hint);
  return { target, reason: form.message, hint };
}

function whyFolderNotExported(
  home: Path,
  target: Path,
  entries: ReadonlyMap<Path, Entry>,
): LeftOut | undefined {
  if (!isWithin(home, target)) return outsideHome(target);
  const link = ancestors(target, home).map((folder) => entries.get(folder)).find((entry) =>
    entry && isBareLink(entry)
  );
  return link &&
    {
      target,
      reason: `it is behind the link ${link.target}`,
      hint: "give [folders] the path that the link leads to",
    };
}

/**
 * An ordinary folder with something in it gets no member. tar makes it where it is missing, and then does not open up
 * a private `~/.config`, or replace a link, that the other home has. Links go last, so nothing is written through one.
 */
function arrange(home: Path, members: readonly Member[]): Member[] {
  const filled = new Set(members.map(({ name }) => parent(child(home, name))));
  const isImplied = (member: Member): boolean =>
    member.kind === "folder" && member.mode === USUAL_FOLDER_MODE && filled.has(child(home, member.name));
  return members.filter((member) => !isImplied(member)).sort((a, b) =>
    Number(a.kind === "link") - Number(b.kind === "link") || byText(a.name, b.name)
  );
}

export async function planExport(context: Context, { secrets }: { secrets: boolean }): Promise<ExportPlan> {
  const { home } = context;
  const disk = new RealDisk();
  // Its plan is never applied, so an external that is not pinned yet stays so.
  const withPins = readOnlyDraft(context, disk);
  const { wanted } = await completeWanted(context, withPins, {
    secrets,
    downloads: true,
    read: () => readWantedForExport(context, withPins, { secrets }),
    scopeIn: (wanted) => pickedScope(context, withPins, wanted) ?? EVERYTHING,
  });
  const draft = emptyHomeDraft(context, disk);
  const scope = pickedScope(context, draft, wanted) ?? EVERYTHING;

  const notPlanned: LeftOut[] = [];
  const entries = new Map<Path, Entry>();
  for (const entry of wanted.entries.filter(({ target }) => scope.includes(target))) {
    const why = whyNotExported(home, entry);
    if (why) notPlanned.push(why);
    else entries.set(entry.target, entry);
  }
  const folders: Path[] = [];
  for (const folder of wanted.folders.filter(scope.includes)) {
    const why = whyFolderNotExported(home, folder, entries);
    if (why) notPlanned.push(why);
    else folders.push(folder);
  }
  await planInEmptyHome(context, draft, { ...wanted, entries: [...entries.values()], folders });
  const { open, notices } = draft.plan();
  for (const { path, reason } of open) {
    notPlanned.push({
      target: rebase(path, EMPTY_HOME, home),
      reason,
      hint: "mend it in the repo, or exclude it",
    });
  }

  const real = new RealFiles(context, draft, entries);
  const inputsOf = ({ name, content }: FileMember): Path[] => {
    if ("file" in content) return [content.file];
    const { source, repo } = entries.get(child(home, name))!;
    // The manifest has the vars.
    return [...wanted.templateInputs.get(source) ?? [], follow(disk, manifestFile(repo))];
  };
  const files = real.members.filter((member) => member.kind === "file");
  const screened = await screenFiles(context, disk, files, { secrets, inputsOf });
  return {
    members: arrange(home, [...real.members.filter(({ kind }) => kind !== "file"), ...screened.kept]),
    leftOut: [...notPlanned, ...real.leftOut, ...screened.leftOut].sort((a, b) => byText(a.target, b.target)),
    notices,
    targets: wanted.entries.map(({ target }) => target),
  };
}
