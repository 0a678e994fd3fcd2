// `sync --changed`: edits in the home go along, in the one run.
import { assertEquals, assertMatch } from "@std/assert";
import { BIN, file, put, test } from "../support/machine.ts";
import { onRemote, remoteObjects, spaced, twoMachines } from "../support/pair.ts";
import { assertPromises } from "../support/promises.ts";
import { Terminal } from "../support/terminal.ts";

const NAMES = [".link", ".copy", ".rendered", ".block"];
const TREE = {
  "dotfiler.toml": 'templates = ["*.tmpl"]\ncopy = [".copy"]\nblock = [".block"]\n[vars]\nname = "me"\n',
  ".link": spaced(),
  ".copy": spaced(),
  ".rendered.tmpl": `{{ name }}\n${spaced()}`,
  ".block": spaced(),
};

/** Saves each file by a rename, as many apps do. */
function change(m, from, to, names = NAMES) {
  return m.put(Object.fromEntries(names.map((name) => [name, m.read(name).replace(from, to)])));
}

test("edits on two machines to every form reach both", (m) => {
  const [laptop, desktop] = twoMachines(m, TREE);
  change(laptop, "top", "from the laptop").ok("sync", "--changed");
  change(desktop, "bottom", "from the desktop").ok("config", "set", "sync.changed", "true");
  desktop.ok("sync");
  laptop.ok("sync");
  for (const machine of [laptop, desktop]) {
    for (const name of NAMES) assertMatch(machine.read(name), /from the laptop[^]*from the desktop/);
    assertEquals([machine.run("status", "--check").code, machine.git("status", "--porcelain")], [0, ""]);
    machine.assertLinked(".link");
  }
  assertMatch(onRemote(m, "show", "main:.rendered.tmpl"), /^\{\{ name \}\}\n/);
});

test("it is previewed exactly, is one run, and after its undo the edits are neither lost nor sent back", (m) => {
  const [laptop, desktop] = twoMachines(m, TREE);
  change(desktop, "bottom", "theirs").ok("sync", "--changed");
  change(laptop, "top", "mine");
  assertPromises(laptop, ["sync", "--changed"]);
  const sent = onRemote(m, "rev-parse", "main^{tree}");
  laptop.ok("sync", "--changed");
  assertEquals(onRemote(m, "rev-parse", "main^{tree}"), sent);
  for (const name of NAMES) assertMatch(laptop.read(name), /mine[^]*theirs/);
});

test("a refusal names the edits in the home that its --prefer would decide too", (m) => {
  const [laptop, desktop] = twoMachines(m, TREE);
  desktop.edit(".link", spaced({ top: "theirs" })).ok("sync");
  laptop.edit(".link", spaced({ top: "mine" }));
  put(laptop.repo, { ".copy": spaced({ top: "in the repo" }) });
  change(laptop, "top", "in the home", [".copy"]);
  laptop.refuses(["sync", "--changed"], /both changed \.link[^]*either also decides .*, in: \S+\/\.copy$/m);
});

test("a sync that is refused has taken nothing in", (m) => {
  const [laptop, desktop] = twoMachines(m, TREE);
  change(desktop, "top", "theirs", [".rendered"]).ok("sync", "--changed");
  change(laptop, "top", "mine").refuses(["sync", "--changed"], /both changed \.rendered\.tmpl[^]*--changed/);
  laptop.ok("sync", "--changed", "--prefer", "theirs");
  assertEquals([/theirs/.test(laptop.read(".rendered")), /mine/.test(laptop.read(".copy"))], [true, true]);
});

test(
  "with no terminal and no flag the edits stay, and with a terminal each is offered",
  ["tmux"],
  async (m) => {
    change(twoMachines(m, TREE)[0], "top", "mine", [".copy", ".rendered"]);
    assertMatch(
      m.ok("sync", "-y").err,
      /edited in the home, and so not sent.*\nhint: dotfiler sync --changed/,
    );
    using terminal = Terminal.dotfiler(m, ["sync"]);
    await terminal.sees(/\.copy: it was edited here[^]*send it/);
    terminal.enter("n");
    await terminal.sees(/\.rendered: it was edited here[^]*send it/);
    terminal.enter("y");
    await terminal.sees("[exit 0]");
    assertEquals(onRemote(m, "grep", "-l", "mine", "main"), "main:.rendered.tmpl");
  },
);

test("a var is left unless there is a yes, and one of this machine's config stays here", (m) => {
  const [laptop] = twoMachines(m, TREE);
  change(laptop, "me\n", "you\n", [".rendered"]);
  assertMatch(laptop.ok("sync", "--changed").err, /left out .*var name/);
  laptop.ok("sync", "--changed", "-y");
  assertMatch(onRemote(m, "show", "main:dotfiler.toml"), /name = "you"/);
  laptop.ok("config", "set", "vars.name", "here");
  laptop.ok("setup", "-u");
  change(laptop, "here\n", "private\n", [".rendered"]).ok("sync", "--changed", "-y");
  assertEquals([laptop.ok("config", "get", "vars.name").out, remoteObjects(m).includes("private")], [
    "private\n",
    false,
  ]);
  assertMatch(laptop.read(".rendered"), /^private\n/);
});

test("a secret, and an edit to a source that git ignores, do not leave; the other edits do", (m) => {
  const [laptop] = twoMachines(m, { ...TREE, ".gitignore": ".local.tmpl\n" });
  put(m.repo, { ".local.tmpl": "{{ name }}\nold\n" });
  laptop.ok("setup", "-u");
  change(laptop, "old", "private", [".local"]);
  change(laptop, "top", `ghp_${"x1".repeat(18)}`, [".copy", ".block"]);
  change(laptop, "top", "mine", [".rendered"]);
  assertEquals(laptop.ok("sync", "--changed").err.match(/left out .*GitHub token/g).length, 2);
  assertEquals(remoteObjects(m).match(/ghp_|private|mine/g), ["mine"]);
  assertEquals(laptop.read(".dotfiles/.local.tmpl"), "{{ name }}\nprivate\n");
});

test("git's commit hook sees the edit, and cannot drop it by staging the old file", (m) => {
  const [laptop] = twoMachines(m, TREE);
  put(m.repo, {
    ".git/hooks/pre-commit": file("#!/bin/sh\ngit diff --cached > ~/seen; git add -u\n", 0o755),
  });
  change(laptop, "top", "mine", [".copy"]).ok("sync", "--changed");
  assertEquals([/\+mine/.test(laptop.read("seen")), onRemote(m, "grep", "-l", "mine", "main")], [
    true,
    "main:.copy",
  ]);
});

test("--prefer settles a clash with a commit that has been pulled already", (m) => {
  const [laptop, desktop] = twoMachines(m, TREE);
  change(desktop, "top", "theirs", [".copy", ".rendered"]).ok("sync", "--changed");
  change(laptop, "top", "mine", [".rendered"]);
  assertMatch(laptop.run("sync").err, /sync --changed merges your edit/);
  laptop.ok("sync", "--changed", "--prefer", "mine");
  assertEquals(onRemote(m, "grep", "-l", "mine", "main"), "main:.rendered.tmpl");
  change(desktop, "theirs", "again", [".rendered"]).run("update");
  desktop.ok("sync", "--changed", "--prefer", "theirs");
  assertEquals(desktop.read(".rendered"), laptop.read(".rendered"));
});

test("an edit that is left out is named once, with no hint to run the same command", (m) => {
  const [laptop] = twoMachines(m, TREE);
  const { err } = change(laptop, "me\n", "", [".rendered"]).ok("sync", "--changed");
  assertEquals([err.match(/warning/g).length, err.includes("--changed")], [1, false]);
});

test("two files that change one var in two ways do not overwrite each other", (m) => {
  const [laptop] = twoMachines(m, { ...TREE, ".second.tmpl": "{{ name }}\n" });
  change(change(laptop, "me\n", "one\n", [".rendered"]), "me\n", "two\n", [".second"]);
  assertMatch(laptop.ok("sync", "--changed", "-y").err, /left out .*\.second: an edit to another file/);
  assertEquals([laptop.read(".rendered").split("\n")[0], laptop.read(".second")], ["one", "two\n"]);
});

test("an edit to a secret goes into neither a plain include nor a var", (m) => {
  const [laptop] = twoMachines(m, { ...TREE, ".nounpack/shared": "host=a\nport=1\n" });
  laptop.put({ ".token": "x", "new": 'login={{ name }}\n{% include ".nounpack/shared" %}' });
  laptop.ok("ingest", "--encrypt", "--template", "-y", ".token");
  laptop.sh(`EDITOR="cp new" '${BIN}' edit .token`);
  for (const [from, to] of [["host=a", "host=a\npassword=hidden"], ["=me", "=hidden"]]) {
    assertMatch(
      change(laptop, from, to, [".token"]).ok("sync", "--changed", "-y").err,
      /which is not encrypted/,
    );
    laptop.ok("setup", "-uy");
  }
  assertEquals(remoteObjects(m).includes("hidden"), false);
});
