/** Runs a shell module with the helpers loaded, or any other executable as it is. */
import { SHELL_HELPERS } from "../manage/shell_helpers.ts";
import { removeIfPresent } from "../system/durable.ts";
import { Failure, unlessMissing } from "../system/errors.ts";
import { byText, child, parent, type Path } from "../system/path.ts";
import { inspect, namesInFolder, RealDisk } from "../system/real_disk.ts";
import { shellQuote } from "../system/words.ts";
import { commandFailure } from "./failures.ts";
import helpers from "./helpers.sh" with { type: "text" };
import type { Job } from "./job.ts";
import { type Body, type Module, readScript } from "./modules.ts";
import sharedShell from "./shared_shell.zsh" with { type: "text" };

type Script = Extract<Body, { kind: "script" }>;

const load = (path: string): string => `. ${shellQuote(path)}`;

/**
 * The zsh tool's helper file starts by sourcing that tool's logging file, which may have gone with the tool.
 * Ours print in its place. This stands in for that one `source`, since a function makes declarations local.
 */
const OPTIONAL_SOURCE = 'source() { unfunction source; [[ ! -e $1 ]] || source "$@" }';

/** Whether the module is one of a set that was written for the zsh tool. */
function sharesShell(script: Script, all: readonly Module[]): boolean {
  return script.shell === "zsh" &&
    all.some(({ body }) =>
      body.kind === "script" && body.legacy && parent(body.path) === parent(script.path)
    );
}

/** The zsh tool's modules call each other's functions, so all of them are loaded, this one last. */
function loadLegacyLibraries(script: Script, all: readonly Module[]): string[] {
  const folder = parent(script.path);
  // Its early versions ended every name in .sh.
  const own = child(folder, script.legacy && script.path.endsWith(".sh") ? "helpers.sh" : "helpers.zsh");
  const modules = all.flatMap(({ body }) =>
    body.kind === "script" && body.legacy && body !== script ? body.path : []
  );
  const others = [...sharesShell(script, all) ? librariesIn(folder, all) : [], ...modules].map(load);
  if (inspect(own).kind === "absent") return others;
  const firstSource = /^\s*source .*/m.exec(readScript(new RealDisk(), own))?.[0] ?? "";
  return [
    ...(/^source .*\/logging\.z?sh\b/.test(firstSource.trim()) ? [OPTIONAL_SOURCE] : []),
    load(own),
    ...others,
  ];
}

/** The zsh files with no number, which that tool sourced too. */
function librariesIn(folder: Path, all: readonly Module[]): Path[] {
  return namesInFolder(folder).sort(byText)
    .filter((name) => /^[^.\d].*\.zsh$/.test(name) && !name.endsWith("helpers.zsh"))
    .filter((name) => !all.some(({ fileName }) => fileName === name))
    .map((name) => child(folder, name));
}

/** What an earlier module has left is loaded at the top level, where its declarations are not local. */
const TAKE_OVER = ["_dotfiler_take_over", "[[ ! -f $_dotfiler_handed_on ]] || . $_dotfiler_handed_on"];

function callMainFunction({ name }: Module): string[] {
  return [
    `_dotfiler_main=${shellQuote(`run_${name.replaceAll("-", "_")}_module`)}`,
    "(( $+functions[$_dotfiler_main] )) || _dotfiler_main=run_${${module_name:-${${_dotfiler_main#run_}%_module}}//-/_}_module",
    // They check few of their commands, and count on the first failure to stop them.
    "set -e",
    '_dotfiler_call "${module_main_function:-$_dotfiler_main}"',
  ];
}

function driver(
  job: Job,
  module: Module,
  script: Script,
  all: readonly Module[],
  entry: string | undefined,
): string {
  const inScratch = (name: string, text: string): string => {
    Deno.writeTextFileSync(child(job.scratch(), name), text);
    return load(child(job.scratch(), name));
  };
  const shares = sharesShell(script, all);
  const takeOver = shares ? TAKE_OVER : [];
  const call = entry !== undefined
    ? [`_dotfiler_call ${shellQuote(entry)}`]
    : script.legacy
    ? callMainFunction(module)
    : [];
  return [
    inScratch("helpers.sh", `${SHELL_HELPERS}\n${helpers}`),
    `_dotfiler_modules=${shellQuote(parent(script.path))}`,
    ...shares ? [inScratch("shared_shell.zsh", sharedShell)] : [],
    ...script.shell === "zsh" ? loadLegacyLibraries(script, all) : [],
    "unset module_name module_main_function",
    // A module of that tool only defines things when it is loaded. Any other does its work then.
    ...script.legacy ? [load(script.path), ...takeOver] : [...takeOver, load(script.path)],
    ...call,
  ].join("\n");
}

/** Takes what the module left for us: its instructions, what its helpers did, and its `PATH`. */
function collect(job: Job, hadToolFolders: boolean): void {
  const take = (name: string): string => {
    const path = child(job.scratch(), name);
    const text = unlessMissing(() => Deno.readTextFileSync(path)) ?? "";
    removeIfPresent(path);
    return text;
  };
  take("instructions").split("\0").filter(Boolean).forEach(job.instruct);
  job.tally.addLines(take("tally"));
  job.runner.addToPath(take("path").split(":").filter(Boolean), { hadToolFolders });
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
  const hasUsersPath = body.kind === "script" && sharesShell(body, all);
  try {
    const ran = await runner.run(argv, {
      shown: true,
      label: body.path,
      env: { DOTFILER_RUN_DIR: job.scratch(), ...hasUsersPath ? runner.withoutToolFolders() : {} },
    });
    if (ran.code !== 0) throw commandFailure("it", ran);
    job.tally.add("run", body.path);
  } finally {
    collect(job, !hasUsersPath);
  }
}
