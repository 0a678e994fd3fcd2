import { matchesAny, unmet } from "../source/conditions.ts";
import type { Path } from "../system/path.ts";
import type { Conditional } from "./declaration.ts";
import type { CommandRunner } from "./command_runner.ts";
import type { Tally } from "./tally.ts";

export type Event = "install" | "reinstall" | "present" | "skip" | "refresh" | "clone" | "pull" | "run";

export interface Telling {
  readonly subject: string;
  readonly note?: string;
}

/** One run of modules, as its parts see it. */
export interface Job {
  readonly runner: CommandRunner;
  readonly profile: string;
  readonly force: boolean;
  readonly dryRun: boolean;
  /** A private folder that lasts as long as the run, and that the helpers in a module's shell share. */
  readonly scratch: () => Path;
  /** Says what is about to be done. Whether it was is for the `tally`. `plain` says it without shell. */
  readonly tell: (event: Event, subject: string, note?: string, plain?: Telling) => void;
  readonly instruct: (text: string) => void;
  readonly tally: Tally;
}

/** Says and counts that nothing is to be done about something. */
export function settle(job: Job, event: "present" | "skip", subject: string, note?: string): void {
  job.tell(event, subject, note);
  job.tally.add(event === "present" ? "already there" : "skipped", subject);
}

/** Why something is not for this machine or this profile, if it is not. */
export function notWanted({ profile, runner }: Job, { profiles, when }: Conditional): string | undefined {
  if (profiles && !matchesAny(profiles, (name) => name === profile)) return `not in the profile ${profile}`;
  return unmet(when, runner.pathToFind(when?.command ?? []));
}
