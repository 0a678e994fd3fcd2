// Migrating from stow. The real program says what the home should be.
import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { file, folder, link, put, test } from "../support/machine.ts";
import { migrated, seenIn } from "../support/migration.ts";

const files = (...names) => Object.fromEntries(names.map((name) => [name, `${name}\n`]));

/** Checks a fresh home against stow's, and that stow's own is adopted as it is. Returns stow's machine. */
function likeStow(m, tree, args, home = {}) {
  const theirs = m.other().put(home);
  put(theirs.repo, tree);
  theirs.sh(`stow ${args}`, { cwd: theirs.repo });
  const wanted = seenIn(theirs.home);
  for (const machine of [m.put(home), theirs]) {
    machine.omitted = migrated(machine, "stow", machine === m ? tree : {});
    assertEquals(machine.ok("setup", "-u").err.match(/conflict|linked whole/), null);
    assertEquals(seenIn(machine.home), wanted);
  }
  return theirs;
}

const PACKAGES = {
  ...files(
    "README.md",
    "install.sh",
    ".gitignore",
    "zsh/.zshrc",
    "zsh/README.md",
    "zsh/.zshrc~",
    "zsh/COPYING",
  ),
  ...files("git/.gitconfig", "git/.gitignore", "git/.config/git/ignore", "git/.DS_Store", "git/.x.swp"),
  ...files("nvim/.config/nvim/init.lua", "nvim/.config/nvim/.gitignore", "nvim/.config/nvim/README.md"),
  ...files("odd {{ name }}/.odd [1]", "tmux/.tmux.conf", "tmux/README.md", "tmux/notes.txt", "tmux/v12"),
  ...files("tmux/.config/tmux/cache/a", "tmux/.config/tmux/keep", "tmux/.tmux.conf~"),
  "tmux/.stow-local-ignore": "# mine\n.*\\.txt  # notes\nv\\d+\n^/\\.config/tmux/cache\n",
  "bin/.local/bin/hello": file("#!/bin/sh\n", 0o755),
  "zsh/.zprofile": link(".zshrc"),
};

test("stow: packages, with folded folders", ["stow"], (m) => {
  const theirs = likeStow(m, PACKAGES, "*/");
  assert(theirs.linkOf(".config/nvim"));
  assertEquals(m.omitted.length, 1);
  assertMatch(m.omitted[0], /^tmux\/.stow-local-ignore: line 3 .*match today/);
  assertStringIncludes(m.read(".dotfiles/dotfiler.toml"), '"*.txt"');
});

test("stow: .stowrc, and the global list", ["stow"], (m) => {
  const tree = { ...PACKAGES, ".stowrc": "--no-folding -v\n-t $HOME\n--ignore=\\.lua --ignore ^COPY.*\n" };
  likeStow(m, tree, "*/", { ".stow-global-ignore": "\\.DS_Store\n(?i:readme).*\n" });
});

test("stow: --dir and --target", ["stow"], (m) => {
  const tree = { ...files("all/a/a/x", "all/b/b/y", "docs/z"), ".stowrc": "--dir=all\n--target=~/.config\n" };
  likeStow(m, tree, "a b", { ".config": folder() });
});

test("stow: the repo as one package", ["stow"], (m) => {
  const tree = {
    ...files(
      ".zshrc",
      ".config/a/b",
      ".config/a/c.md",
      "README.md",
      "LICENSE",
      ".github/x/y",
      "docs/d",
      "bin/e",
    ),
    ".stow-local-ignore": "\\.git\n^/[^/]*\\.md\n^/docs\ndotfiler.toml\n",
  };
  likeStow(m, tree, ".", { ".config": folder() });
});

test("stow: the repo as one package for ~/.config", ["stow"], (m) => {
  const tree = {
    ...files("nvim/init.lua", "zsh/.zshrc", "starship.toml", "scripts/x"),
    ".stowrc": "--target=~/.config\n--ignore=.stowrc\n--ignore=scripts\n",
  };
  likeStow(m, tree, ".", { ".config": folder() });
});

test("stow: one package of links into folders that it ignores", ["stow"], (m) => {
  const tree = { ...files("zsh/.zshrc"), ".zshrc": link("zsh/.zshrc"), ".stow-local-ignore": "zsh\n" };
  likeStow(m, tree, ".");
});

test("stow: names alone show --dotfiles", ["stow"], (m) => {
  likeStow(m, files("sh/dot-bashrc", "sh/dot-", "vim/dot-vimrc", "vim/bin/dot-x"), "--dotfiles */", {
    bin: folder(),
  });
});

test("stow: --override and --defer", ["stow"], (m) => {
  const tree = {
    ...files("a/.arc", "a/.brc", "b/.arc", "b/.brc"),
    ".stowrc": "--override=\\.a --defer=\\.b",
  };
  likeStow(m, tree, "a b");
});

test("stow: a package that is not stowed is switched off", ["stow"], (m) => {
  put(m.repo, files("linux/.zshrc", "mac/.zshrc", "vim/.vimrc"));
  m.sh("stow mac vim", { cwd: m.repo });
  assertMatch(migrated(m, "stow", {}).join(), /linux: it is not stowed/);
  m.ok("setup", "-u");
  assertEquals(m.read(".zshrc"), "mac/.zshrc\n");
});

test("stow: a package can be switched on inside a folder that was folded", ["stow"], (m) => {
  put(m.repo, files("a/.local/a", "b/.local/b"));
  m.sh("stow a", { cwd: m.repo });
  migrated(m, "stow", {});
  m.ok("setup", "-u");
  m.ok("config", "set", "packages.b", "true");
  m.ok("setup", "-u");
  assertEquals(seenIn(m.home), { ".local/a": "a/.local/a\n", ".local/b": "b/.local/b\n" });
  assert(!m.has(".dotfiles/a/.local/b"));
});

test("stow: what collides or cannot be read is listed, and the rest works", (m) => {
  const omitted = migrated(m, "stow", {
    ...files("a/.zshrc", "a/.x", "a/dot-x", "b/.zshrc", "b/.vimrc", "docs/guide"),
    "b/.stow-local-ignore": "*.md\n",
    ".stowrc": "--adopt --what\n--target=/Users/someone\n",
  }).join("\n");
  for (const key of ["--adopt", "--what", "--target", "b/.zshrc", "dot-x", "line 1", "docs"]) {
    assertStringIncludes(omitted, key);
  }
  m.ok("setup", "-u");
  assertEquals(seenIn(m.home), { ".zshrc": "a/.zshrc\n", ".x": "a/.x\n", ".vimrc": "b/.vimrc\n" });
});

test("stow: a broken .stowrc is refused", (m) => {
  put(m.repo, { "a/.zshrc": "", ".stowrc": "--target" });
  m.refuses(["migrate", "--from", "nistow"], /\.stowrc: --target: its value is missing/);
});
