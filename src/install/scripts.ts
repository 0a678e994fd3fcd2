/** Runs a shell module with the helpers loaded, or any other executable as it is. */
import { removeIfPresent } from "../system/durable.ts";
import { Failure, unlessMissing } from "../system/errors.ts";
import { child, parent } from "../system/path.ts";
import { inspect, RealDisk } from "../system/real_disk.ts";
import { shellQuote } from "../system/words.ts";
import { commandFailure } from "./failures.ts";
import helpers from "./helpers.sh" with { type: "text" };
import type { Job } from "./job.ts";
import { type Body, type Module, readScript } from "./modules.ts";

type Script = Extract<Body, { kind: "script" }>;

const load = (path: string): string => `. ${shellQuote(path)}`;

/**
 * The zsh tool's helper file starts by sourcing that tool's logging file, which may have gone with the tool.
 * Ours print in its place. This stands in for that one `source`, since a function makes declarations local.
 */
const OPTIONAL_SOURCE = 'source() { unfunction source; [[ ! -e $1 ]] || source "$@" }';

/** The zsh tool's modules call each other's functions, so all of them are loaded, this one last. */
function loadLegacyLibraries(script: Script, all: readonly Module[]): string[] {
  // Its early versions ended every name in .sh.
  const own = child(
    parent(script.path),
    script.legacy && script.path.endsWith(".sh") ? "helpers.sh" : "helpers.zsh",
  );
  const others = all.flatMap(({ body }) =>
    body.kind === "script" && body.legacy && body !== script ? load(body.path) : []
  );
  if (inspect(own).kind === "absent") return others;
  const firstSource = /^\s*source .*/m.exec(readScript(new RealDisk(), own))?.[0] ?? "";
  return [
    ...(/^source .*\/logging\.z?sh\b/.test(firstSource.trim()) ? [OPTIONAL_SOURCE] : []),
    load(own),
    ...others,
  ];
}

function driver(
  job: Job,
  { name }: Module,
  script: Script,
  all: readonly Module[],
  entry: string | undefined,
): string {
  const helperFile = child(job.scratch(), "helpers.sh");
  Deno.writeTextFileSync(helperFile, helpers);
  const lines = [
    load(helperFile),
    `_dotfiler_modules=${shellQuote(parent(script.path))}`,
    ...script.shell === "zsh" ? loadLegacyLibraries(script, all) : [],
    "unset module_name module_main_function",
    load(script.path),
  ];
  const usual = shellQuote(`run_${name.replaceAll("-", "_")}_module`);
  if (entry !== undefined) lines.push(`_dotfiler_call ${shellQuote(entry)}`);
  else if (script.legacy) {
    lines.push(
      `_dotfiler_main=${usual}`,
      "(( $+functions[$_dotfiler_main] )) || _dotfiler_main=run_${${module_name:-${${_dotfiler_main#run_}%_module}}//-/_}_module",
    );
    // They check few of their commands, and count on the first failure to stop them.
    lines.push("set -e", '_dotfiler_call "${module_main_function:-$_dotfiler_main}"');
  }
  return lines.join("\n");
}

/** Takes what the module left for us: its instructions, what its helpers did, and its `PATH`. */
function collect(job: Job): void {
  const take = (name: string): string => {
    const path = child(job.scratch(), name);
    const text = unlessMissing(() => Deno.readTextFileSync(path)) ?? "";
    removeIfPresent(path);
    return text;
  };
  take("instructions").split("\0").filter(Boolean).forEach(job.instruct);
  job.tally.addLines(take("tally"));
  job.runner.addToPath(take("path").split(":").filter(Boolean));
}

/**
 * A shell runs a script up to its first syntax error, so it is asked first. A bash script may switch extglob on
 * for itself.
 */
export function syntaxCheck({ shell, path }: Script): string[] {
  return [shell, ...shell === "bash" ? ["-O", "extglob"] : [], "-n", path];
}

export async function runScript(
  job: Job,
  module: Module,
  body: Extract<Body, { path: unknown }>,
  all: readonly Module[],
  entry?: string,
): Promise<void> {
  const { runner } = job;
  job.tell("run", body.path, entry);
  if (job.dryRun) return;
  let argv: string[] = [body.path];
  if (body.kind === "script") {
    const check = await runner.ask(syntaxCheck(body));
    if (!check.ok) {
      throw new Failure(`it has a syntax error: ${check.stderr.trim().split("\n")[0]}`, "mend that line");
    }
    argv = [body.shell, "-c", driver(job, module, body, all, entry), body.path];
  }
  try {
    const ran = await runner.run(argv, {
      shown: true,
      label: body.path,
      env: { DOTFILER_RUN_DIR: job.scratch() },
    });
    if (ran.code !== 0) throw commandFailure("it", ran);
    job.tally.add("run", body.path);
  } finally {
    collect(job);
  }
}
