// The interface in a real terminal, with real keys. Each change is checked on disk.
import { assert, assertEquals, assertMatch } from "@std/assert";
import stringWidth from "string-width";
import { List } from "../../src/tui/list.ts";
import { BIN, file, put, test } from "../support/machine.ts";
import { follower } from "../support/pair.ts";
import { Terminal, until } from "../support/terminal.ts";

const guiTest = (name, body) => test(name, ["tmux"], body);
const open = (m, options) => Terminal.dotfiler(m, [], { width: 80, height: 24, ...options });

/** Presses keys, then waits for the screen that they should lead to. */
function press(terminal, keys, expected) {
  terminal.keys(...keys.split(" "));
  return terminal.sees(expected);
}

guiTest("track files from two folders, see the preview, and undo", async (m) => {
  const before = m.withRepo().put({
    ".config/kitty/kitty.conf": "font 12\n",
    ".zshrc": "alias g=git\n",
    ".other": "",
  }).snapshot();
  using terminal = open(m);
  await terminal.sees("Nothing is tracked yet");
  await press(terminal, "2 l", "kitty.conf");
  await press(terminal, "Space h / z s h Enter", "alias g=git");
  await press(
    terminal,
    "Space i",
    /Preview[^]*ingest +~\/\.config\/kitty\/kitty\.conf[^]*ingest +~\/\.zshrc/,
  );
  await press(terminal, "n", "Cancelled");
  assertEquals(m.snapshot(), before);
  await press(terminal, "i", "Preview");
  await press(terminal, "Enter", /\.zshrc +tracked[^]*Done: /);
  assertEquals(m.states(), { ".config/kitty/kitty.conf": "ok", ".zshrc": "ok" });
  await press(terminal, "4", /gui: track.*mkdir/);
  await press(terminal, "u", /Preview[^]*restore +~\/\.zshrc/);
  await press(terminal, "y", /undone gui: track/);
  assertEquals(m.snapshot(), before);
});

guiTest("the zsh tool's keys: arrows, Enter, F, I and Q", async (m) => {
  m.withRepo().put({ ".config/a": "", ".config/b": "" });
  using terminal = open(m);
  await terminal.sees("Nothing is tracked yet");
  await press(terminal, "2 Right Left Right F", /~\/\.config\/a/);
  await press(terminal, "Down Up Enter Down I", /Preview[^]*ingest +~\/\.config\/a/);
  await press(terminal, "y", "Done: ");
  await press(terminal, "Q", "[exit 0]");
  assertEquals(m.states(), { ".config/a": "ok" });
});

guiTest("resolve conflicts with the diff in sight", async (m) => {
  m.withRepo({ ".a": "repo a\n", ".b": "repo b\n" }).put({ ".a": "my a\n", ".b": "my b\n" });
  using terminal = open(m);
  await terminal.sees(/conflict ~\/\.a[^]*-my a[^]*\+repo a/);
  await press(terminal, "f", /source +~\/\.dotfiles\/\.a/);
  await press(terminal, "a", /Question 1\/2[^]*-my a/);
  await press(terminal, "r", "Question 2/2");
  await press(terminal, "t", /replace ~\/\.a[^]*ingest +~\/\.b/);
  await press(terminal, "Enter", "all ok");
  assertEquals([m.read(".a"), m.read(".dotfiles/.b"), m.states()], ["repo a\n", "my b\n", {
    ".a": "ok",
    ".b": "ok",
  }]);
});

guiTest("a plan that has changed since its preview is shown again", async (m) => {
  m.withRepo({ ".a": "a" });
  using terminal = open(m);
  await terminal.sees("missing");
  await press(terminal, "a", "Preview");
  put(m.repo, { ".sneaked": "s" });
  await press(terminal, "Enter", /Preview[^]*\.sneaked/);
  assertEquals(m.snapshot().home, {});
});

guiTest("toggle a tag, and it stays toggled", async (m) => {
  const manifest =
    '[packages.sway]\ntags = ["desktop"]\nafter = "touch ~/../hooked"\n[packages.foot]\ntags = ["desktop"]\n[packages.vim]';
  m.withRepo({ "dotfiler.toml": manifest, "sway/.sway": "", "foot/.foot": "", "vim/.vimrc": "" }).ok(
    "setup",
    "-u",
    "--no-hooks",
  );
  using terminal = open(m);
  await terminal.sees("all ok");
  await press(terminal, "3 Space", /\[ \] desktop[^]*sway +to remove[^]*\[x\] vim/);
  await press(terminal, "a", /remove +~\/\.foot/);
  await press(terminal, "Enter", "Done");
  assertEquals([m.states(), m.has(".sway")], [{ ".vimrc": "ok" }, false]);
  await press(terminal, "j Space a", /link +~\/\.sway[^]*run +touch/);
  await press(terminal, "Enter", /\[-\] desktop[^]*Done/);
  assertEquals([Object.keys(m.states()), m.has("../hooked")], [[".sway", ".vimrc"], true]);
});

guiTest("r updates, b switches branch, and e opens the editor", async (m) => {
  const origin = follower(m);
  origin.git("switch", "-qc", "other");
  origin.commit({ ".other": "o" }).git("push", "-q", "origin", "other");
  origin.git("switch", "-q", "main");
  origin.send({ ".new": "n" }, "Something new");
  m.git("fetch", "-q");
  put(m.root, { editor: file('#!/bin/sh\necho editing; read line; echo "$1 $line" > "$2"\n', 0o755) });
  using terminal = open(m, { env: { EDITOR: `${m.root}/editor -w` } });
  await terminal.sees("↓1");
  await press(terminal, "r", /Something new[^]*link +~\/\.new/);
  await press(terminal, "Enter", "Done");
  m.assertLinked(".new");
  await press(terminal, "b", "Switch to branch");
  await press(terminal, "Enter", "to the branch other");
  await press(terminal, "Enter", /dotfiles other[^]*Done/);
  assertEquals([m.git("status", "-sb"), Object.keys(m.states())], ["## other...origin/other", [
    ".a",
    ".other",
  ]]);
  await press(terminal, "e", "editing");
  await press(terminal, "h i Enter", /1 uncommitted[^]*-w hi/);
});

guiTest("rows keep their width with wide characters, after a resize, and with no colour", async (m) => {
  m.withRepo({ [`日本語${"の設定".repeat(20)}`]: "幅\t🙂".repeat(40), "e\u0301\x1b[2J": "" });
  using terminal = open(m, { env: { NO_COLOR: "1" } });
  await terminal.sees("e\u0301\\x1b[2J");
  await press(terminal, "j", "+幅");
  for (const [width, height] of [[80, 24], [131, 40], [50, 10]]) {
    terminal.tmux("resize-window", "-x", String(width), "-y", String(height));
    await until(() => {
      const rows = terminal.tmux("capture-pane", "-p").split("\n").filter((row) => /^[│╭╰]/.test(row));
      return rows.length === height - 3 &&
        rows.every((row) => stringWidth(row) === width && /[│╮╯]$/.test(row));
    }, () => terminal.screen());
    assertMatch(terminal.screen(), /› +missing ~\/日本語[^]*q quit/);
  }
  assert(!/\[(\d+;)*3[0-7]m/.test(terminal.screen("-e")));
  terminal.tmux("resize-window", "-x", "10", "-y", "3");
  await terminal.sees("Too small");
});

guiTest("ten thousand entries can be gone through and filtered", async (m) => {
  m.withRepo().sh("cd .dotfiles; for d in $(seq 100 199); do mkdir $d; (cd $d; touch $(seq 100 199)); done");
  using terminal = open(m);
  await terminal.sees("1 of 10000");
  await press(terminal, `${"j ".repeat(500)}k`, "500 of 10000");
  await press(terminal, "G", /› +missing ~\/199\/199/);
  await press(terminal, "/ 1 5 0 / 1 5", "1 of 10 ");
});

Deno.test("a list hands out only the rows in sight", () => {
  const list = new List();
  list.show(Array.from({ length: 10_000 }, (_, index) => ({ id: String(index) })));
  list.move(5000);
  const { rows, cursor } = list.window(19);
  assertEquals([rows.length, rows[cursor].id], [19, "5000"]);
});

guiTest("a broken manifest is shown, not fatal", async (m) => {
  m.withRepo({ "dotfiler.toml": "mirorr = true" });
  using terminal = open(m);
  await terminal.sees(/unknown key[^]*did you mean "mirror"/);
  await press(terminal, "?", "switch branch");
});

for (
  const [name, end, code] of [
    ["q", (terminal) => terminal.keys("q"), 0],
    ["Ctrl-C", (terminal) => terminal.keys("C-c"), 130],
    [
      "an error",
      (
        terminal,
        m,
      ) => (m.sh('printf \'{"id":1,"counts":{},"time":"never"}\\n\' > ' + m.store + "/runs/1.jsonl"),
        terminal.keys("4", "f")),
      1,
    ],
  ]
) {
  guiTest(`the terminal is put back after ${name}`, async (m) => {
    m.withRepo({ ".a": "a" }).ok("setup", "-u");
    using terminal = new Terminal(m, [
      "bash",
      "-c",
      'trap : INT; echo before; stty -g > one; "$0" gui; echo "[exit $?]"; stty -g > two; echo over; exec sh',
      BIN,
    ]);
    await terminal.sees("all ok");
    end(terminal, m);
    assertMatch(await terminal.sees("over"), new RegExp(`^before\\n[^│]*\\[exit ${code}\\]`));
    assertEquals([
      m.read("one"),
      terminal.tmux("display", "-p", "#{alternate_on} #{cursor_flag} #{wrap_flag}"),
    ], [m.read("two"), "0 1 1\n"]);
  });
}

test("without a terminal it says so", (m) => {
  m.withRepo().refuses(["gui"], /needs a terminal/, 2);
  m.refuses([], /a command is needed/, 2);
});

guiTest("see what would leave, commit it, and sync after a preview", async (m) => {
  const origin = follower(m);
  const sent = () => origin.git("--git-dir", origin.remote, "log", "-1", "--format=%s");
  m.edit(".a", "two\n");
  using terminal = open(m);
  await terminal.sees("all ok");
  await press(terminal, "5", /modified ~\/\.a[^]*-one[^]*\+two/);
  await press(terminal, "c H i Enter", /Preview[^]*commit +~\/\.dotfiles\/\.a/);
  await press(terminal, "y", /↑ modified/);
  await press(terminal, "s", /Preview[^]*push/);
  await press(terminal, "n", "Cancelled");
  assertEquals(sent(), "Change");
  await press(terminal, "s", "Preview");
  await press(terminal, "y", "Nothing is waiting");
  assertEquals(sent(), "Hi");
  m.edit(".a", "three\n");
  await press(terminal, "s", /Preview[^]*commit[^]*push/);
  await press(terminal, "y", "Done: ");
  assertEquals(sent(), "Update .a");
});

guiTest("status and diff point to what would leave", async (m) => {
  follower(m);
  m.edit(".a", "two\n");
  for (const command of ["status", "diff"]) {
    using terminal = Terminal.dotfiler(m, [command], { width: 120, height: 24 });
    await terminal.sees(/~\/\.a[^]*diff --outgoing/);
  }
});
