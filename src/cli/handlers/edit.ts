import { BrokenEdit, keepUnsaved, openSource, saveSource } from "../../manage/edit_source.ts";
import { sameBytes } from "../../system/bytes.ts";
import { Failure, failure, unlessMissing } from "../../system/errors.ts";
import { child, type Path } from "../../system/path.ts";
import { openEditor } from "../../system/process.ts";
import { scratchFolder } from "../../system/scratch_folder.ts";
import { handleSignals, stop } from "../../system/signals.ts";
import type { Invocation } from "../invocation.ts";
import { readLine } from "../questions.ts";

async function runEditor(file: Path): Promise<string | undefined> {
  // Keys that are pressed in the editor are meant for the editor.
  using _signals = handleSignals((signal) => {
    if (signal !== "SIGINT" && signal !== "SIGQUIT") stop(signal);
  });
  return await openEditor(file);
}

async function wantsAnotherTry({ out, runOptions }: Invocation, error: BrokenEdit): Promise<boolean> {
  if (!out.canAsk || runOptions.assume !== undefined) return false;
  out.error(error);
  out.prompt([["bold", "Edit it again?"], " [Y/n] "]);
  return /^(y(es)?)?$/i.test(await readLine() ?? "n");
}

export async function edit(invocation: Invocation, typed: string): Promise<number> {
  const { context, flags } = invocation;
  const source = await openSource(context, typed);
  using scratch = scratchFolder();
  const copy = child(scratch.path, source.name);
  Deno.writeFileSync(copy, source.bytes, { mode: 0o600 });
  while (true) {
    const problem = await runEditor(copy);
    const edited = unlessMissing(() => Deno.readFileSync(copy)) ?? source.bytes;
    try {
      if (problem) throw new Failure(problem, "to use another editor, set EDITOR");
      return await invocation.change(await saveSource(context, source, edited));
    } catch (error) {
      if (error instanceof BrokenEdit && await wantsAnotherTry(invocation, error)) continue;
      if (flags.dryRun || sameBytes(edited, source.bytes)) throw error;
      const { message, hint } = failure(`save ${source.file}`, error);
      const kept = keepUnsaved(context, source, edited);
      throw new Failure(`${message}; nothing was saved`, `${hint}. Your edit is kept in ${kept}`, {
        cause: error,
      });
    }
  }
}
