// The hook is found, and finds its own files, after the XDG folders or the home have moved.
import { assert, assertEquals, assertMatch } from "@std/assert";
import { assertLoaded, exporting, hookFindings, loads, RC_FILES, withoutXdg } from "../support/login.ts";
import { file, put, test } from "../support/machine.ts";
import { follower, followHint, joins, twoMachines } from "../support/pair.ts";
import { assertPromises } from "../support/promises.ts";
import { Terminal, until } from "../support/terminal.ts";

const AUTO = { DOTFILER_UPDATE_MODE: "auto" };

for (const [shell, rc] of Object.entries(RC_FILES)) {
  const moveData = exporting(shell, "XDG_DATA_HOME", "$HOME/xdg/data");
  const inside = (m) => ({ env: { XDG_DATA_HOME: m.at("xdg/data") } });

  test(`${shell}: XDG_DATA_HOME is exported above the line, here and on a second machine`, [shell], (m) => {
    m.remote = withoutXdg(m).withRepo({ [rc]: moveData, ".profile": "" }).publish();
    m.ok("setup", "-u");
    m.ok("hook", "install", shell);
    assertLoaded(m, shell);
    m.ok("sync");
    const other = withoutXdg(m.other());
    other.ok("init", m.remote);
    assertEquals([loads(other, shell), loads(other, shell, "-lic")], [1, 1]);
  });

  test(`${shell}: XDG_DATA_HOME is exported below the line`, [shell], (m) => {
    withoutXdg(m).withRepo({ [rc]: "", ".profile": "" }).ok("setup", "-u", inside(m));
    assert(!m.has(".local/share"), "without the line, one copy is enough");
    m.ok("hook", "install", shell, inside(m));
    m.edit(rc, m.read(rc) + moveData);
    assertEquals(loads(m, shell), 1);

    m.sh("rm -r .local/share/dotfiler");
    assertMatch(hookFindings(m, inside(m).env)[0].message, /does not find the login hook/);
    m.ok("setup", "-u", inside(m));
    m.ok("config", "set", "update.frequency", "77", inside(m));
    assertMatch(m.exec(shell, ["-ic", "true"], { env: { ...AUTO, DOTFILER_DEBUG: "1" } }).err, /every 77 s/);
  });

  test(`${shell}: the config and the news are found when their folders are exported below the line`, [
    shell,
    "tmux",
  ], async (m) => {
    const origin = follower(m);
    delete m.env.XDG_CACHE_HOME;
    put(m.root, { "data/fish/generated_completions/.keep": "" });
    m.ok("hook", "install", shell);
    const below = ["CACHE", "CONFIG"].map((name) => exporting(shell, `XDG_${name}_HOME`, "$HOME/xdg"));
    m.edit(rc, m.read(rc) + below.join(""));
    m.ok("config", "set", "update.mode", "background", { env: { XDG_CONFIG_HOME: m.at("xdg") } });
    m.put({ "xdg/dotfiler/config.toml": '[update]\nmode = "reminder"\n' });
    // bash 3.2 compares whole seconds.
    Deno.utimeSync(`${m.root}/data/dotfiler/check_update.${shell}`, 1, 1);
    origin.send({ ".new": "" });
    using terminal = new Terminal(m, [shell, "-i"]);
    await until(() => m.has(".cache/dotfiles/news") || terminal.screen().includes("dotfiler:"));
    terminal.enter();
    await terminal.sees("run: dotfiler update");
  });

  test(
    `${shell}: an XDG_CACHE_HOME that is not exported does not make a check due at each start`,
    [shell],
    (m) => {
      follower(m);
      delete m.env.XDG_CACHE_HOME;
      m.put({ [rc]: shell === "fish" ? "set -g XDG_CACHE_HOME ~/xdg\n" : "XDG_CACHE_HOME=~/xdg\n" });
      m.ok("hook", "install", shell);
      m.exec(shell, ["-ic", "true"], { env: AUTO });
      assertMatch(
        m.exec(shell, ["-ic", "true"], { env: { ...AUTO, DOTFILER_DEBUG: "1" } }).err,
        /no check is due/,
      );
    },
  );

  test(`${shell}: the hook still updates after the home is renamed`, [shell], (m) => {
    const origin = follower(withoutXdg(m));
    m.ok("hook", "install", shell);
    m.sh(`mv home "it's new"`, { cwd: m.root });
    m.home = m.env.HOME = `${m.root}/it's new`;
    m.repo = m.at(".dotfiles");
    origin.send({ ".new": "" });
    m.exec(shell, ["-ic", "true"], { env: AUTO });
    m.assertLinked(".new");
  });

  test(`${shell}: loaded twice, the hook starts one check`, [shell], (m) => {
    m.withRepo().ok("hook", "install", shell);
    put(m.root, { counter: file(`#!/bin/sh\necho "$*" >> ${m.root}/calls\n`, 0o755) });
    const hook = `${m.root}/data/dotfiler/check_update.${shell}`;
    const text = Deno.readTextFileSync(hook).replace(/(exe[= ])\S*\/dotfiler'/, `$1${m.root}/counter`);
    Deno.writeTextFileSync(hook, text);
    m.edit(rc, m.read(rc).repeat(2)).exec(shell, ["-ic", "true"], { env: AUTO });
    assertEquals(Deno.readTextFileSync(`${m.root}/calls`), "hook check\n");
  });
}

test("with XDG_DATA_HOME moved, install keeps its promises", (m) => {
  m.withRepo({ ".zshrc": `export XDG_DATA_HOME=${m.root}/data\n` }).ok("setup", "-u");
  const before = m.snapshot();
  m.ok("hook", "install", "zsh", "-D");
  assertEquals(m.snapshot(), before);
  m.ok("hook", "install", "zsh");
  assert(m.has(".local/share/dotfiler/check_update.zsh"));
  m.ok("hook", "install", "zsh");
  m.ok("undo");
  assertEquals(m.snapshot(), before);
});

test("in a renamed home, install and remove do not write through the old links", (m) => {
  m.withRepo({ ".zshrc": "#\n" }).ok("setup", "-u");
  m.ok("hook", "install", "zsh");
  m.sh("mv home new", { cwd: m.root });
  m.home = m.env.HOME = `${m.root}/new`;
  m.repo = m.at(".dotfiles");
  m.refuses(["hook", "remove"], /whose folder is not there/);
  followHint(m, m.refuses(["hook", "install", "zsh"], /whose folder is not there/));
  assertPromises(m, ["hook", "remove"]);
});

test("a second machine whose own profile skips .bashrc is told so", ["bash"], (m) => {
  twoMachines(m, { ".bashrc": "#\n" });
  m.ok("hook", "install", "bash");
  m.ok("sync");
  const other = joins(m, "c").put({ ".bash_login": "#\n" });
  const result = other.ok("doctor");
  assertMatch(result.err, /a login bash does not load the login hook: its line is not in \S+\.bash_login/);
  followHint(other, result);
  assertLoaded(other, "bash");
});
