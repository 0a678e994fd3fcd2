/** Tracked files by state, those that need attention first. */
import type { Context } from "../../manage/context.ts";
import { diffSpans, stateColour } from "../../manage/display/colours.ts";
import { diffPath } from "../../manage/display/diff.ts";
import { formName } from "../../manage/display/form_name.ts";
import { readOnlyDraft } from "../../manage/drafts.ts";
import { ingest } from "../../manage/ingest.ts";
import { findStates } from "../../manage/status.ts";
import { unlink } from "../../manage/unlink.ts";
import { unpack } from "../../manage/unpack.ts";
import { untrack } from "../../manage/untrack.ts";
import { isOk, type ManagedPath, type StateName, stateName } from "../../plan/states.ts";
import { isSecret } from "../../source/entry.ts";
import { type Disk, nodeBehind } from "../../system/disk.ts";
import { abbreviate, byText } from "../../system/path.ts";
import { RealDisk } from "../../system/real_disk.ts";
import { shortPath } from "../canvas.ts";
import { List, type Row } from "../list.ts";
import {
  type Binding,
  factsPane,
  type Pane,
  type Request,
  selecting,
  selectionMark,
  type View,
} from "../view.ts";
import { fileFacts, filePane } from "./file_pane.ts";

interface ManagedRow extends Row {
  readonly managed: ManagedPath;
}

const URGENCY: readonly StateName[] = [
  "conflict",
  "replaced",
  "modified",
  "outdated",
  "missing",
  "stale",
  "permissions",
  "ok",
];

function urgency({ state }: ManagedPath): number {
  return URGENCY.indexOf(stateName(state));
}

export class ManageView implements View<ManagedRow> {
  readonly name = "Manage";
  readonly list = new List<ManagedRow>();
  readonly empty = ["Nothing is tracked yet.", "", "Press 2 to browse your home, and i to track a file."];
  #disk: Disk = new RealDisk();
  #title = "";

  readonly bindings: readonly Binding[] = [
    ...selecting(this.list),
    // With nothing selected, the one key brings the whole home in line; Enter is for the row under the cursor.
    {
      keys: ["a"],
      hint: ["a", "apply"],
      act: (context) =>
        this.list.selected.size > 0
          ? this.#apply(context)
          : { command: "gui: apply", planner: unpack(context) },
    },
    { keys: ["enter"], act: (context) => this.#apply(context) },
    {
      keys: ["i", "I"],
      hint: ["i", "take in"],
      act: (context) => this.#request("take in", (paths) => ingest(context, paths)),
    },
    { keys: ["x"], act: (context) => this.#request("untrack", (paths) => untrack(context, paths)) },
    { keys: ["d"], act: (context) => this.#request("unlink", (paths) => unlink(context, paths)) },
  ];

  #apply(context: Context): Request | string {
    return this.#request("apply", (paths) => unpack(context, { paths }));
  }

  #request(verb: string, planner: (paths: string[]) => Request["planner"]): Request | string {
    const paths = this.list.chosen.map(({ managed }) => managed.target);
    return paths.length === 0
      ? "There is no file here."
      : { command: `gui: ${verb}`, planner: planner(paths) };
  }

  title(): string {
    return this.#title;
  }

  async load(context: Context): Promise<void> {
    const draft = readOnlyDraft(context);
    const managedPaths = await findStates(context, draft);
    managedPaths.sort((a, b) => urgency(a) - urgency(b) || byText(a.target, b.target));
    const drifted = managedPaths.filter((path) => !isOk(path)).length;
    const width = managedPaths.reduce((most, { state }) => Math.max(most, stateName(state).length), 0);
    this.#disk = draft.base;
    this.#title = managedPaths.length === 0
      ? "Tracked"
      : drifted === 0
      ? "Tracked: all ok"
      : `Tracked: ${drifted} not ok`;
    this.list.show(managedPaths.map((managed) => {
      const id = abbreviate(context.home, managed.target);
      const name = stateName(managed.state);
      return {
        id,
        managed,
        line: (room) => [
          selectionMark(this.list, id),
          [stateColour(name), name.padEnd(width)],
          ` ${shortPath(id, room - width - 3)}`,
        ],
      };
    }));
  }

  pane({ managed }: ManagedRow, facts: boolean): Pane {
    const { entry, state, target, realPath } = managed;
    const diff = facts ? [] : diffPath(this.#disk, managed);
    if (diff.length > 1) {
      return { title: "Diff: - home, + repo", lines: diffSpans(diff.slice(2)).map((span) => [span]) };
    }
    if (!facts && state.kind === "in place" && entry && !isSecret(entry)) {
      return filePane(this.#disk, realPath);
    }
    return factsPane({
      path: target,
      state: state.reason ? `${stateName(state)}: ${state.reason}` : stateName(state),
      source: entry?.source,
      kind: entry && formName(entry),
      package: entry?.package,
      ...fileFacts(nodeBehind(this.#disk, realPath)),
    });
  }

  editable(): string | undefined {
    const { entry, target } = this.list.current?.managed ?? {};
    // A secret's source is ciphertext; its edit is taken in afterwards.
    return entry && !isSecret(entry) ? entry.source : target;
  }
}
