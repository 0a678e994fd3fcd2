import { assert, assertEquals, assertMatch } from "@std/assert";
import { exists, file, link, snapshot, test } from "../support/machine.ts";
import { followHint } from "../support/pair.ts";

test("undo walks back run by run, index included, and an undo can be undone", (m) => {
  m.withRepo({ ".a": "repo" }).put({ ".a": "mine", ".b/c": file("c", 0o600) });
  const stages = [m.snapshot()];
  for (const args of [["setup", "-uy"], ["ingest", ".b"], ["setup", "-x", ".a"], ["unlink"]]) {
    m.ok(...args);
    stages.push(m.snapshot());
  }
  for (const stage of stages.slice(0, -1).reverse()) {
    m.ok("undo");
    assertEquals(m.snapshot(), stage);
  }
  assertMatch(m.ok("undo").err, /nothing to undo/);
  m.ok("undo", "8");
  assertEquals(m.snapshot(), stages[1]);
  m.ok("undo");
  assertEquals(m.snapshot(), stages[0]);
  m.refuses(["undo", "1"], /already undone/);
});

test("undo refuses to overwrite what was changed since; --force backs it up", (m) => {
  m.withRepo().put({ ".a": "first", ".b": "b" }).ok("ingest", ".a", ".b");
  Deno.writeTextFileSync(m.at(".a"), "edited through the link");
  m.refuses(["undo", "-y"], /changed since then: .*\.dotfiles\/\.a/);
  m.ok("undo", "--force");
  assertEquals(m.read(".a"), "first");
  assertMatch(m.ok("history", "2").out, /backup .*\.dotfiles\/\.a -> /);
  assertEquals(
    Deno.readTextFileSync(`${m.json("history")[0].backups}/home/.dotfiles/.a`),
    "edited through the link",
  );
});

test("undo leaves a folder that the user's files have moved into, and passes a link that is already gone", (m) => {
  m.withRepo({ ".app/a": "a", ".b": "b" }).ok("setup", "-u");
  m.put({ ".app/theirs": "t" }).sh("rm .b");
  m.ok("undo");
  assertEquals(m.snapshot().home, { ".app": "folder 755", ".app/theirs": "file 644 t" });
});

test("undo never reaches through a folder that has become a link", (m) => {
  m.withRepo({ ".app/a": "repo" }).put({ ".app/a": "mine" }).ok("setup", "-uy");
  m.sh("rm -r .app; ln -s .dotfiles/.app .app");
  m.refuses(["undo", "--force"], /changed since/);
});

test("unlink --restore still finds what was there after an undo and a redo", (m) => {
  m.withRepo({ ".a": "repo", ".dir": "repo", ".l": "repo" });
  const before = m.put({ ".a": file("mine", 0o600), ".dir/x": "x", ".l": link("x") }).snapshot().home;
  m.ok("setup", "-uy");
  m.ok("undo");
  m.ok("undo", "2");
  m.ok("unlink", "--restore");
  assertEquals(m.snapshot().home, before);
});

test("unlink --restore puts back what was there, or else a real copy", (m) => {
  m.withRepo({ ".a": "repo", ".dir": "repo", ".l": "repo", ".new/b": file("b", 0o755) });
  const before =
    m.put({ ".a": file("mine", 0o600), ".dir/x": "x", ".l": link("x"), ".c": "old" }).snapshot().home;
  m.ok("setup", "-uy", "-i", ".c");
  Deno.writeTextFileSync(m.at(".c"), "new");
  m.ok("unlink", "--restore");
  assertEquals(m.snapshot().home, {
    ...before,
    ".c": "file 644 new",
    ".new": "folder 755",
    ".new/b": "file 755 b",
  });
  m.ok("undo");
  m.ok("unlink", ".new");
  assertEquals([m.has(".new"), m.states()[".a"]], [false, "ok"]);
});

test("only history --prune removes a backup, and only when told yes", (m) => {
  m.withRepo({ ".a": "a", ".b": "b" }).put({ ".a": "mine", ".b": "mine" });
  for (const name of [".a", ".b"]) m.ok("setup", "-uy", name);
  const [second, first] = m.json("history");
  assertEquals([first.command, first.counts, first.state], ["setup -uy .a", { replace: 1 }, "done"]);
  m.refuses(["history", "--prune"], /nothing was deleted/);
  m.ok("history", "--prune", "-yD");
  assert(exists(first.backups));
  m.ok("history", "--prune", "--keep", "1", "-y");
  assertEquals([exists(first.backups), m.json("history")], [false, [second]]);
});

test("a damaged journal is shown as such, and its backups stay", (m) => {
  m.withRepo({ ".a": "a" }).put({ ".a": "mine" }).ok("setup", "-uy");
  Deno.writeTextFileSync(`${m.store}/runs/1.jsonl`, "{");
  m.refuses(["undo"], /run 1: it is damaged/);
  assertMatch(m.ok("history").out, /\[damaged\].*backups in/);
});

test("after the repo has moved, undo refuses and unlink still knows our links", (m) => {
  m.withRepo().put({ ".a": "old" }).ok("ingest", ".a");
  m.sh("echo new > .a; mv .dotfiles moved");
  m.repo = m.env.DOTFILER_REPO = m.at("moved");
  m.refuses(["undo"], /changed since/);
  m.ok("unlink", "--restore");
  assertEquals(m.snapshot().home, { ".a": "file 644 new\n" });
});

for (
  const [name, first, second] of [
    ["the rule for secrets", ["ingest", "--encrypt", "-y", ".a"], ["ingest", "--encrypt", ".b"]],
    ["the rule for templates", ["ingest", "--template", ".a"], ["ingest", "--template", ".b"]],
    ["a package", ["ingest", "--package", "p", ".a"], ["ingest", "--package", "p", ".b"]],
    ["a file that it put in the repo", ["setup", "-t", ".b"], ["setup", "-u"]],
    ["the repo's new place", ["repo", "move", "../moved"], ["ingest", ".b"]],
  ]
) {
  test(`a run is not undone while a later one relies on ${name}`, (m) => {
    m.withRepo().put({ ".a": "a", ".b": "b" }).ok(...first);
    m.ok(...second);
    followHint(m, m.refuses(["undo", "1"], /later runs placed relies on it: .*\.b\n/));
    m.ok("undo", "1");
    assertEquals([m.snapshot().home[".b"], m.states()], ["file 644 b", {}]);
  });
}

test("a var that a later run has rendered may be taken back, unless the template then fails", (m) => {
  m.withRepo({ "dotfiler.toml": 'templates = [".t"]', ".t": "{{ who }}" }).ok(
    "config",
    "set",
    "vars.who",
    "one",
  );
  m.ok("config", "set", "vars.who", "two");
  m.ok("setup", "-u");
  m.ok("undo", "2");
  m.refuses(["undo", "1"], /relies on it: .*\.t\n/);
  m.ok("undo", "1", "--force");
});

test("a move to another file system is undone with the commits that were made since", ["/dev/shm"], (m) => {
  const far = Deno.makeTempDirSync({ dir: "/dev/shm" });
  try {
    m.withRepo({ ".a": "a" }).ok("setup", "-u");
    m.ok("repo", "move", `${far}/repo`);
    m.edit(".a", "edited").ok("commit", "-am", "Later");
    m.ok("undo");
    m.assertLinked(".a");
    assertEquals([m.read(".a"), m.git("log", "-1", "--format=%s"), snapshot(far)], ["edited", "Later", {}]);
    m.ok("undo", "3");
    assertEquals(m.linkOf(".a"), `${far}/repo/.a`);
  } finally {
    Deno.removeSync(far, { recursive: true });
  }
});
