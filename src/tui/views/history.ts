/** Past runs, newest first. */
import { actionsOf, listRuns, type Run } from "../../apply/history.ts";
import type { Store } from "../../apply/store.ts";
import type { Context } from "../../manage/context.ts";
import { actionItems, itemLine } from "../../manage/display/plan_lines.ts";
import { describeCounts } from "../../manage/display/summary.ts";
import { undo } from "../../manage/undo.ts";
import { localTime } from "../../system/words.ts";
import { List, type Row } from "../list.ts";
import { type Binding, factsPane, type Pane, type View } from "../view.ts";

interface RunRow extends Row {
  readonly run: Run;
  readonly store: Store;
}

export class HistoryView implements View<RunRow> {
  readonly name = "History";
  readonly list = new List<RunRow>();
  readonly empty = ["No runs yet.", "", "Each change that dotfiler makes is listed here, and can be undone."];

  readonly bindings: readonly Binding[] = [{
    keys: ["u"],
    hint: ["u", "undo this run"],
    act: (context) => {
      const id = this.list.current?.run.id;
      return id === undefined
        ? "There is nothing to undo."
        : { command: `gui: undo ${id}`, planner: undo(context, id) };
    },
  }];

  title(): string {
    return "Runs";
  }

  load({ store }: Context): void {
    const rows = listRuns(store).reverse().map((run): RunRow => ({
      id: `${run.id} ${run.command}`,
      run,
      store,
      line: () => [["dim", String(run.id).padStart(3)], " ", [
        "yellow",
        run.state === "done" ? "" : `${run.state} `,
      ], run.command],
    }));
    this.list.cursor = 0;
    this.list.show(rows, rows[0]?.id);
  }

  pane({ run, store }: RunRow, facts: boolean): Pane {
    const { id, time, command, state, counts, backups } = run;
    if (facts || state === "damaged") {
      return factsPane({ command, time: localTime(time), state, did: describeCounts(counts), backups });
    }
    const actions = actionsOf(store, run);
    return {
      title: `Run ${id}, ${localTime(time)}`,
      lines: actionItems(actions).map(itemLine),
    };
  }
}
