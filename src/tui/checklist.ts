/** `setup -s` at a terminal: every offer in one list. */
import type { Offer } from "../manage/offer_dotfiles.ts";
import { below, type Path } from "../system/path.ts";
import type { Line } from "../system/style.ts";
import { plural } from "../system/words.ts";
import type { Box, Canvas } from "./canvas.ts";
import { tell } from "./dialogs.ts";
import { List, moveOf, type Row } from "./list.ts";
import { type Hint, Quit, type Scene, type Screen } from "./screen.ts";
import { withScreen } from "./with_screen.ts";

interface OfferRow extends Row {
  /** The files that would be taken from a folder. None for a file. */
  readonly inside: readonly string[];
}

/** A narrow screen keeps the last two, and then as many as fit from the start. */
const HINTS: readonly Hint[] = [
  ["l", "look inside"],
  ["a", "all"],
  ["q", "quit"],
  ["space", "tick"],
  ["enter", "track"],
];

function rowOf(list: List<OfferRow>, { path, files }: Offer): OfferRow {
  const inside = files.filter((file) => file !== path).map((file) => below(path, file));
  const holds = inside.length > 0
    ? `/  ${plural(inside.length, "file")}: ${inside.slice(0, 20).join(", ")}`
    : "";
  return {
    id: path,
    inside,
    line: () => [list.selected.has(path) ? ["green", "[x] "] : "[ ] ", path, ["dim", holds]],
  };
}

function contents({ id, inside }: OfferRow): Line[] {
  return (inside.length > 0 ? inside : [id]).map((name) => [name]);
}

function scene(list: List<OfferRow>): Scene {
  const offers = (width: number, height: number): Box => {
    const { rows, cursor } = list.window(height);
    return {
      title: [["bold", `${list.selected.size} of ${list.rows.length} ticked`]],
      focused: true,
      cursor,
      lines: rows.map((row) => row.line(width)),
      footer: list.rows.length > height ? `line ${list.cursor + 1}` : "",
    };
  };
  const files = (_: number, height: number): Box => {
    const lines = contents(list.current!);
    return {
      title: [plural(lines.length, "file")],
      lines: lines.slice(0, height),
      footer: lines.length > height ? "l shows all" : "",
    };
  };
  return { boxes: [offers, files], hints: HINTS };
}

async function tick(screen: Screen, offers: readonly Offer[]): Promise<ReadonlySet<string>> {
  const list = new List<OfferRow>();
  list.show(offers.map((offer) => rowOf(list, offer)));
  screen.heading =
    () => [["bold", " Which to track?"], ["dim", " They move into the repo, and are linked back."]];
  while (true) {
    const key = await screen.key(() => scene(list));
    const row = list.current!;
    if (key === "q" || key === "escape") throw new Quit();
    if (key === "enter" && list.selected.size > 0) return list.selected;
    if (key === "enter") screen.remark = [["yellow", "Space ticks; q quits. Nothing is ticked yet."]];
    else if (key === "a" || key === "A") list.toggle(list.rows.map(({ id }) => id));
    else if (key === "l" || key === "right") await tell(screen, row.id, contents(row));
    else if (key === " ") {
      list.toggle([row.id]);
      list.move(1);
    } else list.move(moveOf(key, screen.page) ?? 0);
  }
}

/** The paths that were ticked. Undefined if the user quit. */
export async function checklist(
  canvas: Canvas,
  offers: readonly Offer[],
): Promise<ReadonlySet<Path> | undefined> {
  try {
    return await withScreen(canvas, (screen) => tick(screen, offers)) as ReadonlySet<Path>;
  } catch (error) {
    if (error instanceof Quit) return undefined;
    throw error;
  }
}
