import type { Member } from "../../manage/export/member.ts";
import { checkNotTracked, findOutput, writeOutput } from "../../manage/export/output.ts";
import { planExport } from "../../manage/export/plan_export.ts";
import { tarOf } from "../../manage/export/tar.ts";
import { Failure } from "../../system/errors.ts";
import { byteCount, octal, plural } from "../../system/words.ts";
import type { Invocation } from "../invocation.ts";
import { noteDryRun, printLine } from "../print_plan.ts";
import type { Output } from "../output.ts";
import { agrees } from "../questions.ts";

interface ExportFlags {
  readonly output?: string;
  readonly secrets?: true;
}

function printMember(out: Output, member: Member): void {
  const { kind, name } = member;
  if (kind === "link") printLine(out, "green", kind, { path: name, to: member.to });
  else printLine(out, "green", kind, { path: name, note: octal(member.mode) });
}

function describe(members: readonly Member[]): string {
  const size = members.reduce((sum, member) => sum + (member.kind === "file" ? member.size : 0), 0);
  const counts = [...Map.groupBy(members, ({ kind }) => kind)].map(([kind, { length }]) =>
    plural(length, kind)
  );
  return `${counts.join(", ")}; ${byteCount(size)}`;
}

export async function exportHome({ context, out, flags }: Invocation, request: ExportFlags): Promise<number> {
  const { dryRun = false } = flags;
  const secrets = request.secrets ?? false;
  const output = findOutput(context, request.output, { dryRun });
  const { members, leftOut, notices, targets } = await planExport(context, { secrets });
  checkNotTracked(context, output, targets);

  for (const notice of notices) out.warn(notice);
  for (const [hint, paths] of Map.groupBy(leftOut, ({ hint }) => hint)) {
    for (const { target, reason } of paths) out.warn({ message: `left out ${target}: ${reason}` });
    out.hint(hint);
  }
  if (members.length === 0) {
    throw new Failure(
      "there is nothing to export",
      "dotfiler status --all, with the same flags, lists what is wanted",
    );
  }

  const replaced = output.kind === "file" && output.isTaken ? output.path : undefined;
  if (dryRun) {
    for (const member of members) printMember(out, member);
    if (replaced && !flags.yes) out.warn({ message: `${replaced} already exists`, hint: "-y replaces it" });
    noteDryRun(out, `${describe(members)}. Nothing was written.`);
    return 0;
  }
  if (replaced) {
    const unanswered = new Failure(
      `${replaced} already exists`,
      "give -o another name, or add -y to replace it",
    );
    if (!await agrees(out, flags, `Replace ${replaced}? It is not backed up.`, unanswered)) {
      out.note(`Kept ${replaced}; nothing was written.`);
      return 0;
    }
  }
  await writeOutput(output, tarOf(members), { isPrivate: secrets });
  if (output.kind === "file") out.summary(["bold", "Wrote "], `${output.path}: ${describe(members)}.`);
  return 0;
}
