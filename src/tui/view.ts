import type { Context } from "../manage/context.ts";
import type { Planner } from "../manage/planner.ts";
import type { Line } from "../system/style.ts";
import type { List, Row } from "./list.ts";

/** A change that a view asks for. The app previews it, and applies it if the user agrees. */
export interface Request {
  /** How history names it. */
  readonly command: string;
  readonly planner: Planner;
}

/** A change that goes through git, and so has no planner of its own. */
export interface SendRequest {
  readonly send: "commit" | "sync";
}

export interface Binding {
  readonly keys: readonly string[];
  /** For the line of hints; a binding without one is not listed there. */
  readonly hint?: readonly [key: string, meaning: string];
  /** Returns a change to make, or a remark to show, or nothing. */
  act(context: Context): Request | SendRequest | string | void;
}

export interface Pane {
  readonly title: string;
  readonly lines: readonly Line[];
  /** Whether its lines are sentences, to be wrapped. A file's lines are cut instead. */
  readonly prose?: boolean;
}

export interface View<R extends Row = Row> {
  readonly name: string;
  readonly list: List<R>;
  readonly bindings: readonly Binding[];
  /** The list's title. */
  title(): string;
  /** What to say when there are no rows. */
  readonly empty: readonly string[];
  load(context: Context): void | Promise<void>;
  /** What stands beside the list. With `facts`, the details that `f` asks for. */
  pane(row: R, facts: boolean): Pane;
  /** The file that `e` opens. */
  editable?(context: Context): string | undefined;
}

/** By name. One with no value is left out. */
export type Facts = Readonly<Record<string, string | false | undefined>>;

export function factsPane(facts: Facts): Pane {
  const lines = Object.entries(facts).flatMap(([name, value]): Line[] =>
    value ? [[["dim", name.padEnd(9)], value]] : []
  );
  return { title: "Details", lines, prose: true };
}

export function selectionMark(list: List, id: string): Line[number] {
  return list.selected.has(id) ? ["magenta", "● "] : "  ";
}

/** Space selects the row and moves on; `A` selects every row that the filter shows. */
export function selecting(list: List): Binding[] {
  return [
    {
      keys: [" "],
      hint: ["space", "select"],
      act() {
        if (list.current) list.toggle([list.current.id]);
        list.move(1);
      },
    },
    { keys: ["A"], act: () => list.toggle(list.rows.map(({ id }) => id)) },
  ];
}
