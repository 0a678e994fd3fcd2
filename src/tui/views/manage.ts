/** Tracked files by state, those that need attention first. */
import { sketch } from "../../manage/change.ts";
import type { Context } from "../../manage/context.ts";
import { diffFinding } from "../../manage/diff.ts";
import { ingest } from "../../manage/ingest.ts";
import { survey, unlink, unpack, untrack } from "../../manage/intents.ts";
import { diffSpans, stateColour } from "../../manage/wording.ts";
import type { Finding, State } from "../../plan/states.ts";
import { isSealed } from "../../source/entry.ts";
import { type Disk, nodeBehind } from "../../system/disk.ts";
import { abbreviate, byText } from "../../system/path.ts";
import { RealDisk } from "../../system/real_disk.ts";
import { octal } from "../../system/words.ts";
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
import { filePane } from "./file_pane.ts";

interface FindingRow extends Row {
  readonly finding: Finding;
}

const URGENCY: readonly State[] = [
  "conflict",
  "replaced",
  "modified",
  "outdated",
  "missing",
  "stale",
  "permissions",
  "ok",
];

export class ManageView implements View<FindingRow> {
  readonly name = "Manage";
  readonly list = new List<FindingRow>();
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
          : { command: "gui: apply", intent: unpack(context) },
    },
    { keys: ["enter"], act: (context) => this.#apply(context) },
    {
      keys: ["i"],
      hint: ["i", "take in"],
      act: (context) => this.#request("take in", (paths) => ingest(context, paths)),
    },
    { keys: ["x"], act: (context) => this.#request("untrack", (paths) => untrack(context, paths)) },
    { keys: ["d"], act: (context) => this.#request("unlink", (paths) => unlink(context, paths)) },
  ];

  #apply(context: Context): Request | string {
    return this.#request("apply", (paths) => unpack(context, { paths }));
  }

  #request(verb: string, intent: (paths: string[]) => Request["intent"]): Request | string {
    const paths = this.list.chosen.map(({ finding }) => finding.target);
    return paths.length === 0 ? "There is no file here." : { command: `gui: ${verb}`, intent: intent(paths) };
  }

  title(): string {
    return this.#title;
  }

  async load(context: Context): Promise<void> {
    const draft = sketch(context);
    const findings = await survey(context, draft);
    findings.sort((a, b) =>
      URGENCY.indexOf(a.state) - URGENCY.indexOf(b.state) || byText(a.target, b.target)
    );
    const drifted = findings.filter(({ state }) => state !== "ok").length;
    const width = findings.reduce((most, { state }) => Math.max(most, state.length), 0);
    this.#disk = draft.base;
    this.#title = findings.length === 0
      ? "Tracked"
      : drifted === 0
      ? "Tracked: all ok"
      : `Tracked: ${drifted} not ok`;
    this.list.show(findings.map((finding) => {
      const id = abbreviate(context.home, finding.target);
      return {
        id,
        finding,
        line: (room) => [
          selectionMark(this.list, id),
          [stateColour(finding.state), finding.state.padEnd(width)],
          ` ${shortPath(id, room - width - 3)}`,
        ],
      };
    }));
  }

  pane({ finding }: FindingRow, facts: boolean): Pane {
    const { entry, state, reason, target, place } = finding;
    const diff = facts ? [] : diffFinding(this.#disk, finding);
    if (diff.length > 1) {
      return { title: "Diff: - home, + repo", lines: diffSpans(diff.slice(2)).map((span) => [span]) };
    }
    if (!facts && state === "ok" && entry && !isSealed(entry) && entry.form.kind !== "unavailable") {
      return filePane(this.#disk, place);
    }
    const node = nodeBehind(this.#disk, place);
    return factsPane({
      path: target,
      state: reason ? `${state}: ${reason}` : state,
      source: entry?.source,
      kind: entry && (entry.form.kind === "file" ? entry.form.origin : entry.form.kind),
      package: entry?.package,
      mode: "mode" in node && octal(node.mode),
      size: node.kind === "file" && `${node.size} bytes`,
    });
  }

  editable(): string | undefined {
    const { entry, target } = this.list.current?.finding ?? {};
    // A secret's source is ciphertext; its edit is taken in afterwards.
    return entry && !isSealed(entry) ? entry.source : target;
  }
}
