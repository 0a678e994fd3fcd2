/** How a run of install modules is shown. */
import type { Event } from "../install/job.ts";
import type { JobOptions, Result } from "../install/run_modules.ts";
import { OUTCOMES, type Tally } from "../install/tally.ts";
import type { Colour } from "../system/style.ts";
import { plural } from "../system/words.ts";
import type { Invocation } from "./invocation.ts";
import { printLine } from "./print_plan.ts";

const COLOURS: Partial<Record<Event, Colour>> = { present: "dim", refresh: "dim", skip: "yellow" };

export function jobOptions(
  { out, flags }: Invocation,
  profile: string,
): Omit<JobOptions, "force" | "instruct"> {
  return {
    profile,
    dryRun: flags.dryRun ?? false,
    interactive: Deno.stdin.isTerminal(),
    verbose: out.options.verbose ?? false,
    show: (chunk, stream) => out.passOn(chunk, stream),
    tell(event, exactSubject, exactNote, plain) {
      if (event === "present" && !out.options.verbose) return;
      const exact = { subject: exactSubject, note: exactNote };
      const { subject, note } = plain && out.isTerminal && !out.options.verbose ? plain : exact;
      const [first, ...rest] = subject.split("\n");
      printLine(out, COLOURS[event] ?? "green", event, { path: first!, note });
      for (const line of rest) out.quote(`        ${line}`);
      out.flush();
    },
  };
}

export function printSummary(
  { out }: Invocation,
  results: readonly Result[],
  tally: Tally,
): void {
  const modules = [...Map.groupBy(results, ({ outcome }) => outcome)].map(([outcome, { length }]) =>
    `${length} ${outcome}`
  );
  const items = OUTCOMES.filter((outcome) => tally.count(outcome) > 0).map((outcome) =>
    `${tally.count(outcome)} ${outcome}`
  );
  out.line(
    ["bold", `${plural(results.length, "module")}: `],
    [modules.join(", "), items.join(", ")].filter(Boolean).join("; "),
  );
}
