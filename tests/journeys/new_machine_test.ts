// From a machine that has the dotfiles to one that has not.
import { assert, assertEquals } from "@std/assert";
import { exists, file, folder, link, modeOf, test } from "../support/machine.ts";

test("track on one machine, clone over a used home on another, and undo", (first) => {
  first.put({
    ".zshrc": "shared zshrc\n",
    ".vimrc": "same everywhere\n",
    ".gitconfig.d": "a file here\n",
    ".config/nvim/init.lua": "nvim\n",
    "bin/tool": file("#!/bin/sh\n", 0o755),
    ".tmux.conf": "tmux\n",
    ".ssh": folder(0o700),
    ".ssh/config": file("Host *\n", 0o600),
  });
  first.ok("init");
  first.ok(
    "setup",
    "-i",
    ".zshrc",
    ".vimrc",
    ".gitconfig.d",
    ".config/nvim",
    "bin",
    ".tmux.conf",
    ".ssh/config",
  );
  first.git("commit", "-qm", "Track dotfiles");
  const remote = first.publish();

  const second = first.other().put({
    ".zshrc": file(new Uint8Array([0, 255, 13, 10]), 0o640),
    ".vimrc": file("same everywhere\n", 0o444),
    ".gitconfig.d": folder(0o775),
    ".gitconfig.d/inner/work": file("a folder there", 0o600),
    ".gitconfig.d/empty": folder(0o700),
    ".config": "a file where a folder is needed",
    ".tmux.conf": link("nowhere"),
    untouched: "mine",
  });
  second.sh("ln .zshrc hard-link");
  const before = second.snapshot().home;
  const { ino, mtime } = Deno.statSync(second.at(".zshrc"));

  const preview = second.ok("init", remote, "-y", "-D");
  assert(!exists(second.repo));
  assertEquals(second.ok("init", remote, "-y").lines, preview.lines);
  assertEquals(new Set(Object.values(second.states())), new Set(["ok"]));
  assertEquals([".ssh", ".ssh/config", "bin/tool", ".dotfiles"].map((name) => modeOf(second.at(name))), [
    0o700,
    0o600,
    0o755,
    0o700,
  ]);

  second.ok("undo");
  assertEquals(second.snapshot().home, before);
  const after = Deno.statSync(second.at(".zshrc"));
  assertEquals([after.ino, after.mtime, after.nlink], [ino, mtime, 2]);
});

test("init without an answer keeps conflicts, applies the rest, and can be run again", (first) => {
  const remote = first.withRepo({ ".a": "a", ".b": "b" }).publish();
  const second = first.other().put({ ".a": "mine" });
  assertEquals(second.run("init", remote).code, 1);
  assertEquals(second.states(), { ".a": "conflict", ".b": "ok" });
  second.ok("init", remote, "-y");
  second.assertLinked(".a");
  second.refuses(["init", first.repo], /already exists, and is not a clone of/);
});

test("init clones submodules, and ignores a global autocrlf and a caller's GIT_DIR", (first) => {
  const plugin = first.other("plugin").withRepo({ "plug.vim": "one\ntwo\n" });
  first.withRepo({ ".a": "one\ntwo\n" }).git("submodule", "-q", "add", plugin.repo, ".vim/plug");
  const remote = first.commit().publish();
  const second = first.other();
  second.sh("git config --global core.autocrlf true");
  second.ok("init", remote, { env: { GIT_DIR: `${first.repo}/.git` } });
  assertEquals([second.read(".a"), second.read(".vim/plug/plug.vim")], ["one\ntwo\n", "one\ntwo\n"]);
  assertEquals(Object.keys(second.states()), [".a", ".vim/plug/plug.vim"]);
});

test("a failed clone leaves nothing behind, and shows no password", (m) => {
  m.refuses(["init", `${m.root}/nowhere.git`], /cannot clone/);
  const { err } = m.refuses(["init", "https://me:hunter2@127.0.0.1/x.git"], /cannot clone https:\/\/127/);
  assert(!err.includes("hunter2"));
  m.refuses(
    ["init", "someone/dots"],
    /https:\/\/github.com\/someone\/dots.git: transport 'https' not allowed/,
  );
});
