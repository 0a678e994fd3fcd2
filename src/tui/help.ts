import type { Line } from "../system/style.ts";

const KEYS = [
  ["j k ↓ ↑", "move; g and G go to the ends, PgUp and PgDn by pages"],
  ["h l ← →", "change view; in Add, leave and enter a folder"],
  ["1-5 tab", "change view"],
  ["J K", "scroll the pane beside the list"],
  ["/", "filter; esc clears the filter, then the selection"],
  ["space A", "select one, or all that are shown; in Packages, toggle"],
  ["a", "preview, then apply: the selection, or else everything"],
  ["enter", "the same, for the file under the cursor; in Add, select it"],
  ["i s", "track, or take an edit in; in Add, s tracks as a secret"],
  ["x d", "untrack, keeping the file; unlink"],
  ["s c", "in Outgoing: sync; commit without sending"],
  ["f", "show details"],
  ["e", "open in $EDITOR"],
  ["u", "undo the latest run; in History, the one under the cursor"],
  ["r", "update from the remote"],
  ["b", "switch branch"],
  ["R", "look at the disk again"],
  ["q", "quit"],
] as const;

export const HELP: readonly Line[] = KEYS.map(([keys, meaning]) => [["cyan", keys.padEnd(10)], meaning]);
