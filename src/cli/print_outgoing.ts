/** How `status` and `diff` show what a sync would send, and the new files that it would not. */
import type { Context } from "../manage/context.ts";
import type { UntrackedFile } from "../manage/untracked.ts";
import type { OutgoingPath } from "../sync/outgoing_paths.ts";
import type { Colour } from "../system/style.ts";
import { listed, plural, shellQuote } from "../system/words.ts";
import type { Output } from "./output.ts";

/** A line of `status`. */
export function printPath(out: Output, colour: Colour, word: string, path: string, note?: string): void {
  out.line([colour, out.isTerminal ? word.padEnd(11) : word], ` ${path}`, ["dim", note ? ` (${note})` : ""]);
}

export async function printOutgoing(
  out: Output,
  { repo }: Context,
  files: readonly OutgoingPath[],
): Promise<void> {
  if (files.length === 0) return;
  const { describeChange } = await import("../sync/outgoing_paths.ts");
  for (const file of files) {
    const layer = file.repo === repo ? "" : `, in ${file.repo}`;
    printPath(out, "cyan", "outgoing", file.path, describeChange(file) + layer);
  }
}

export function outgoingAsJson(file: OutgoingPath): object {
  const { path, source, repo, change, committed } = file;
  return { path, source, repo, package: file.package ?? null, change, committed };
}

/** A sync is of one repo, so another layer needs its flag. */
export function outgoingAdvice({ repo }: Context, files: readonly OutgoingPath[]): string {
  const commands = [...new Set(files.map((file) => file.repo))].map((layer) =>
    layer === repo ? "dotfiler sync" : `dotfiler sync --repo-dir ${shellQuote(layer)}`
  );
  return `dotfiler diff --outgoing shows what would leave; to send it: ${commands.join(" and ")}.`;
}

export function outgoingRemark(files: readonly OutgoingPath[]): string {
  return `${plural(files.length, "file")} to send: ${listed(files.map(({ path }) => path), 3)}.`;
}

export function untrackedAdvice(files: readonly UntrackedFile[]): string {
  const [first] = files;
  const path = files.length === 1 ? shellQuote(first!.path) : "PATH";
  return `dotfiler ingest ${path} tracks a new file; a rule in dotfiles_exclude hides it.`;
}
