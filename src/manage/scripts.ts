/** The manifest's scripts: which are due on this machine. */
import type { Draft } from "../plan/draft.ts";
import type { Hook } from "../source/entry.ts";
import type { WantedScript } from "../source/manifest/scripts.ts";
import { Failure } from "../system/errors.ts";
import { byText } from "../system/path.ts";
import { listed } from "../system/words.ts";
import { askVaults } from "./complete_wanted.ts";
import type { Context } from "./context.ts";
import { readersOf } from "./read_repos.ts";
import { ranWithText, readScriptNotes, type ScriptNote } from "./script_notes.ts";

/** The runs that may make another needless. With none, the script is due. */
function earlierRuns(
  { hooksRun }: Context,
  notes: readonly ScriptNote[],
  script: WantedScript,
): ScriptNote[] {
  const { name, run } = script;
  // One that ran before the files stays in the plan that is made after it, as it was in the preview.
  if (run === "always" || hooksRun.some((hook) => hook.script?.name === name)) return [];
  const ofName = run === "once for each text" ? notes : notes.filter((note) => note.name === name);
  return ofName.filter(({ digest }) => run === "once" || digest === script.digest());
}

/** It is left out, but may work next time, as when a password manager is locked. */
const LATER = "later";

/** Undefined if there is nothing to run, or one of the `earlier` runs had the same values. */
async function hookFor(
  context: Context,
  draft: Draft,
  script: WantedScript,
  earlier: readonly ScriptNote[],
): Promise<Hook | typeof LATER | undefined> {
  const { name, repo, when, label, source, missing, folder } = script;
  let rendered = script.render();
  while (rendered.kind === "unavailable" && rendered.needs?.kind === "secrets") {
    if (!await askVaults(context, rendered.needs.references)) break;
    rendered = script.render();
  }
  if (rendered.kind === "unavailable") {
    const { message: reason, hint, failed } = rendered;
    if (failed) draft.leaveOpen({ kind: "unreadable", path: source!, reason, choices: [], hint });
    else draft.notice(rendered);
    return rendered.mayWorkLater || rendered.needs ? LATER : undefined;
  }
  const { text, env, values } = rendered;
  // A template may give nothing, for a machine that it is not meant for.
  if (text.trim() === "" || earlier.some((note) => ranWithText(note, text))) return undefined;
  if (missing.length > 0) {
    draft.notice({
      message: `the script ${name} watches ${listed(missing)}, which neither the repo nor the home has`,
      hint: "check that path in dotfiler.toml",
    });
  }
  return {
    when,
    repo,
    command: label,
    script: { name, source, folder, env, text, usesVault: values.length > 0, digest: script.digest() },
  };
}

/** Whatever their names, those before the files run before the others. */
function runsEarlier(script: WantedScript, other: WantedScript): boolean {
  return script.when === "before" && other.when === "after";
}

/**
 * Comes after the files in a plan, since what a script watches is read as the plan leaves it. Without `comparesValues`,
 * a password manager is asked only for a script that is due for another reason.
 */
export async function planScripts(
  context: Context,
  draft: Draft,
  { comparesValues = true } = {},
): Promise<void> {
  if (!context.hooksEnabled) return;
  const readers = [...(await readersOf(context, draft)).values()];
  // Of two layers' scripts with one name, the higher one's counts.
  const scripts = new Map(
    readers.flatMap((reader) => reader.scripts()).map((script) => [script.name, script]),
  );
  const inOrder = [...scripts.values()].sort((a, b) => byText(a.order ?? a.name, b.order ?? b.name));
  const notes = inOrder.length > 0 ? readScriptNotes(context.store) : [];
  const earlier = new Map(inOrder.map((script) => [script, earlierRuns(context, notes, script)]));
  const isDue = (script: WantedScript): boolean => earlier.get(script)!.length === 0;
  const mayHaveNewValue = (script: WantedScript): boolean =>
    comparesValues && context.attendance !== undefined && script.run !== "once" &&
    earlier.get(script)!.some(({ salted }) => salted);
  // A script often sets up what an external brings, and one that runs once would be spent.
  const lacksExternal = context.cache.downloads.values().some((download) => download instanceof Failure);
  const mustWait = ({ when, run }: WantedScript): boolean =>
    lacksExternal && when === "after" && run !== "always";
  const waiting = inOrder.filter(isDue).filter(mustWait);
  if (waiting.length > 0) {
    draft.notice({
      message: `these scripts wait until every external is there: ${listed(waiting.map(({ name }) => name))}`,
    });
  }
  const hooks: Hook[] = [];
  let postponed: WantedScript | undefined;
  for (const script of inOrder) {
    if (mustWait(script) || !(isDue(script) || mayHaveNewValue(script))) continue;
    if (postponed && script.run !== "always" && !runsEarlier(script, postponed)) {
      if (isDue(script)) draft.notice({ message: `the script ${script.name} waits for ${postponed.name}` });
      continue;
    }
    const hook = await hookFor(context, draft, script, earlier.get(script)!);
    if (hook === LATER) postponed = isDue(script) ? script : postponed;
    else if (hook) hooks.push(hook);
  }
  for (const hook of hooks) draft.hook(hook);
}
