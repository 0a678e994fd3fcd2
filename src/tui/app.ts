/** The terminal interface: five views of one home, and the keys that they share. */
import type { Context } from "../manage/context.ts";
import { repoStatus } from "../sync/repo_status.ts";
import { Failure } from "../system/errors.ts";
import { openEditor } from "../system/process.ts";
import { handleSignals, stop } from "../system/signals.ts";
import { type Line, type Span, tildeFor } from "../system/style.ts";
import { type Box, Canvas } from "./canvas.ts";
import { Changes } from "./changes.ts";
import { Cancelled, noticeLines, tell } from "./dialogs.ts";
import { HELP } from "./help.ts";
import { clamp, moveOf, type Row } from "./list.ts";
import { type Hint, Quit, type Scene, Screen } from "./screen.ts";
import { Terminal } from "./terminal.ts";
import type { Pane, View } from "./view.ts";
import { AddView } from "./views/add.ts";
import { HistoryView } from "./views/history.ts";
import { ManageView } from "./views/manage.ts";
import { OutgoingView } from "./views/outgoing.ts";
import { PackagesView } from "./views/packages.ts";

const SHARED_HINTS: readonly Hint[] = [
  ["u", "undo"],
  ["/", "filter"],
  ["f", "details"],
  ["e", "edit"],
  ["r", "update"],
  ["b", "branch"],
  ["?", "help"],
  ["q", "quit"],
];

class App {
  readonly screen: Screen;
  readonly changes: Changes;
  readonly #views: readonly View[] = [
    new ManageView(),
    new AddView(),
    new PackagesView(),
    new HistoryView(),
    new OutgoingView(),
  ];
  /** The views that show the disk as it is now, with why one could not be loaded. */
  readonly #loaded = new Map<View, Failure | undefined>();
  #view = this.#views[0]!;
  #context: Context;
  #repoLine: Line = [];
  #facts = false;
  #pane?: { readonly row: Row; readonly facts: boolean; readonly pane: Pane; top: number };

  constructor(private readonly makeContext: () => Context, colour: boolean) {
    this.#context = makeContext();
    this.screen = new Screen(
      new Terminal(),
      new Canvas(colour, tildeFor(this.#context.machinePaths.userHome)),
    );
    this.screen.heading = (width) => this.#heading(width);
    this.changes = new Changes(this.screen);
  }

  #heading(width: number): Line {
    const tabs = this.#views.map((view, index): Span =>
      view === this.#view ? ["cyan", `[${index + 1} ${view.name}]`] : ["dim", ` ${index + 1} ${view.name} `]
    );
    // Where room is short, the repo's path goes first.
    for (const repoLine of [this.#repoLine, this.#repoLine.slice(1)]) {
      const gap = width - this.screen.canvas.widthOf([...tabs, ...repoLine]) - 1;
      if (gap > 0) return [...tabs, " ".repeat(gap), ...repoLine];
    }
    return tabs;
  }

  #listBox(width: number, height: number): Box {
    const { list, empty } = this.#view;
    const problem = this.#loaded.get(this.#view);
    const title: Line = [["bold", this.#view.title() || this.#view.name], [
      "yellow",
      list.filter && ` /${list.filter}`,
    ]];
    if (problem || list.rows.length === 0) {
      const lines = problem
        ? noticeLines(problem, "error")
        : (list.filter ? ["Nothing matches. Press esc to clear the filter."] : empty).map((text) => [text]);
      return { title, focused: true, lines: lines.flatMap((line) => this.screen.canvas.wrap(line, width)) };
    }
    const { rows, cursor } = list.window(height);
    const selected = list.selected.size > 0 ? `${list.selected.size} selected, ` : "";
    return {
      title,
      focused: true,
      cursor,
      lines: rows.map((row) => row.line(width)),
      footer: `${selected}${list.cursor + 1} of ${list.rows.length}`,
    };
  }

  #paneOf(row: Row): Pane {
    try {
      return this.#view.pane(row, this.#facts);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      return { title: "Details", lines: noticeLines(error, "error"), prose: true };
    }
  }

  #paneBox(row: Row, width: number, height: number): Box {
    if (this.#pane?.row !== row || this.#pane.facts !== this.#facts) {
      this.#pane = { row, facts: this.#facts, pane: this.#paneOf(row), top: 0 };
    }
    const { title, lines: whole, prose } = this.#pane.pane;
    const lines = prose ? whole.flatMap((line) => this.screen.canvas.wrap(line, width)) : whole;
    const top = this.#pane.top = clamp(this.#pane.top, lines.length - height);
    return {
      title: [title],
      lines: lines.slice(top, top + height),
      footer: lines.length > height ? "J/K scroll" : "",
    };
  }

  #scene(): Scene {
    const own = this.#view.bindings.flatMap(({ hint }) => hint ? [hint] : []);
    const row = this.#loaded.get(this.#view) ? undefined : this.#view.list.current;
    return {
      boxes: [
        (width, height) => this.#listBox(width, height),
        ...row ? [(width: number, height: number) => this.#paneBox(row, width, height)] : [],
      ],
      hints: [...own, ...SHARED_HINTS.filter(([key]) => !own.some(([taken]) => taken === key))],
    };
  }

  async #load(): Promise<void> {
    if (this.#loaded.has(this.#view)) return;
    try {
      await this.#view.load(this.#context);
      this.#loaded.set(this.#view, undefined);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      this.#view.list.show([]);
      this.#loaded.set(this.#view, error);
    }
  }

  /** Forgets all that was read: the config too may have changed. */
  async #refresh(): Promise<void> {
    this.#loaded.clear();
    this.#context = this.makeContext();
    const { path, branch, dirty, ahead, behind } = await repoStatus(this.#context.repo);
    const counts = [
      dirty.length > 0 && `${dirty.length} uncommitted`,
      ahead > 0 && `↑${ahead}`,
      behind > 0 && `↓${behind}`,
    ].filter(Boolean);
    this.#repoLine = [["dim", path], branch ? ` ${branch}` : "", [
      "yellow",
      counts.map((count) => ` ${count}`).join(""),
    ]];
  }

  async #filter(): Promise<void> {
    const { list } = this.#view;
    while (true) {
      this.screen.remark = [["yellow", "/"], `${list.filter}▏`];
      const key = await this.screen.key(() => ({
        ...this.#scene(),
        hints: [["enter", "keep the filter"], ["esc", "clear it"]],
      }));
      if (key === "escape") return list.setFilter("");
      if (key === "enter") return;
      if (key === "backspace") list.setFilter([...list.filter].slice(0, -1).join(""));
      else if ([...key].length === 1) list.setFilter(list.filter + key);
      else list.move(moveOf(key, this.screen.page) ?? 0);
    }
  }

  async #edit(): Promise<Line> {
    const { terminal } = this.screen;
    const file = this.#view.editable?.(this.#context) ?? this.#context.repo;
    terminal.leave();
    const problem = await openEditor(file).finally(() => terminal.enter());
    return problem ? [["red", `${problem}.`]] : [];
  }

  /** The keys that may change files. */
  #change(key: string): Promise<Line> | undefined {
    const context = this.#context;
    if (key === "u") {
      return this.changes.undo(context);
    }
    if (key === "r") return this.changes.update(context);
    if (key === "b") return this.changes.branch(context);
    return key === "e" ? this.#edit() : key === "R" ? Promise.resolve([]) : undefined;
  }

  async #browse(key: string): Promise<void> {
    const { list } = this.#view;
    const views = this.#views;
    const step = { tab: 1, right: 1, l: 1, backtab: -1, left: -1, h: -1 }[key];
    if (typeof step === "number") this.#view = views.at((views.indexOf(this.#view) + step) % views.length)!;
    else if (/^[1-5]$/.test(key)) this.#view = views[Number(key) - 1]!;
    else if (key === "q" || key === "Q") throw new Quit();
    else if (key === "?") await tell(this.screen, "Keys", HELP);
    else if (key === "/") await this.#filter();
    else if (key === "f" || key === "F") this.#facts = !this.#facts;
    else if (key === "escape") list.filter ? list.setFilter("") : list.selected.clear();
    else if ((key === "J" || key === "K") && this.#pane) this.#pane.top += key === "J" ? 3 : -3;
    else list.move(moveOf(key, this.screen.page) ?? 0);
  }

  async #handle(key: string): Promise<void> {
    const binding = this.#view.bindings.find(({ keys }) => keys.includes(key));
    const result = binding?.act(this.#context);
    if (typeof result === "string") this.screen.remark = [result];
    const changing = typeof result === "object"
      ? this.changes.request(this.#context, result)
      : binding
      ? undefined
      : this.#change(key);
    if (changing === undefined) return binding ? undefined : await this.#browse(key);
    const remark = await changing.catch(async (error: unknown) => {
      if (!(error instanceof Cancelled || error instanceof Quit)) await this.#refresh();
      throw error;
    });
    this.#view.list.selected.clear();
    await this.#refresh();
    this.screen.remark = remark;
  }

  async run(): Promise<never> {
    await this.#refresh();
    this.screen.terminal.enter();
    while (true) {
      try {
        await this.#load();
        await this.#handle(await this.screen.key(() => this.#scene()));
      } catch (error) {
        if (error instanceof Cancelled) this.screen.remark = ["Cancelled. Nothing was changed."];
        else if (error instanceof Failure) {
          await tell(this.screen, "That did not work", noticeLines(error, "error"));
        } else throw error;
      }
    }
  }
}

export async function openInterface(makeContext: () => Context, colour: boolean): Promise<void> {
  const app = new App(makeContext, colour);
  const { screen, changes } = app;
  Deno.addSignalListener("SIGWINCH", () => screen.draw({ all: true }));
  // Suspending would leave the shell on our screen.
  Deno.addSignalListener("SIGTSTP", () => {});
  using _signals = handleSignals((signal) => void (changes.applying || screen.terminal.lent || stop(signal)));
  try {
    await app.run();
  } catch (error) {
    if (!(error instanceof Quit)) throw error;
  } finally {
    screen.terminal.leave();
  }
}
