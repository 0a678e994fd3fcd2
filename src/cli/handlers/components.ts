/** The components' part in `update` and `setup`. Each function returns the exit code. */
import { MAIN } from "../../manage/setup.ts";
import {
  componentsWithSetup,
  findComponents,
  setUpComponent,
  updateComponents,
} from "../../sync/components.ts";
import type { Trace } from "../../sync/trace.ts";
import { Failure } from "../../system/errors.ts";
import { suggest } from "../../system/words.ts";
import type { Invocation } from "../invocation.ts";
import { printLine } from "../print_plan.ts";
import { traceTo } from "../print_updates.ts";

/** Prints each problem as an error, and fails if there was one. */
async function reportingProblems(
  { out }: Invocation,
  work: (trace: Trace) => Promise<void>,
): Promise<number> {
  let code = 0;
  await work(traceTo(out, (problem) => {
    out.error(problem);
    code = 1;
  }));
  return code;
}

function announce({ out }: Invocation, verb: string, name: string): void {
  printLine(out, "green", verb, { path: name, note: "a component" });
  out.flush();
}

export async function takeComponents(invocation: Invocation, force: boolean): Promise<number> {
  const { context, out, flags } = invocation;
  if (flags.dryRun) {
    const what = force ? "updated" : "asked, and updated if it has anything new";
    for (const { name } of findComponents(context)) out.note(`The component ${name} would be ${what}.`);
    return 0;
  }
  return await reportingProblems(invocation, (trace) =>
    updateComponents(context, {
      force,
      trace,
      onStart: ({ name }) => announce(invocation, "update", name),
      onLeftToUser: (message) => out.warn({ message }),
    }));
}

export function listComponents(invocation: Invocation): Promise<number> {
  return reportingProblems(invocation, async (trace) => {
    const others = await componentsWithSetup(invocation.context, trace);
    for (const name of [MAIN, ...others.keys()]) invocation.out.line(name);
  });
}

/** With `named` empty, all of them. */
export async function setUpComponents(
  invocation: Invocation,
  named: readonly string[],
  mode: "unpack" | "force-unpack",
): Promise<number> {
  const { context, out, flags } = invocation;
  if (flags.dryRun) {
    for (const { name } of findComponents(context).filter(({ zsh }) => zsh)) {
      out.note(`The component ${name} would be set up, if it has a function for that.`);
    }
    return 0;
  }
  const passedOn = (["quiet", "debug", "yes", "no"] as const).filter((flag) => flags[flag]).map((flag) =>
    `--${flag}`
  );
  return await reportingProblems(invocation, async (trace) => {
    const all = await componentsWithSetup(context, trace);
    for (const name of named.length > 0 ? named : all.keys()) {
      const hook = all.get(name);
      if (!hook) {
        throw new Failure(`there is no component "${name}" to set up`, suggest(name, [MAIN, ...all.keys()]));
      }
      announce(invocation, "setup", name);
      await setUpComponent(context, name, hook, [mode, ...passedOn], trace);
    }
  });
}
