import { examineAll } from "../../doctor/doctor.ts";
import { plural } from "../../system/words.ts";
import type { Invocation } from "../invocation.ts";
import { printLine } from "../print_plan.ts";

export async function doctor(invocation: Invocation, flags: { json?: true }): Promise<number> {
  const { out } = invocation;
  const report = await examineAll(() => invocation.context);
  const findings = [...report].flatMap(([topic, problems]) =>
    problems.map((problem) => ({ topic, ...problem }))
  );
  const errors = findings.filter(({ level }) => level === "error").length;
  if (flags.json) out.json({ ok: errors === 0, findings });
  else {
    for (const [topic, problems] of report) {
      if (problems.length === 0) printLine(out, "green", "ok", { path: topic });
    }
    for (const { level, topic, message, remedy } of findings) {
      out[level === "error" ? "error" : "warn"]({ message: `${topic}: ${message}`, hint: remedy });
    }
    out.summary([
      "bold",
      findings.length === 0
        ? "All is well."
        : `${plural(errors, "error")}, ${plural(findings.length - errors, "warning")}.`,
    ]);
  }
  return errors > 0 ? 1 : 0;
}
