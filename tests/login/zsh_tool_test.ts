// The zsh tool's rc lines and styles, with this project where that tool was.
import { assertEquals, assertMatch } from "@std/assert";
import { hookFindings } from "../support/login.ts";
import { BIN, folder, link, PROJECT, put, test } from "../support/machine.ts";
import { follower, sshRemote } from "../support/pair.ts";
import { Terminal, until } from "../support/terminal.ts";

const CHECK_LINE = "[[ -f ~/.dotfiler/check_update.zsh ]] && \\\n  source ~/.dotfiler/check_update.zsh";

/** A machine whose rc file has these lines and then the zsh tool's. No hook file has been written yet. */
function switched(m, lines = "") {
  const origin = follower(m);
  m.sh("rm -r ../data/dotfiler");
  m.put({
    ".dotfiler": link(PROJECT),
    ".zshenv": "unsetopt global_rcs\n",
    ".zshrc": `PROMPT='ready> '\n${lines}\n${CHECK_LINE}\n`,
  });
  put(m.root, { "bin/dotfiler": link(BIN) });
  m.env.PATH = `${m.root}/bin:${m.env.PATH}`;
  return origin;
}

const login = (m, command = "true", env = {}) => m.exec("zsh", ["-ic", command], { env });

test("the rc line updates at the first login, and doctor finds nothing wrong with it", ["zsh"], (m) => {
  switched(m, "zstyle ':dotfiler:update' mode 'auto'").send({ ".new": "" });
  const { code, out, err } = login(m);
  assertEquals([code, out, err, hookFindings(m)], [0, "", "", []]);
  m.assertLinked(".new");
  assertMatch(m.ok("hook", "remove").err, /\.zshrc:4 is the zsh tool's line/);
});

test("with the check switched off, or no interactive shell, the rc line writes nothing", ["zsh"], (m) => {
  switched(m, "zstyle ':dotfiler:update' mode disabled");
  assertEquals(login(m).err + m.exec("zsh", ["-c", CHECK_LINE]).err, "");
  assertEquals(m.sh("ls ../data"), "");
});

test("check_update.zsh can be run, as check-updates", ["zsh"], (m) => {
  switched(m).send({ ".new": "" });
  assertMatch(m.exec("zsh", [m.at(".dotfiler/check_update.zsh"), "--force"]).out, /^behind /);
});

for (const when of ["before", "after"]) {
  test(`the completions line works ${when} compinit`, ["zsh", "tmux"], async (m) => {
    const lines = ["source ~/.dotfiler/completions.zsh", "autoload -U compinit; compinit -u -D"];
    switched(m, `DISABLE_AUTO_UPDATE=true\n${(when === "before" ? lines : lines.reverse()).join("\n")}`);
    using terminal = new Terminal(m, ["zsh", "-i"]);
    assertEquals((await terminal.sees("ready>")).trim(), "ready>");
    terminal.type("dotfiler check-u\t--f\t");
    await terminal.sees("dotfiler check-updates --force");
  });
}

test("styles reach typed commands, and a new shell's styles beat those that it inherits", ["zsh"], (m) => {
  switched(
    m,
    `zstyle ':dotfiles:directory' path \${REPO:-~/moved}
     zstyle ':dotfiles:exclude' path rules
     zstyle ':dotfiles:install' directory modules
     zstyle ':dotfiler:hooks' dir "$HOME/my hooks"
     zstyle ':dotfiler:update' mode reminder`,
  );
  m.commit({ ".b": "", rules: ".b\nrules\nmodules/", "modules/01-mine.sh": "" }).sh("mv .dotfiles moved");
  m.put({ "my hooks/a.zsh": '_update_register_hook a "" "" "" "" "" "" "" "" true' });
  const { out, err } = login(
    m,
    "dotfiler setup -uq; dotfiler install --list; dotfiler setup --list-components",
  );
  assertMatch(out + err, /^01-mine\.sh\s+main\na\n$/);
  assertEquals([m.linkOf(".a"), m.has(".b")], [m.at("moved/.a"), false]);
  assertMatch(login(m, "REPO=/elsewhere zsh -ic 'dotfiler status'").err, /no dotfiles repo at \/elsewhere/);
});

test("styles in .zshenv reach a command that no zsh has started", ["zsh"], (m) => {
  m.withRepo({ ".a": "" }).sh("mv .dotfiles moved");
  m.put({ ".zshenv": "echo hello\nzstyle ':dotfiles:directory' path $HOME/moved\n" }).ok("setup", "-u");
  assertEquals(m.linkOf(".a"), m.at("moved/.a"));
});

/** Opens a shell whose check cannot end until the returned function is called. */
async function withSlowCheck(m) {
  const origin = switched(m);
  origin.send({ ".new": "" });
  sshRemote(m, `until [ -e ~/go ]; do sleep 0.1; done; exec git-upload-pack ${origin.remote}`);
  const terminal = new Terminal(m, ["zsh", "-i"]);
  await terminal.sees("ready>");
  return [terminal, () => m.put({ go: "" })];
}

test("the question comes as soon as the answer is known, with no key pressed", ["zsh", "tmux"], async (m) => {
  const [opened, letCheckEnd] = await withSlowCheck(m);
  using terminal = opened;
  letCheckEnd();
  await terminal.sees("Update now? [Y/n]");
  terminal.type("yes");
  assertEquals((await terminal.sees("[Y/n] yes")).match(/ready>/g).length, 1);
  terminal.enter();
  await terminal.sees(/Done:[^]*ready>/);
  m.assertLinked(".new");
  terminal.enter("touch typed");
  await until(() => m.has("typed"));
});

test("a line that has been begun is left alone, and the question follows it", ["zsh", "tmux"], async (m) => {
  const [opened, letCheckEnd] = await withSlowCheck(m);
  using terminal = opened;
  // This timer is set after the hook's own has seen the news.
  terminal.enter(
    "tick() { if [[ -e ../cache/dotfiles/news ]]; then sched +2 touch ticked; else sched +1 tick; fi }; tick",
  );
  terminal.type("touch typ");
  await terminal.sees("ready> touch typ");
  letCheckEnd();
  await until(() => m.has("ticked"));
  assertEquals(terminal.screen().includes("dotfiler:"), false);
  terminal.enter("ed");
  await terminal.sees("Update now? [Y/n]");
  assertEquals(m.has("typed"), true);
});

test("a lock that the zsh tool has left is named at login", (m) => {
  follower(m);
  put(m.root, { "cache/dotfiles/update.lock": folder() });
  m.ok("hook", "check");
  assertMatch(m.ok("hook", "report").out, /the zsh tool holds .*update\.lock; remove it/);
});

test("verbose shows progress, and debug adds lines that are marked", (m) => {
  follower(m);
  const traced = (...args) => m.ok("check-updates", "--force", ...args).err;
  assertEquals(traced(), "");
  for (const verbose of [traced("--verbose"), traced({ env: { DOTFILER_VERBOSE: "1" } })]) {
    assertEquals([/fetching main/.test(verbose), verbose.includes("[debug]")], [true, false]);
  }
  for (const debug of [traced("-d"), traced({ env: { DOTFILER_DEBUG: "1" } })]) {
    assertMatch(debug, /^\[debug\] .*holding the lock[^]*fetching main/m);
  }
});
