import { assert, assertEquals } from "@std/assert";
import { test } from "../support/machine.ts";
import { Terminal } from "../support/terminal.ts";

async function press(terminal, keys, expected) {
  terminal.keys(...keys);
  await terminal.sees(expected);
}

test("with no repo, a welcome starts one after a preview", ["tmux"], async (m) => {
  using terminal = Terminal.dotfiler(m, []);
  await terminal.sees("There is no repo at ~/.dotfiles");
  await press(terminal, ["Enter"], /Preview[^]*create +~\/\.dotfiles/);
  await press(terminal, ["n"], "Nothing was changed");
  assertEquals(m.snapshot().home, {});
  assert(!m.has(".dotfiles"));
  await press(terminal, ["Enter"], "Preview");
  await press(terminal, ["y"], "Done: ");
  await press(terminal, ["Enter"], "[1 Manage]");
  await press(terminal, ["q"], "[exit 0]");
  assert(m.has(".dotfiles/.git"));
});

test("the welcome clones, after a wrong address and a conflict", ["tmux"], async (m) => {
  const manifest = '[hooks]\nafter_init = ["touch ~/hooked"]\n';
  const remote = m.other().withRepo({ ".a": "a", ".b": "repo", "dotfiler.toml": manifest }).publish();
  m.put({ ".b": "mine" });
  using terminal = Terminal.dotfiler(m, ["gui"]);
  await terminal.sees("Welcome");
  await press(terminal, ["Down", "Enter"], "USER/REPO");
  terminal.enter(`${remote}q`);
  await terminal.sees("cannot clone");
  await press(
    terminal,
    ["Enter", "Down", "Enter", "BSpace", "Enter"],
    /clone +~[^]*ask +~\/\.b[^]*link +~\/\.a[^]*run +touch/,
  );
  assert(!m.has(".dotfiles") && !m.has("hooked"));
  await press(terminal, ["y"], "Question 1/1");
  await press(terminal, ["r"], /Preview[^]*replace ~\/\.b/);
  await press(terminal, ["y"], "Done: linked 1 file, backed up and replaced 1 file");
  await press(terminal, ["Enter"], "all ok");
  assertEquals([m.read(".b"), m.has("hooked")], ["repo", true]);
});

test("the welcome suggests another tool's repo, and migrates it", ["tmux"], async (m) => {
  m.put({ "code/dotfiles/vim/.vimrc": "v", "code/dotfiles/.stowrc": "--target=~\n" });
  using terminal = Terminal.dotfiler(m, []);
  await terminal.sees("Welcome");
  await press(terminal, ["End", "Enter"], "~/code/dotfiles (stow)");
  await press(terminal, ["Enter"], /Preview[^]*packages\.vim[^]*write +~\/code\/dotfiles\/dotfiler.toml/);
  await press(terminal, ["y"], "Done: ");
  await press(terminal, ["Enter"], /\[1 Manage\][^]*\.vimrc/);
  assertEquals(m.states(), { ".vimrc": "missing" });
});

test("to leave the welcome changes nothing", ["tmux"], async (m) => {
  using terminal = Terminal.dotfiler(m, []);
  await terminal.sees("Welcome");
  await press(terminal, ["q"], "[exit 0]");
  assert(!m.has(".dotfiles"));
});
