import type { Line } from "../system/style.ts";

export interface Row {
  /** What the row stands for; the cursor and the selection follow it across reloads. The filter searches it. */
  readonly id: string;
  /** `width` is how many cells it has. */
  line(width: number): Line;
}

const MOVES: Readonly<Record<string, number>> = {
  up: -1,
  k: -1,
  down: 1,
  j: 1,
  home: -Infinity,
  g: -Infinity,
  end: Infinity,
  G: Infinity,
};

/** How many rows a key moves by, if it is such a key. */
export function moveOf(key: string, page: number): number | undefined {
  return key === "pagedown"
    ? page
    : key === "pageup"
    ? -page
    : Object.hasOwn(MOVES, key)
    ? MOVES[key]
    : undefined;
}

export function clamp(value: number, most: number): number {
  return Math.max(0, Math.min(value, most));
}

/** A cursor, a filter and a selection over any number of rows. Only the rows in sight are ever asked for their line. */
export class List<R extends Row = Row> {
  readonly selected = new Set<string>();
  rows: readonly R[] = [];
  cursor = 0;
  filter = "";
  #all: readonly R[] = [];
  #top = 0;

  get current(): R | undefined {
    return this.rows[this.cursor];
  }

  /** The selected rows, or else the one under the cursor. */
  get chosen(): readonly R[] {
    const selected = this.#all.filter(({ id }) => this.selected.has(id));
    return selected.length > 0 ? selected : this.rows.slice(this.cursor, this.cursor + 1);
  }

  show(all: readonly R[], at = this.current?.id): void {
    const filter = this.filter.toLowerCase();
    this.#all = all;
    this.rows = filter ? all.filter(({ id }) => id.toLowerCase().includes(filter)) : all;
    const index = this.rows.findIndex(({ id }) => id === at);
    this.cursor = index >= 0 ? index : clamp(this.cursor, this.rows.length - 1);
  }

  setFilter(filter: string): void {
    this.filter = filter;
    this.cursor = 0;
    this.show(this.#all);
  }

  move(by: number): void {
    this.cursor = clamp(this.cursor + by, this.rows.length - 1);
  }

  /** Selects these, or lets them go if all of them are selected. */
  toggle(ids: readonly string[]): void {
    const all = ids.every((id) => this.selected.has(id));
    for (const id of ids) this.selected[all ? "delete" : "add"](id);
  }

  /** The rows in sight, and the cursor's place among them. */
  window(height: number): { rows: readonly R[]; cursor: number } {
    this.#top = clamp(
      Math.max(Math.min(this.#top, this.cursor), this.cursor - height + 1),
      this.rows.length - height,
    );
    return { rows: this.rows.slice(this.#top, this.#top + height), cursor: this.cursor - this.#top };
  }
}
