// init and setup on a repo that has no manifest and is another tool's.
import { assert, assertEquals, assertMatch } from "@std/assert";
import { remoteWith } from "../support/home_repo.ts";
import { put, test } from "../support/machine.ts";
import { seenIn } from "../support/migration.ts";
import { Terminal } from "../support/terminal.ts";

const CHEZMOI = { dot_zshrc: "zsh" };
const DOTBOT = { "install.conf.yaml": "- link:\n    ~/.zshrc: zshrc\n", zshrc: "zsh" };
const STOW = { "zsh/.zshrc": "zsh" };

for (const [tool, tree] of Object.entries({ chezmoi: CHEZMOI, dotbot: DOTBOT })) {
  test(`init places nothing from a repo of ${tool} until it is migrated, which -y does`, (m) => {
    const remote = remoteWith(m, tree);
    assertMatch(m.ok("init", remote, "-D").out, /dotfiler\.toml[^]*\/\.zshrc/);
    assert(!m.has(".dotfiles"));
    const { code, err } = m.run("init", remote);
    assertMatch(err, new RegExp(`nothing was placed: .* repo of ${tool} .*\nhint: run: dotfiler migrate`));
    assertEquals([code, seenIn(m.home)], [1, {}]);
    m.ok("init", remote, "-y");
    assertEquals(seenIn(m.home), { ".zshrc": "zsh" });
  });
}

test("at a terminal, init offers to migrate", ["tmux"], async (m) => {
  using terminal = Terminal.dotfiler(m, ["init", remoteWith(m, STOW)]);
  await terminal.sees("a repo of stow. Migrate it first?");
  terminal.enter("y");
  await terminal.sees("[exit 0]");
  assertEquals(seenIn(m.home), { ".zshrc": "zsh" });
});

test("a repo that may mirror the home is placed as it is, with a warning", (m) => {
  for (const [index, tree] of [STOW, { ".stowrc": "", ".zshrc": "zsh" }].entries()) {
    const machine = m.other(`machine-${index}`);
    assertMatch(machine.ok("init", remoteWith(machine, tree), "-y").err, /looks like a repo of stow/);
    assertEquals(seenIn(machine.home), tree);
  }
});

test("chezmoi's names are not mirrored, unless an empty manifest says so", (m) => {
  m.withRepo(CHEZMOI).refuses(["setup", "-uy"], /repo of chezmoi \(dot_zshrc\).*\nhint: .*touch /);
  put(m.repo, { "dotfiler.toml": "" });
  m.ok("setup", "-u");
  m.assertLinked("dot_zshrc");
});

test("a mirror that is in use goes on working when it gains chezmoi's names", (m) => {
  assertEquals(m.withRepo({ ".vimrc": "", "dot_product.py": "" }).ok("setup", "-u").err, "");
  assertMatch(m.commit({ ".chezmoiignore": "", ".new": "" }).ok("setup", "-u").err, /repo of chezmoi/);
  m.assertLinked(".new");
});

test("init goes on mirroring a repo that is in use", (m) => {
  m.withRepo(DOTBOT).ok("setup", "-u");
  assertMatch(m.ok("init").err, /repo of dotbot/);
});
