// The manifest's `[prompts]`.
import { assertEquals, assertMatch } from "@std/assert";
import { put, test } from "../support/machine.ts";
import { twoMachines } from "../support/pair.ts";
import { Terminal } from "../support/terminal.ts";

const TREE = {
  "dotfiler.toml": `templates = "*.tmpl"
[prompts.name]
text = "Your name"
[prompts.email]
text = "Your address"
default = "{{ name }}@example.com"
[prompts.shell]
choices = ["zsh", "fish"]
default = "zsh"
[prompts.work]
text = "A work machine"
type = "bool"
default = false
`,
  ".a.tmpl": "{{ name }} {{ email }} {{ shell }} {{ 'work' if work else 'home' }}",
};

test(
  "at a terminal each is asked once, until it has an answer, and is kept in the config",
  ["tmux"],
  async (m) => {
    const remote = m.other("origin").withRepo(TREE).publish();
    using terminal = Terminal.dotfiler(m, ["init", remote]);
    for (
      const [question, answer] of [
        ["Your name:", "me"],
        ["Your address [me@example.com]:", "{{ odd }}"],
        ["shell (1 zsh, 2 fish) [zsh]:", "bash"],
        [/bash\nshell/, "2"],
        ["A work machine [y/N]:", ""],
      ]
    ) {
      await terminal.sees(question);
      terminal.enter(answer);
    }
    await terminal.sees("[exit 0]");
    assertEquals([m.read(".a"), m.ok("config", "get", "vars.shell").out], [
      "me {{ odd }} fish home",
      "fish\n",
    ]);
    using again = Terminal.dotfiler(m, ["setup", "-u"]);
    await again.sees(/^Nothing to do.\n\[exit 0/);
  },
);

test("with no terminal the default serves, or the error gives the line that sets it", (m) => {
  m.withRepo(TREE).refuses(
    ["setup", "-u"],
    /name \(Your name\) has no answer[^]*dotfiler config set vars.name VALUE/,
  );
  m.ok("config", "set", "vars.name", "me");
  m.ok("setup", "-u");
  assertEquals([m.read(".a"), m.run("config", "get", "vars.shell").code], ["me me@example.com zsh home", 1]);
  m.refuses(["config", "set", "vars.work", "no"], /vars.work: it is not an answer[^]*true or false/);
});

test("a prompt that comes with an update is asked then, and Ctrl-D changes nothing", ["tmux"], async (m) => {
  const [laptop, desktop] = twoMachines(m);
  put(laptop.repo, {
    "dotfiler.toml": 'templates = "*.tmpl"\n[prompts.port]\ntype = "int"',
    ".b.tmpl": "{{ port + 1 }}",
  });
  laptop.ok("config", "set", "vars.port", "1");
  laptop.ok("sync");
  desktop.refuses(["update"], /config set vars.port VALUE, where VALUE is a whole number/);
  const before = desktop.snapshot();
  using stopped = Terminal.dotfiler(desktop, ["update"]);
  await stopped.sees("port:");
  stopped.keys("C-d");
  assertMatch(await stopped.sees("[exit 1]"), /nothing was changed/);
  assertEquals(desktop.snapshot(), before);
  using terminal = Terminal.dotfiler(desktop, ["update"]);
  await terminal.sees("port:");
  terminal.enter("41");
  await terminal.sees("[exit 0]");
  assertEquals(desktop.read(".b"), "42");
});

test("a default that its prompt does not allow is a mistake", (m) => {
  m.withRepo({ "dotfiler.toml": '[prompts.a]\nchoices = ["b"]\ndefault = "c"' });
  m.refuses(["setup", "-u"], /prompts.a.default: it is not an answer[^]*one of b/);
});
