import { assert, assertEquals, assertMatch, assertNotMatch } from "@std/assert";
import { describeCounts } from "../../src/manage/display/summary.ts";
import { describeStep } from "../../src/install/describe_step.ts";
import { parseDeclaration } from "../../src/install/declaration.ts";
import { PROJECT, test } from "../support/machine.ts";
import { Terminal } from "../support/terminal.ts";

async function atTerminal(m, ...args) {
  using terminal = Terminal.dotfiler(m, args);
  return await terminal.sees("[exit 0]");
}

test("a terminal gets a summary in words, and a pipe the counts", ["tmux"], async (m) => {
  m.withRepo().put({ ".app/a": "a", ".app/b": "b" });
  const args = ["ingest", "--copy", ".app"];
  assertMatch(m.ok(...args, "-D").err, /^Dry run: (\d \w+, )*2 ingest(, \d \w+)*\. Nothing was changed\.\n$/);
  assertMatch(await atTerminal(m, ...args, "-D"), /Dry run: would start tracking 2 files\. Nothing/);
  assertMatch(await atTerminal(m, ...args), /Done: now tracking 2 files\. To reverse it/);
  m.edit(".app/a", "edited");
  assertMatch(await atTerminal(m, "ingest", "--changed"), /Done: took 1 file into the repo\./);
  assertMatch(await atTerminal(m, "history"), /\(took 2 files into the repo/);
  assertMatch(m.ok("history").out, /2 ingest/);
});

Deno.test("housekeeping is told only when it is all that happened", () => {
  assertEquals(
    describeCounts({ mkdir: 3, link: 1, hardlink: 2, remove: 1 }),
    "linked 3 files, removed 1 file",
  );
  assertEquals(describeCounts({ mkdir: 1, write: 2 }), "wrote 2 files, made 1 folder");
  assertEquals(describeCounts({ unheard: 2 }), "2 unheard");
});

test("install -D at a terminal names each step, and -v or a pipe shows its shell", ["tmux"], async (m) => {
  const module = `[[run]]\nname = "a tool"\nunless = "test -e mark"
command = "curl -fsSL https://me:word@example.invalid/get.sh | sh"\n[[run]]\ncommand = "touch unnamed"\n`;
  m.withRepo({ ".nounpack/install/1-a.toml": module });
  const screen = await atTerminal(m, "install", "-D");
  assertMatch(
    screen,
    /a tool \(downloads and runs https:\S*example.invalid\/get.sh; unless it is done already\)/,
  );
  assertMatch(screen, /run +touch unnamed/);
  assertNotMatch(screen, /curl|test -e|word/);
  assertMatch(await atTerminal(m, "install", "-Dv"), /curl -fsSL/);
  assertMatch(m.ok("install", "-D").out, /^run curl .* \| sh \(a tool; unless: test -e mark\)$/m);
});

Deno.test("every bundled step that has an address says that it downloads and runs it", () => {
  const folder = `${PROJECT}/example_install`;
  const steps = [...Deno.readDirSync(folder)].flatMap(({ name }) =>
    parseDeclaration(Deno.readTextFileSync(`${folder}/${name}`), name).run
  ).filter(({ command }) => command.includes("://"));
  assert(steps.length > 0);
  for (const step of steps) {
    const [address] = step.command.match(/https:[^)\s]+/);
    assertEquals(describeStep(step, { isGuarded: false }).note, `downloads and runs ${address}`);
  }
});
