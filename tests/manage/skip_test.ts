import { assertEquals, assertMatch } from "@std/assert";
import { test } from "../support/machine.ts";
import { followHint, twoMachines } from "../support/pair.ts";
import { assertPromises } from "../support/promises.ts";
import { Terminal } from "../support/terminal.ts";

test("a skipped path is this machine's own: nothing comes in, and nothing goes out", (m) => {
  const [laptop, desktop] = twoMachines(m, { ".a": "a\n", ".d/one": "1\n" });
  assertPromises(desktop, ["skip", ".a", ".d"]);
  desktop.ok("skip", ".a", ".d");
  desktop.edit(".d/one", "mine\n");
  laptop.commit({ ".a": "new\n", ".d/two": "2\n" }).ok("sync");
  assertEquals(desktop.ok("sync", "--changed").err, "");
  desktop.ok("setup", "-uy");
  assertEquals([desktop.read(".a"), desktop.read(".d/one"), desktop.has(".d/two")], ["a\n", "mine\n", false]);
  assertEquals([desktop.states(), desktop.ok("skip").lines], [{}, [desktop.at(".a"), desktop.at(".d")]]);
  assertEquals(desktop.read(".dotfiles/.d/one"), "1\n");
  assertMatch(desktop.ok("status", "--why", ".a").out, /this machine skips it/);

  desktop.refuses(["ingest", ".a"], /this machine skips it/);
  followHint(desktop, desktop.refuses(["skip", "--undo", ".d/one"], /as a part of/));
  followHint(desktop, desktop.refuses(["setup", "-u", ".a"], /this machine skips/));
  desktop.ok("setup", "-uy");
  assertEquals([desktop.read(".a"), desktop.read(".d/two")], ["new\n", "2\n"]);
});

test("a path that is written into the config by hand keeps what it has", (m) => {
  m.withRepo({ ".a": "a" }).ok("setup", "-u");
  m.put({ ".config/dotfiler/config.toml": 'skip = "~/.a"' }).ok("setup", "-u");
  m.assertLinked(".a");
  m.refuses(["skip", ".b"], /not tracked/);
  m.refuses(["skip", "~"], /the whole home/);
});

test("a conflict offers to keep mine for good", ["tmux"], async (m) => {
  m.withRepo({ ".a": "repo\n" }).put({ ".a": "mine\n" });
  using terminal = Terminal.dotfiler(m, ["setup", "-u"]);
  await terminal.sees("[s] keep mine for good");
  terminal.enter("s");
  await terminal.sees("[exit 0]");
  assertEquals([m.ok("setup", "-uy").out, m.read(".a")], ["", "mine\n"]);
});
