/** `migrate --from zsh`. That tool's repo works as it is, so this only tidies up, and writes no manifest. */
import { readRc, readRcOrNothing, writeRc } from "../login/rc_line.ts";
import { SHELLS } from "../login/shells.ts";
import {
  MOVED_MARK,
  onlySources,
  readSourceLine,
  readStyleLine,
  type StyleLine,
} from "../login/zsh_tool_lines.ts";
import { type Context, makeContext, requireRepo } from "../manage/context.ts";
import { editRc, filesToSearch } from "../manage/install_login_hook.ts";
import { planLoginHookFiles } from "../manage/login_hook_files.ts";
import { movedStylesIn, planConfigFromStyles } from "../manage/moved_styles.ts";
import type { Planner } from "../manage/planner.ts";
import type { Draft } from "../plan/draft.ts";
import { writeThrough } from "../plan/folders.ts";
import { stageInRepo } from "../plan/repo_editor.ts";
import { UPDATE_MODES } from "../source/config.ts";
import type { Notice } from "../source/entry.ts";
import { utf8 } from "../system/bytes.ts";
import { which } from "../system/machine.ts";
import { child, expand, type Path } from "../system/path.ts";
import { RealDisk } from "../system/real_disk.ts";

const ZSH = SHELLS.find(({ name }) => name === "zsh")!;

const COMPLETIONS_LINE = "if (( $+commands[dotfiler] )); then source <(dotfiler completions zsh); fi";

/** All of that tool's built-in rules, since on a machine that still has it, this file takes their place. */
const EXCLUSIONS = `# The zsh tool left these out of every repo.
${
  [
    ".DS_Store Thumbs.db *.swp *.swo *~ *.tmp *.bak *.log *.pyc *.zwc",
    ".cache/ .github/ .mypy_cache/ .venv/ __pycache__/ node_modules/",
    "always_exclude dotfiler_exclude dotfiles_exclude zdot_exclude",
  ].join(" ").replaceAll(" ", "\n")
}
`;

/** Why a style has to stay a style, if it has. */
function whyKept({ key, value }: StyleLine, isConditional: boolean): string | undefined {
  if (isConditional) return "it may depend on a condition";
  if (!value) return "only a shell can work out its value";
  const isValid = key === "update.mode"
    ? UPDATE_MODES.some((mode) => mode === value)
    : key !== "update.frequency" || /^\d{1,9}$/.test(value);
  return isValid ? undefined : `"${value}" is no value for it`;
}

/** How many blocks a line opens, less those that it closes. */
function blocksOpenedBy(line: string): number {
  const code = line.replace(/'[^']*'|"[^"]*"|(^|\s)#.*/g, "");
  const count = (words: RegExp): number => code.match(words)?.length ?? 0;
  return count(/(?<=^|[\s;])(then|do|case|\{)(?=$|[\s;])|\)\{/g) -
    count(/(?<=^|[\s;])(fi|elif|done|esac|\})(?=$|[\s;])/g);
}

/** The line as it should be, or why it stays. */
function tidied(line: string, isConditional: boolean): string | Notice {
  const [source, style] = [readSourceLine(line.replaceAll("\\\n", "")), readStyleLine(line)];
  if (source) {
    const isCheck = source.what === "check_update";
    if (!onlySources(line)) {
      return { message: "it stays, and goes on working: it does more than source the file" };
    }
    // Our own line for the completions calls dotfiler by its name.
    if (!isCheck && !which("dotfiler")) return line;
    return /^\s*/.exec(line)![0] + (isCheck ? ZSH.lines.rc : COMPLETIONS_LINE);
  }
  // The hook reads this one, and nothing else needs it.
  if (!style || style.isMoved || style.style === ":dotfiles:scripts path") return line;
  if (!style.key) return { message: `not carried over: dotfiler has nothing like the style ${style.style}` };
  const reason = whyKept(style, isConditional);
  return reason ? { message: `${style.style} stays a style: ${reason}` } : MOVED_MARK + line.trim();
}

function tidyStartupFile(draft: Draft, file: Path): void {
  const text = readRc(draft, file);
  let [depth, number, isContinued] = [0, 1, false];
  const lines = text.split(/(?<!\\)\n/).map((line) => {
    const result = tidied(line, depth > 0 || isContinued);
    if (typeof result !== "string") draft.notice({ message: `${file}:${number}: ${result.message}` });
    depth += blocksOpenedBy(line);
    number += line.split("\n").length;
    isContinued = /(&&|\|\|)\s*$/.test(line);
    return typeof result === "string" ? result : line;
  });
  if (lines.join("\n") !== text) writeRc(draft, file, lines.join("\n"), "in place of the zsh tool's lines");
}

/** A repo's own `always_exclude` took the place of the built-in rules already. */
function planExclusions({ repo }: Context, draft: Draft): void {
  const file = child(repo, "always_exclude");
  if (draft.node(file).kind !== "absent") return;
  writeThrough(draft, file, utf8(EXCLUSIONS), "the zsh tool's built-in exclusions");
  stageInRepo(draft, repo, file);
}

/** The repo that a style names, for a command that was not typed in a shell with the hook. */
function repoOfStyle(
  { repoOrigin, machinePaths: { userHome } }: Context,
  files: readonly Path[],
): Path | undefined {
  const disk = new RealDisk();
  const styles = files.flatMap((file) => readRcOrNothing(disk, file).split("\n").map(readStyleLine));
  const value = styles.findLast((style) => style?.key === "repos.main")?.value;
  return value && repoOrigin === "found" ? expand(userHome, userHome, value) : undefined;
}

export async function migrateFromZsh(given: Context): Promise<{ context: Context; planner: Planner }> {
  const files = await filesToSearch(given, ZSH);
  const repoDir = repoOfStyle(given, files);
  const context = repoDir ? makeContext(given.self, { ...given.selection, repoDir }) : given;
  const planner: Planner = async (draft) => {
    requireRepo(draft, context.repo);
    const withLines = files.filter((file) => /dotfile[rs]/.test(readRcOrNothing(draft, file)));
    for (const rc of withLines) await editRc(context, draft, rc, (file) => tidyStartupFile(draft, file));
    planConfigFromStyles(context, draft, new Map(withLines.flatMap((rc) => [...movedStylesIn(draft, rc)])));
    planExclusions(context, draft);
    planLoginHookFiles(context, draft, { installedIn: withLines });
  };
  return { context, planner };
}
