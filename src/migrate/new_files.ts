/** The files that a migration adds to the repo besides the manifest. */
import type { Draft } from "../plan/draft.ts";
import { writeThrough } from "../plan/folders.ts";
import { sameBytes, utf8 } from "../system/bytes.ts";
import { follow } from "../system/disk.ts";
import type { Description } from "./description.ts";

/** One that is there already may have been edited since, so it is replaced only if the user agrees. */
export function planNewFiles(draft: Draft, { files }: Description, tool: string): void {
  for (const [path, text] of files) {
    const [file, bytes] = [follow(draft, path), utf8(text)];
    const { kind } = draft.node(file);
    if (kind === "file" && sameBytes(draft.read(file, bytes.length + 1), bytes)) continue;
    const choice = kind === "absent" ? "replace" : draft.ask({
      kind: "conflict",
      path: file,
      reason: "the manifest needs another text here",
      choices: kind === "file" ? ["replace"] : [],
      hint: "-y backs it up and writes the new one",
      ...kind === "file" ? { mine: draft.content(file), theirs: { bytes } } : {},
    });
    if (choice === "replace") writeThrough(draft, file, bytes, `from ${tool}`);
  }
}
