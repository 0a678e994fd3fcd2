/** Whether the login hook gets loaded. A shell whose files have the line is started for real, in each of its ways. */
import {
  ANSWER_SECONDS,
  ANSWER_VARIABLE,
  answerAndEnd,
  askShell,
  type ShellAnswers,
} from "../login/ask_shell.ts";
import { hasRcLine, readRcOrNothing } from "../login/rc_line.ts";
import { type Shell, SHELLS } from "../login/shells.ts";
import type { Start } from "../login/startup_files.ts";
import { plainValue, readSourceLine } from "../login/zsh_tool_lines.ts";
import { filesToSearch } from "../manage/install_login_hook.ts";
import { dotfilesMayMoveData, hookFile } from "../manage/login_hook_files.ts";
import { nodeBehind } from "../system/disk.ts";
import { absolute, expand, parent, type Path, ROOT } from "../system/path.ts";
import { type CheckInput, error, type Problem, warning } from "./problem.ts";

/** The zsh tool's lines that source a file which is not there. Most test for it first, and so fail in silence. */
function deadOldToolLines(
  { context: { machinePaths: { userHome } }, draft }: CheckInput,
  rc: Path,
): Problem[] {
  return readRcOrNothing(draft, rc).split("\n").flatMap((line, index) => {
    const source = readSourceLine(line);
    const file = source && plainValue(source.file);
    if (!file || nodeBehind(draft, expand(userHome, userHome, file)).kind === "file") return [];
    const instead = source.what === "completions"
      ? "source <(dotfiler completions zsh)"
      : "run: dotfiler hook install";
    return warning(
      `${rc}:${index + 1} is a line left from the zsh tool, and ${file} is not there`,
      `remove it; instead, ${instead}`,
    );
  });
}

function hookFilesPresent({ context: { machinePaths }, draft }: CheckInput, shell: Shell): Path[] {
  return [machinePaths.data, machinePaths.usualData].map((folder) => hookFile(folder, shell))
    .filter((file) => nodeBehind(draft, file).kind === "file");
}

/** Undefined if the shell cannot be asked. */
async function startShell(input: CheckInput, shell: Shell, start: Start): Promise<ShellAnswers | undefined> {
  const { context, draft } = input;
  const { userHome, usualData } = context.machinePaths;
  const hooks = hookFilesPresent(input, shell);
  // The hook of version 1.0 would not answer.
  if (hooks.some((file) => !readRcOrNothing(draft, file).includes(ANSWER_VARIABLE))) return undefined;
  const ask = (without: readonly string[]): Promise<ShellAnswers | undefined> =>
    askShell(userHome, {
      shell: shell.name,
      flags: start.isLogin ? ["-i", "-l"] : ["-i"],
      script: answerAndEnd(
        shell.name,
        "dataHome",
        shell.name === "fish" ? "$XDG_DATA_HOME" : "${XDG_DATA_HOME-}",
      ),
      without,
    });
  if (hooks.includes(hookFile(usualData, shell)) || !dotfilesMayMoveData(context, draft, [start.file])) {
    return await ask(start.without);
  }
  // A value that is exported below the line reaches us, and would hide that a new terminal finds no hook.
  const fresh = await ask([...start.without, "XDG_DATA_HOME"]);
  return fresh?.values.get("dataHome") === "" ? await ask(start.without) : fresh;
}

/** Whether `hook install` has something to give to a file that has the line. */
function wouldInstallHelp(input: CheckInput, shell: Shell, { file }: Start): boolean {
  const { context, draft } = input;
  if (readRcOrNothing(draft, file).includes(shell.lines.former)) return true;
  return dotfilesMayMoveData(context, draft, [file]) &&
    !hookFilesPresent(input, shell).includes(hookFile(context.machinePaths.usualData, shell));
}

async function checkStart(input: CheckInput, shell: Shell, start: Start): Promise<Problem | undefined> {
  const { file } = start;
  const answers = await startShell(input, shell, start);
  if (answers?.values.has(shell.name)) return undefined;

  const who = `${start.isLogin ? "a login" : "a new"} ${shell.name}`;
  const install = `run: dotfiler hook install ${shell.name}`;
  if (!hasRcLine(input.draft, file, shell.lines)) {
    if (start.doubt) return undefined;
    return warning(`${who} does not load the login hook: its line is not in ${file}`, install);
  }
  const hooks = hookFilesPresent(input, shell);
  if (hooks.length === 0) return error(`${file} sources a login hook that is not there`, install);
  if (!answers) return undefined;

  const moveUp = `in ${file}, move the hook's line above any command that`;
  if (answers.timedOut) {
    return warning(
      `${who} did not reach the login hook within ${ANSWER_SECONDS} s`,
      `${moveUp} waits or is slow`,
    );
  }
  const dataHome = answers.values.get("dataHome");
  if (dataHome === undefined) {
    return warning(
      `${who} with no terminal ends before it reaches the login hook`,
      `${moveUp} ends or replaces the shell, such as exec`,
    );
  }
  const lostHook = `${who} does not find the login hook, which is at ${hooks[0]}`;
  if (wouldInstallHelp(input, shell, start)) return warning(lostHook, install);
  const { data, usualData } = input.context.machinePaths;
  if (!hooks.includes(hookFile(usualData, shell)) && absolute(ROOT, dataHome) !== parent(data)) {
    return warning(lostHook, `run: env -u XDG_DATA_HOME dotfiler hook install ${shell.name}`);
  }
  return warning(
    `${who} does not reach the login hook's line`,
    `${moveUp} returns early, and out of any condition`,
  );
}

async function checkShell(input: CheckInput, shell: Shell): Promise<Problem[]> {
  const { context, draft } = input;
  const files = await filesToSearch(context, shell);
  const problems = files.flatMap((file) => deadOldToolLines(input, file));
  if (!files.some((file) => hasRcLine(draft, file, shell.lines))) return problems;
  const starts = await shell.files.starts(draft, context.machinePaths);
  const found = await Promise.all(starts.map((start) => checkStart(input, shell, start)));
  // One finding for each file: a second way to start would mostly repeat it.
  const byFile = new Map<Path, Problem>();
  found.forEach((problem, index) => problem && byFile.getOrInsert(starts[index]!.file, problem));
  return [...problems, ...byFile.values()];
}

export async function checkHook(input: CheckInput): Promise<Problem[]> {
  return (await Promise.all(SHELLS.map((shell) => checkShell(input, shell)))).flat();
}
