import { examineAll } from "../../doctor/doctor.ts";
import { measureState } from "../../doctor/state_size.ts";
import { unlessFailure } from "../../system/errors.ts";
import { byteCount, plural } from "../../system/words.ts";
import type { Invocation } from "../invocation.ts";
import { printLine } from "../print_plan.ts";

export async function doctor(invocation: Invocation, flags: { json?: true }): Promise<number> {
  const { out } = invocation;
  const report = await examineAll(() => invocation.context);
  const findings = [...report].flatMap(([topic, problems]) =>
    problems.map((problem) => ({ topic, ...problem }))
  );
  const errors = findings.filter(({ level }) => level === "error").length;
  const state = unlessFailure(() => measureState(invocation.context.store));
  if (flags.json) out.json({ ok: errors === 0, findings, state: state ?? null });
  else {
    for (const [topic, problems] of report) {
      if (problems.length === 0) printLine(out, "green", "ok", { path: topic });
    }
    if (state) {
      const note = `${byteCount(state.bytes)} for ${plural(state.runs, "run")} in ${state.path}`;
      printLine(out, "green", "ok", { path: "size of the state", note });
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
