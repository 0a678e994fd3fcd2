// What goes in with a folder, and what is said of files that appear in it later.
import { assert, assertEquals, assertMatch } from "@std/assert";
import { test } from "../support/machine.ts";
import { followHint, twoMachines } from "../support/pair.ts";

const files = (...names) => Object.fromEntries(names.map((name) => [name, "x\n"]));
const untracked = (m) => m.json("status").untracked.map(({ path }) => path.replace(`${m.home}/`, ""));

test("caches, histories and logins stay out, and a folder that is named gives its settings", (m) => {
  const wanted = [
    ".cargo/config.toml",
    ".config/Code/User/settings.json",
    ".config/JetBrains/Idea/options/ui.xml",
    ".config/ccache/ccache.conf",
    ".docker/daemon.json",
    ".local/bin/git-history",
    ".local/bin/tool",
  ];
  m.withRepo().put(files(...wanted, ".cargo/registry/a", ".config/Code/Cache/f", ".config/Code/Cookies"))
    .put(files(".config/JetBrains/Idea/c.kdbx", ".docker/config.json", ".config/chromium/Default/Login Data"))
    .put({ ".local/bin/git-history": "#!/bin/sh\n" });
  const named = ["Code", "JetBrains", "ccache", "chromium"].map((name) => `.config/${name}`);
  const { err } = m.ok("ingest", ".cargo", ".docker", ".local/bin", ...named);
  assertEquals(Object.keys(m.states()), wanted);
  assertMatch(err, /passed over in .*Code: Cache \(a cache\), Cookies \(a saved login\)/);
  assertEquals(untracked(m), []);
  m.ok("ingest", ".config/Code/Cookies");
  m.assertLinked(".config/Code/Cookies");
  m.ok("ingest", "--encrypt", "-y", ".config/chromium");
  assertEquals(m.states()[".config/chromium/Default/Login Data"], "ok");
});

test("setup -s gives each thing's own reason, and a folder that it takes counts as whole", (m) => {
  m.withRepo().put(
    files(".gnupg/private-keys-v1.d/A.key", ".config/gh/hosts.yml", ".bash_history", ".vim/vimrc"),
  );
  const { err } = m.ok("setup", "-s", "-v", "-y");
  for (
    const reason of [/v1\.d: it is gpg's keys/, /hosts\.yml: it is a saved login/, /history: it is a history/]
  ) {
    assertMatch(err, reason);
  }
  assertEquals(untracked(m.put(files(".vim/new"))), [".vim/new"]);
});

test("a new file is named on both machines, and by sync once", (m) => {
  const [, other] = twoMachines(m, { "dotfiles_exclude": "*.skip\n" });
  m.put(files(".config/nvim/init.lua", ".config/one/a", ".config/one/b"));
  m.ok("ingest", ".config/nvim", ".config/one/a");
  m.ok("sync");
  other.ok("sync");
  for (const machine of [m, other]) {
    machine.put(
      files(".config/nvim/lua/new.lua", ".config/nvim/cache/a", ".config/nvim/a.skip", ".config/x", ".y"),
    );
    assertEquals(untracked(machine), [".config/nvim/lua/new.lua"]);
  }
  assertEquals(m.ok("status", "--check").lines, [`untracked ${m.at(".config/nvim/lua/new.lua")}`]);
  assertEquals(m.ok("status", ".config/one").lines, []);
  const first = m.ok("sync");
  assertMatch(first.err, /not sent: .*new\.lua/);
  assert(!m.ok("sync").err.includes("new.lua"));
  followHint(m, first);
  m.assertLinked(".config/nvim/lua/new.lua");
});

test("an undo or an untrack ends it, for good", (m) => {
  m.withRepo().put(files(".app/a", ".app/b")).ok("ingest", ".app/a");
  m.ok("ingest", ".app");
  assertEquals(untracked(m.put(files(".app/c"))), [".app/c"]);
  m.ok("undo");
  assertEquals(untracked(m), []);
  m.ok("ingest", ".app");
  m.ok("setup", "-x", ".app");
  m.ok("ingest", ".app/b");
  assertEquals(untracked(m), []);
});
