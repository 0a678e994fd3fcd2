import { assertEquals, assertMatch } from "@std/assert";
import { BIN, test } from "../support/machine.ts";
import { Terminal } from "../support/terminal.ts";

const HOME = { ".a": "a", ".config/app/one": "1", ".config/app/sub/two": "2", ".z": "z" };

test("setup -s is one checklist, and other questions follow it", ["tmux"], async (m) => {
  m.withRepo({ ".z": "the repo's" }).put(HOME);
  using terminal = Terminal.dotfiler(m, ["setup", "-s", "-u"]);
  await terminal.sees(/\[ \] ~\/\.a[^]*\[ \] ~\/\.config\/app\/ +2 files: one, sub\/two/);
  terminal.keys("Enter");
  await terminal.sees("Nothing is ticked");
  terminal.keys("Down", "Space", "Enter");
  await terminal.sees(/\(1\/1\) ~\/\.z[^]*Choose/);
  terminal.enter("k");
  assertMatch(await terminal.sees("[exit 0]"), /Done: now tracking 2 files/);
  assertEquals(m.states(), { ".config/app/one": "ok", ".config/app/sub/two": "ok", ".z": "conflict" });
});

test("the checklist scrolls on a small screen, and looks inside a folder", ["tmux"], async (m) => {
  const many = Array.from({ length: 200 }, (_, index) => [`.rc${index}`, "x"]);
  m.withRepo().put({ ...Object.fromEntries(many), ".zz/inner": "i" });
  using terminal = Terminal.dotfiler(m, ["setup", "-s"], { width: 30, height: 8 });
  await terminal.sees("0 of 201 ticked");
  terminal.keys("a");
  await terminal.sees("201 of 201 ticked");
  terminal.keys("a", "G", "l");
  await terminal.sees(/│ inner/);
  terminal.keys("Enter", "Space", "Enter");
  await terminal.sees("[exit 0]");
  assertEquals(m.states(), { ".zz/inner": "ok" });
});

test("every way out of the checklist puts the terminal back", ["tmux"], async (m) => {
  const before = m.withRepo().put(HOME).snapshot();
  const script = `trap : INT; stty -g > ../one; sh -c 'echo $$ > ../pid; exec "$0" setup -s' "$0"
    echo "[exit $?]"; stty -g > ../two; echo over; exec sh`;
  for (const [key, code] of [["q", 1], ["C-c", 130], [undefined, 143]]) {
    using terminal = new Terminal(m, ["bash", "-c", script, BIN]);
    await terminal.sees("ticked");
    if (key) terminal.keys("Space", key);
    else Deno.kill(Number(m.read("../pid")), "SIGTERM");
    await terminal.sees(`[exit ${code}]\nover`);
    assertEquals(m.read("../one"), m.read("../two"));
    assertEquals(terminal.tmux("display", "-p", "#{alternate_on} #{cursor_flag} #{wrap_flag}"), "0 1 1\n");
  }
  assertEquals(m.snapshot(), before);
});

test("a dumb terminal gets a question for each item", ["tmux"], async (m) => {
  m.withRepo().put(HOME);
  using terminal = new Terminal(m, ["env", "TERM=dumb", BIN, "setup", "-s"]);
  await terminal.sees(/\(1\/2\) ~\/\.a: a file\n\[y\] track it/);
});
