/** Starting a draft from this home's record. */
import { type LoadedRecord, loadRecord } from "../apply/record_file.ts";
import { Draft } from "../plan/draft.ts";
import type { Answers } from "../plan/plan.ts";
import type { Disk } from "../system/disk.ts";
import { inspect, RealDisk } from "../system/real_disk.ts";
import type { Context } from "./context.ts";

const NO_ANSWERS: Answers = () => undefined;

export function startDraft(
  context: Context,
  disk: Disk,
  answers: Answers,
): LoadedRecord & { readonly draft: Draft } {
  const { record, damaged } = loadRecord(context.store);
  const draft = new Draft(disk, context, record, answers);
  if (damaged) {
    draft.notice({
      message: `the record ${context.store.record} is damaged; it is being rebuilt from the links on disk`,
      hint: "links whose source has left the repo are no longer known as ours, and stay",
    });
  }
  return { draft, record, damaged };
}

/** A draft for looking: it takes no lock, and its plan is never applied. */
export function readOnlyDraft(
  context: Context,
  disk: Disk = new RealDisk(),
  answers: Answers = NO_ANSWERS,
): Draft {
  const { draft } = startDraft(context, disk, answers);
  if (inspect(context.store.pending).kind !== "absent") {
    draft.notice({
      message: "another run is under way, or was interrupted, so this picture may be of a half-done state",
      hint: "the next command that changes files first rolls an interrupted run back",
    });
  }
  return draft;
}
