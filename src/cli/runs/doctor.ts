import { examineAll } from "../../doctor/doctor.ts";
import { plural } from "../../system/words.ts";
import type { Invocation } from "../invocation.ts";
import { printLine } from "../print_plan.ts";

export async function doctor(run: Invocation, flags: { json?: true }): Promise<number> {
  const { out } = run;
  const report = await examineAll(() => run.context);
  const managedPaths = [...report].flatMap(([topic, problems]) =>
    problems.map((problem) => ({ topic, ...problem }))
  );
  const errors = managedPaths.filter(({ level }) => level === "error").length;
  if (flags.json) out.json({ ok: errors === 0, managedPaths });
  else {
    for (const [topic, problems] of report) {
      if (problems.length === 0) printLine(out, "green", "ok", { path: topic });
    }
    for (const { level, topic, message, remedy } of managedPaths) {
      out[level === "error" ? "error" : "warn"]({ message: `${topic}: ${message}`, hint: remedy });
    }
    out.summary([
      "bold",
      managedPaths.length === 0
        ? "All is well."
        : `${plural(errors, "error")}, ${plural(managedPaths.length - errors, "warning")}.`,
    ]);
  }
  return errors > 0 ? 1 : 0;
}
