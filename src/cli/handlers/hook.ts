import { hookText, planLoginHookFiles } from "../../manage/login_hook_files.ts";
import { addLoginHook, removeLoginHooks } from "../../manage/install_login_hook.ts";
import { stylesNeverWritten } from "../../manage/moved_styles.ts";
import { checkAtLogin, stillOnOffer } from "../../sync/check_at_login.ts";
import { isInAskedShell } from "../../login/ask_shell.ts";
import { takeNews } from "../../login/news.ts";
import { type Shell, SHELLS } from "../../login/shells.ts";
import { Misuse } from "../../system/errors.ts";
import { baseName } from "../../system/path.ts";
import { RealDisk } from "../../system/real_disk.ts";
import { hasTypedAhead } from "../../system/typed_ahead.ts";
import { plural, suggest } from "../../system/words.ts";
import type { Invocation } from "../invocation.ts";
import { printSubjects } from "../print_updates.ts";

/** Tells the hook to put the question. The shell reads the answer, so that it can run a line that is no answer. */
const ASK = 10;

function shellNamed(typed: string | undefined): Shell {
  const name = typed ?? baseName(Deno.env.get("SHELL") ?? "");
  const shell = SHELLS.find((shell) => shell.name === name);
  if (shell) return shell;
  if (typed) {
    throw new Misuse(
      `there is no hook for the shell "${typed}"`,
      suggest(typed, SHELLS.map(({ name }) => name)),
    );
  }
  throw new Misuse("$SHELL is not zsh, bash or fish", "name one: dotfiler hook install zsh");
}

export async function installHook(invocation: Invocation, typed: string | undefined): Promise<number> {
  const shell = shellNamed(typed);
  return await invocation.change(await addLoginHook(invocation.context, shell));
}

export async function removeHook(invocation: Invocation, typed: string | undefined): Promise<number> {
  const shells = typed === undefined ? SHELLS : [shellNamed(typed)];
  return await invocation.change(await removeLoginHooks(invocation.context, shells));
}

export function printHook({ context, out }: Invocation, shell: Shell): number {
  out.raw(hookText(context, new RealDisk(), shell));
  return 0;
}

export async function refresh(invocation: Invocation): Promise<number> {
  // A hook file of version 1.0 does not know that its shell is only being asked.
  if (isInAskedShell()) return 1;
  return await invocation.change((draft) => planLoginHookFiles(invocation.context, draft, { always: true }));
}

export async function loginCheck(invocation: Invocation): Promise<number> {
  const { context, out } = invocation;
  if (isInAskedShell()) return 0;
  // One of them may switch the check off.
  const hasNewSettings = stylesNeverWritten(context, new RealDisk()).size > 0;
  if (hasNewSettings) await refresh(invocation);
  await checkAtLogin(hasNewSettings ? invocation.freshContext() : context, {
    progress: (text) => out.detail(`dotfiler: ${text}`),
    debug: (text) => out.debug(`dotfiler: ${text}`),
  });
  return 0;
}

export async function report({ context, out }: Invocation): Promise<number> {
  const news = takeNews(context.machinePaths);
  for (const line of news?.lines ?? []) out.line(line);
  if (!news?.waiting) return 0;
  const { gaps, components } = await stillOnOffer(context);
  const commits = gaps.reduce((sum, gap) => sum + (gap?.behind ?? 0), 0);
  const what = [
    ...gaps.length === 0 ? [] : [commits > 0 ? plural(commits, "new commit") : "new commits"],
    ...components,
  ];
  if (what.length === 0) return 0;

  const heading = `dotfiler: updates are available (${what.join(", ")})`;
  if (news.waiting === "remind" || !out.canAsk || hasTypedAhead()) {
    out.line(["yellow", heading], "; run: dotfiler update");
    return 0;
  }
  out.line(["yellow", heading]);
  for (const gap of gaps) printSubjects(out, gap);
  return ASK;
}
