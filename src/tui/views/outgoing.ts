/** What a sync would send, with each file's diff. */
import type { Context } from "../../manage/context.ts";
import { diffSpans } from "../../manage/display/colours.ts";
import { readOnlyDraft } from "../../manage/drafts.ts";
import { wantedIn } from "../../manage/read_repos.ts";
import {
  diffOutgoing,
  type Filters,
  readFilters,
  readScreen,
  type Screen,
} from "../../sync/outgoing_diff.ts";
import { describeChange, findOutgoing, type OutgoingPath } from "../../sync/outgoing_paths.ts";
import { abbreviate } from "../../system/path.ts";
import { plural } from "../../system/words.ts";
import { shortPath } from "../canvas.ts";
import { List, type Row } from "../list.ts";
import { type Binding, factsPane, type Pane, type View } from "../view.ts";

interface OutgoingRow extends Row {
  readonly file: OutgoingPath;
}

const COLOURS = { added: "green", modified: "yellow", deleted: "red" } as const;

export class OutgoingView implements View<OutgoingRow> {
  readonly name = "Outgoing";
  readonly list = new List<OutgoingRow>();
  readonly empty = [
    "Nothing is waiting to be sent.",
    "",
    "Press s to sync. It takes along what Manage shows as edited.",
  ];
  #filters: Filters = new Map();
  #screen: Screen = () => "it has not been checked yet";
  #count = 0;

  readonly bindings: readonly Binding[] = [
    { keys: ["s"], hint: ["s", "sync"], act: () => ({ send: "sync" }) },
    { keys: ["c"], hint: ["c", "commit"], act: () => ({ send: "commit" }) },
  ];

  title(): string {
    return this.#count === 0 ? "To send" : `To send: ${plural(this.#count, "file")}`;
  }

  /** Of the one repo that the keys here send. */
  async load(context: Context): Promise<void> {
    const wanted = await wantedIn(context, readOnlyDraft(context));
    const files = await findOutgoing(context, wanted, [context.repo]);
    this.#filters = await readFilters(files);
    this.#screen = await readScreen(context, files, this.#filters);
    this.#count = files.length;
    this.list.show(files.map((file): OutgoingRow => {
      const shown = abbreviate(context.home, file.path);
      return {
        // A file that is converted to a secret has two sources for one path.
        id: `${shown} ${file.relative}`,
        file,
        line: (room) => [
          ["cyan", file.committed ? "↑ " : "  "],
          [COLOURS[file.change], file.change.padEnd(9)],
          shortPath(shown, room - 11),
        ],
      };
    }));
  }

  pane({ file }: OutgoingRow, facts: boolean): Pane {
    const { path, source } = file;
    if (facts) return factsPane({ path, change: describeChange(file), source, package: file.package });
    const diff = diffOutgoing(file, this.#filters, this.#screen);
    return diff.length === 1
      ? { title: "Details", lines: [[diff[0]!.replace("# outgoing ", "")]], prose: true }
      : { title: "Diff: - remote, + here", lines: diffSpans(diff).slice(2).map((span) => [span]) };
  }

  editable(): string | undefined {
    const file = this.list.current?.file;
    // A secret's source is ciphertext.
    return file?.isSecret ? file.path : file?.source;
  }
}
