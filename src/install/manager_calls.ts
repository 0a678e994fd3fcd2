/** Running a package manager, and reading how that went. */
import { Failure } from "../system/errors.ts";
import { child } from "../system/path.ts";
import { inspect } from "../system/real_disk.ts";
import { commandFailure, type Ran } from "./failures.ts";
import type { Job } from "./job.ts";
import type { Argv, Manager } from "./managers/manager.ts";
import { type ManagerName, MANAGERS } from "./managers/mod.ts";

function run({ runner }: Job, manager: ManagerName, argv: Argv): Promise<Ran> {
  return runner.run(argv, {
    root: MANAGERS[manager].needsRoot && manager,
    env: { LC_MESSAGES: "C", LANGUAGE: "C" },
  });
}

/** Once a run, counting the helpers in a module's shell, which are other processes. True if it was this time. */
export async function refreshOnce(job: Job, manager: ManagerName): Promise<boolean> {
  const { refresh, lacking, causes } = MANAGERS[manager];
  const mark = refresh && child(job.scratch(), `refreshed-${manager}`);
  if (!mark || inspect(mark).kind !== "absent") return false;
  job.tell("refresh", manager);
  const ran = job.dryRun ? undefined : await run(job, manager, refresh);
  // Without a network apt-get only warns, and with no lists every package would then seem unknown.
  if (ran && (ran.code !== 0 || await lacking?.([], job.runner) === undefined)) {
    throw commandFailure(refresh.join(" "), ran, causes);
  }
  Deno.writeTextFileSync(mark, "");
  return true;
}

/** Those of the names that the output of an install says that the manager does not have. */
function unknownIn(output: string, names: readonly string[], { notFound, plainName }: Manager): string[] {
  return notFound.flatMap((pattern) => [...output.matchAll(pattern)]).flatMap(({ groups }) => {
    const { name: reported, version } = groups!;
    const ofPackage = names.filter((name) => plainName(name) === plainName(reported!));
    // One package may be asked for at two versions, of which the manager has one.
    const exact = ofPackage.filter((name) => version ? name.endsWith(version) : name === reported);
    return exact.length > 0 ? exact : ofPackage;
  });
}

/** The exit code is that of the first command that fails, and the output is that of all up to it. */
async function runAll(job: Job, manager: ManagerName, commands: readonly Argv[]): Promise<Ran> {
  const { repair } = MANAGERS[manager];
  let output = "";
  for (const argv of commands) {
    let ran = await run(job, manager, argv);
    if (ran.code !== 0 && repair?.symptom.test(ran.output)) {
      await run(job, manager, repair.argv);
      ran = await run(job, manager, argv);
    }
    output += ran.output;
    if (ran.code !== 0) return { code: ran.code, output };
  }
  return { code: 0, output };
}

export interface Attempt {
  /** The names that the manager does not have. */
  readonly unknown: readonly string[];
  /** Whether it installed the others. If not, it may when it is asked for them alone. */
  readonly finished: boolean;
}

/** Any failure but an unknown name is thrown. */
export async function attemptInstall(
  job: Job,
  manager: ManagerName,
  names: readonly string[],
  reinstall: boolean,
): Promise<Attempt> {
  const { install, installed, badLists, leftOut, causes } = MANAGERS[manager];
  const ran = await runAll(job, manager, await install(names, { reinstall }, job.runner));
  if (ran.code !== 0 && badLists?.symptom.test(ran.output)) {
    throw new Failure(`${manager}'s package lists are missing or out of date`, badLists.hint);
  }
  const unknown = unknownIn(ran.output, names, MANAGERS[manager]);
  if (ran.code !== 0 && unknown.length === 0) throw commandFailure(manager, ran, causes);
  if (ran.code === 0 && leftOut?.test(ran.output)) {
    const provider = await installed(names, job.runner);
    const missing = names.filter((name) => !provider(name) && !unknown.includes(name));
    if (missing.length > 0) {
      throw commandFailure(`${manager} left out ${missing.join(", ")}, but`, ran, causes);
    }
  }
  return { unknown, finished: ran.code === 0 };
}
