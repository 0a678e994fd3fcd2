/** The manifest's scripts: which are due on this machine, and what is noted of those that have run. */
import { addNotes, readNotes, removeNotes } from "../apply/notes.ts";
import type { Draft } from "../plan/draft.ts";
import type { Hook, Script } from "../source/entry.ts";
import type { WantedScript } from "../source/manifest/scripts.ts";
import { Failure } from "../system/errors.ts";
import { byText } from "../system/path.ts";
import { listed } from "../system/words.ts";
import { askVaults } from "./complete_wanted.ts";
import type { Context } from "./context.ts";
import { readersOf } from "./read_repos.ts";

function nameIn(note: string): string {
  return note.slice(note.indexOf(" ") + 1);
}

export function noteScriptHasRun({ store }: Context, { name, digest }: Script): void {
  const note = `${digest} ${name}`;
  addNotes(store, "script", [note]);
  removeNotes(store, "script", (other) => other !== note && nameIn(other) === name);
}

function isDue({ store, hooksRun }: Context, script: WantedScript): boolean {
  const { name, run } = script;
  // One that ran before the files stays in the plan that is made after it, as it was in the preview.
  if (run === "always" || hooksRun.some((hook) => hook.script?.name === name)) return true;
  const notes = readNotes(store, "script");
  if (run === "once for each text") {
    const start = `${script.digest()} `;
    return !notes.values().some((note) => note.startsWith(start));
  }
  return run === "once"
    ? !notes.values().some((note) => nameIn(note) === name)
    : !notes.has(`${script.digest()} ${name}`);
}

/** Undefined if there is nothing to run. */
async function hookFor(context: Context, draft: Draft, script: WantedScript): Promise<Hook | undefined> {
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
    return undefined;
  }
  // A template may give nothing, for a machine that it is not meant for.
  if (rendered.text.trim() === "") return undefined;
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
    script: { name, source, folder, env: rendered.env, text: rendered.text, digest: script.digest() },
  };
}

/** Comes after the files in a plan, since what a script watches is read as the plan leaves it. */
export async function planScripts(context: Context, draft: Draft): Promise<void> {
  if (!context.hooksEnabled) return;
  const readers = [...(await readersOf(context, draft)).values()];
  // Of two layers' scripts with one name, the higher one's counts.
  const scripts = new Map(
    readers.flatMap((reader) => reader.scripts()).map((script) => [script.name, script]),
  );
  const inOrder = [...scripts.values()].sort((a, b) => byText(a.order ?? a.name, b.order ?? b.name));
  const due = inOrder.filter((script) => isDue(context, script));
  // A script often sets up what an external brings, and one that runs once would be spent.
  const lacksExternal = context.cache.downloads.values().some((download) => download instanceof Failure);
  const waiting = due.filter(({ when, run }) => lacksExternal && when === "after" && run !== "always");
  if (waiting.length > 0) {
    draft.notice({
      message: `these scripts wait until every external is there: ${listed(waiting.map(({ name }) => name))}`,
    });
  }
  const hooks: (Hook | undefined)[] = [];
  for (const script of due) if (!waiting.includes(script)) hooks.push(await hookFor(context, draft, script));
  for (const hook of hooks) if (hook) draft.hook(hook);
}
