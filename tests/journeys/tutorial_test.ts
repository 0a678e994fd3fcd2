// Types the commands of docs/tutorial.md at a terminal, and compares what they print with the page.
import { assert, assertEquals, assertMatch } from "@std/assert";
import { BIN, link, PROJECT, put, test } from "../support/machine.ts";
import { remoteFiles } from "../support/pair.ts";
import { Terminal } from "../support/terminal.ts";

const ADDRESS = "git@example.com:me/dotfiles.git";
const COMMAND = /^(laptop|desktop)\$ (.+)$/;
const QUESTION_AND_ANSWER = /^(Choose \[.+\]:) (.+)$/;
const EXIT = /\[exit (\d+)\]/;

/** Each command of the page, with its machine and the lines that are shown below it. */
function readSteps(page) {
  const steps = [];
  for (const [, language, block] of page.matchAll(/^```(.*)\n([^]*?)\n```$/gm)) {
    const lines = block.split("\n");
    assert(language === "console" && COMMAND.test(lines[0]), `this block would not be run:\n${block}`);
    for (const line of lines) {
      const [, host, command] = COMMAND.exec(line) ?? [];
      if (command) steps.push({ host, command, shown: [] });
      else steps.at(-1).shown.push(line);
    }
  }
  return steps;
}

/** Matches exactly these lines. A line of `...` stands for one or more. */
function patternOf(shown) {
  const lines = shown.map((line) => line === "..." ? "(?:.*\n)+" : `${RegExp.escape(line)}\n`);
  return new RegExp(`^${lines.join("")}$`);
}

/** Runs a command, gives the answers that the page shows, and returns what is then on the screen. */
async function runAtTerminal(machine, command, shown) {
  const script = 'sh -c "$1"; echo "[exit $?]"; exec cat';
  using terminal = new Terminal(machine, ["sh", "-c", script, "sh", command], { width: 200 });
  for (const line of shown) {
    const [, question, answer] = QUESTION_AND_ANSWER.exec(line) ?? [];
    if (!question) continue;
    await terminal.sees(question);
    terminal.enter(answer);
  }
  const [output, code] = (await terminal.sees(EXIT)).split(EXIT);
  return { output: output.replace(/ +$/gm, "").replace(/^\n+/, ""), code: Number(code) };
}

test("the tutorial's commands print what it shows, and leave both machines in step", ["tmux"], async (m) => {
  const machines = { laptop: m, desktop: m.other("desktop") };
  const { laptop, desktop } = machines;
  const remote = `${m.root}/remote.git`;
  m.sh(`git init -q --bare ${remote}`);
  put(m.root, { "bin/dotfiler": link(BIN) });
  for (const [host, machine] of Object.entries(machines)) {
    machine.remote = remote;
    Object.assign(machine.env, { PATH: `${m.root}/bin:${machine.env.PATH}`, DOTFILER_HOSTNAME: host });
  }

  for (const { host, command, shown } of readSteps(Deno.readTextFileSync(`${PROJECT}/docs/tutorial.md`))) {
    const { output, code } = await runAtTerminal(machines[host], command.replace(ADDRESS, remote), shown);
    const report = `${host}$ ${command}\n${output}\nThe page shows:\n${shown.join("\n")}`;
    assertEquals(code, 0, report);
    assertMatch(output, patternOf(shown), report);
    assert(!/^(warning|error):/m.test(output), report);
  }

  assertEquals(remoteFiles(m), [
    ".demo/colors",
    ".demo/greeting.tmpl",
    ".demo/settings.json",
    "dotfiler.toml",
  ]);
  for (const [host, machine] of Object.entries(machines)) {
    machine.assertLinked(".demo/colors");
    assertEquals(machine.read(".demo/colors"), "color = pink\n");
    assertEquals(machine.read(".demo/greeting"), `Hello.\nThis is ${host}.\nHave a good day.\n`);
    assertEquals(JSON.parse(machine.read(".dotfiles/.demo/settings.json")), { font: 14 });
    const { clean, outgoing } = machine.json("status");
    assertEquals({ clean, outgoing }, { clean: true, outgoing: [] });
  }
  assertEquals(JSON.parse(laptop.read(".demo/settings.json")), { font: 14, window: 640 });
  assertEquals(JSON.parse(desktop.read(".demo/settings.json")), { font: 14, window: 1920 });
  assertEquals(laptop.git("rev-parse", "HEAD"), desktop.git("rev-parse", "HEAD"));
});
