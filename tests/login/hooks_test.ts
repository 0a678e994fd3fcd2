// The hooks in real shells, in a real terminal.
import { assert, assertEquals, assertMatch } from "@std/assert";
import { exists, file, put, test } from "../support/machine.ts";
import { follower, sshRemote } from "../support/pair.ts";
import { Terminal, until } from "../support/terminal.ts";

const SHELLS = {
  zsh: {
    rc: ".zshrc",
    start: "unsetopt global_rcs; PROMPT='ready> '\n",
    names: "print -l ${(k)functions} ${(k)parameters}; setopt; zmodload",
  },
  bash: { rc: ".bashrc", start: "PS1='ready> '\n", names: "compgen -A function -v; set +o; shopt" },
  fish: {
    rc: ".config/fish/config.fish",
    start: "set fish_greeting; function fish_prompt; echo -n 'ready> '; end\n",
    names: "functions -a; set --names",
  },
};

const stampOf = (m) => `${m.root}/cache/dotfiles/dotfiles_update`;
const checkIsOver = (m) =>
  until(() => exists(stampOf(m)) && /FINISHED_EPOCH=[1-9]/.test(Deno.readTextFileSync(stampOf(m))));

/** A machine with the hook installed, and a new commit waiting for it. */
function waiting(m, shell, before = "") {
  const origin = follower(m);
  // Without this folder, fish starts a program that reads every man page.
  put(m.root, { "data/fish/generated_completions/.keep": "" });
  m.put({ [SHELLS[shell].rc]: SHELLS[shell].start + before }).ok("hook", "install", shell);
  origin.send({ ".new": "new" }, "Add $(touch pwned) %F{red} \x1b[31m");
  return origin;
}

const open = (m, shell, env = {}) => new Terminal(m, [shell, "-i"], { env });

/** Opens a shell, lets the check finish, and then has it show a prompt, unless it has spoken already. */
async function afterCheck(m, shell, env) {
  const terminal = open(m, shell, env);
  await checkIsOver(m);
  await terminal.sees(/ready>|dotfiler:/);
  if (!terminal.screen().includes("dotfiler:")) terminal.enter();
  return terminal;
}

/** Leaves the news of a finished check for the next login. */
const leaveNews = (m) => m.ok("hook", "check");

for (const shell of Object.keys(SHELLS)) {
  const shellTest = (name, body) => test(`${shell}: ${name}`, [shell, "tmux"], body);

  shellTest("prompt mode asks, with the subjects as text, and Enter updates", async (m) => {
    waiting(m, shell);
    using terminal = await afterCheck(m, shell);
    assert((await terminal.sees("Update now? [Y/n]")).includes("Add $(touch pwned) %F{red} \\x1b[31m"));
    terminal.enter();
    await terminal.sees(/Done:[^]*ready>/);
    m.assertLinked(".new");
    assert(!m.has("pwned"));
  });

  shellTest("no means no, and the hook leaves nothing behind", async (m) => {
    waiting(m, shell);
    leaveNews(m);
    using terminal = open(m, shell);
    await terminal.sees("[Y/n]");
    terminal.enter("n");
    await terminal.sees("ready>");
    terminal.enter(
      `${shell === "fish" ? "begin;" : "{"} ${SHELLS[shell].names}; ${
        shell === "fish" ? "end" : "}"
      } > names; echo listed$USER`,
    );
    await terminal.sees(/^listed/m);
    assertEquals([m.has(".new"), m.read("names").match(/.*(dotfiler|PROMPT_COMMAND).*/g)], [false, null]);
  });

  shellTest("reminder mode says one line and changes nothing", async (m) => {
    waiting(m, shell);
    using terminal = await afterCheck(m, shell, { DOTFILER_UPDATE_MODE: "reminder" });
    await terminal.sees(/updates are available \(1 new commit\); run: dotfiler update\s+ready>/);
    assert(!m.has(".new"));
    m.ok("update");
    m.assertLinked(".new");
  });

  shellTest("background mode updates, and reports once", async (m) => {
    waiting(m, shell);
    using terminal = await afterCheck(m, shell, { DOTFILER_UPDATE_MODE: "background" });
    await terminal.sees("by 1 commit");
    m.assertLinked(".new");
    terminal.enter("echo again$USER");
    assertEquals((await terminal.sees(/^again[^]*ready>/m)).match(/dotfiler: updated/g).length, 1);
  });

  shellTest(
    "auto mode, set in the config, has updated by the first prompt; an undone commit is not taken again",
    async (m) => {
      waiting(m, shell);
      m.put({ ".config/dotfiler/config.toml": '[update]\nmode = "auto"\nfrequency = 0\n' });
      using terminal = open(m, shell);
      await terminal.sees(/dotfiler: updated[^]*ready>/);
      m.assertLinked(".new");
      m.ok("undo");
      using second = open(m, shell);
      assert(!(await second.sees("ready>")).includes("dotfiler") && !m.has(".new"));
    },
  );

  shellTest("it does nothing when disabled, not interactive, or without git or a repo of its own", (m) => {
    waiting(m, shell);
    const login = (env, flags = "-ic") =>
      m.exec(m.sh(`command -v ${shell}`).trim(), [
        flags,
        `source ${m.root}/data/dotfiler/check_update.${shell}`,
      ], { env });
    const quiet = ({ code, out, err }) =>
      assertEquals([code, out, err.replace(/.*(job control|process group).*\n/g, "")], [0, "", ""]);
    const auto = { DOTFILER_UPDATE_MODE: "auto" };
    quiet(login({ DOTFILER_UPDATE_MODE: "disabled" }));
    quiet(login(auto, "-c"));
    quiet(login({ ...auto, DOTFILER_REPO: `${m.root}/absent` }));
    assertMatch(login({ ...auto, PATH: "/nowhere", DOTFILER_DEBUG: "1" }).err, /git or dotfiler is missing/);
    if (Deno.uid() === 0) {
      Deno.chownSync(m.repo, 12345, null);
      quiet(login(auto));
    }
    assert(!exists(stampOf(m)));
  });

  shellTest("typed-ahead input gets a reminder, and no character is eaten", async (m) => {
    waiting(m, shell, "cat ../gate\n");
    leaveNews(m);
    m.sh("mkfifo ../gate");
    using terminal = open(m, shell);
    terminal.type("touch typ");
    await terminal.sees("touch typ");
    m.sh(": > ../gate");
    await terminal.sees(/run: dotfiler update[^]*ready>/);
    terminal.enter("ed");
    await until(() => m.has("typed"));
  });

  shellTest("a command typed at the question is run, not taken for an answer", async (m) => {
    waiting(m, shell);
    leaveNews(m);
    using terminal = open(m, shell);
    await terminal.sees("[Y/n]");
    terminal.enter("yes | head -1 > typed");
    await until(() => m.has("typed"));
    await terminal.sees("ready>");
    assert(!m.has(".new"));
  });

  shellTest("a stamp is data: junk makes a check due, and is never run", (m) => {
    waiting(m, shell);
    for (
      const text of [
        "",
        "LAST_EPOCH=99999999999\n",
        "LAST_EPOCH=a[$(touch pwned)]\n",
        "LAST_EPOCH=(touch pwned)",
        "touch pwned\n",
        "LAST_EPOCH=089\n",
      ]
    ) {
      put(m.root, { "cache/dotfiles/dotfiles_update": text });
      const { err } = m.exec(shell, ["-ic", "true"], { env: { DOTFILER_UPDATE_MODE: "auto" } });
      assertEquals(err.replace(/.*(job control|process group).*\n/g, ""), "");
      assertMatch(Deno.readTextFileSync(stampOf(m)), /FINISHED_EPOCH=[1-9]/);
    }
    assert(!m.has("pwned"));
  });

  test(
    `${shell}: when no check is due it starts no process and leaves no name or option`,
    [shell, "strace"],
    (m) => {
      waiting(m, shell);
      m.ok("check-updates");
      const observe = () => {
        const { out } = m.exec("strace", [
          "-f",
          "-o",
          "../trace",
          "-e",
          "trace=process",
          shell,
          "-ic",
          `echo $${shell === "fish" ? "status" : "?"}; ${SHELLS[shell].names}`,
        ]);
        const trace = Deno.readTextFileSync(`${m.root}/trace`).split("\n");
        return [
          out.split("\n").sort(),
          trace.filter((line) => /(execve|fork|clone3?)\(/.test(line) && !line.includes("CLONE_THREAD"))
            .length,
        ];
      };
      observe();
      const hooked = observe();
      m.ok("hook", "remove");
      const [names, processCalls] = observe();
      // A bash with no clock forks once, to run date.
      const lacksClock = shell === "bash" && m.exec("bash", ["-c", "printf '%(%s)T' -1"]).code !== 0;
      assertEquals(hooked, [names, processCalls + (lacksClock ? 2 : 0)]);
    },
  );

  shellTest("a remote that hangs or wants a passphrase does not hold up the prompt", async (m) => {
    waiting(m, shell);
    sshRemote(m, `echo passphrase: > /dev/tty; touch ${m.root}/asked; exec sleep 600`);
    using terminal = open(m, shell, { DOTFILER_UPDATE_TIMEOUT: "3" });
    await terminal.sees("ready>");
    await checkIsOver(m);
    assert(exists(`${m.root}/asked`) && !terminal.screen().includes("passphrase"));
  });
}

for (const shell of ["zsh", "bash"]) {
  test(
    `${shell}: under set -eu, with the rc's output redirected, it speaks at a prompt`,
    [shell, "tmux"],
    async (m) => {
      waiting(m, shell, "set -eu; exec 7>&1 8>&2 >captured 2>&1\n");
      m.sh(`echo 'exec >&7 2>&8' >> ${SHELLS[shell].rc}`);
      using terminal = await afterCheck(m, shell);
      await terminal.sees("[Y/n]");
      terminal.enter("y");
      await terminal.sees(/Done:[^]*ready>/);
      assertEquals([m.read("captured"), m.read(".new")], ["", "new"]);
    },
  );
}

test(
  "bash: the user's own prompt command is as it was once the check is over",
  ["bash", "tmux"],
  async (m) => {
    waiting(m, "bash", "PROMPT_COMMAND=': a/b'\n");
    using terminal = open(m, "bash", { DOTFILER_UPDATE_MODE: "auto" });
    await terminal.sees("ready>");
    terminal.enter('echo "<$PROMPT_COMMAND>"');
    await terminal.sees("<: a/b>");
  },
);

test("twelve shells at once make one check and ask one question", ["zsh", "tmux"], async (m) => {
  const origin = waiting(m, "zsh");
  sshRemote(m, `echo >> ${m.root}/fetches; exec git-upload-pack ${origin.remote}`);
  using stack = new DisposableStack();
  const terminals = Array.from({ length: 12 }, () => stack.use(open(m, "zsh")));
  await checkIsOver(m);
  for (const terminal of terminals) {
    if (!(await terminal.sees(/ready>|Y\/n/)).includes("Y/n")) terminal.enter("echo again$USER");
    await terminal.sees(/^again[^]*(ready>|Y\/n)|Y\/n/m);
  }
  assertEquals(terminals.filter((terminal) => terminal.screen().includes("updates are available")).length, 1);
  assertEquals(Deno.readTextFileSync(`${m.root}/fetches`), "\n");
});

test(
  "a terminal closed at the question holds nothing, and the next check asks again",
  ["bash", "tmux"],
  async (m) => {
    waiting(m, "bash");
    leaveNews(m);
    {
      using terminal = open(m, "bash");
      await terminal.sees("[Y/n]");
      assertEquals(m.json("check-updates", "-f").state, "behind");
    }
    Deno.removeSync(stampOf(m));
    using terminal = await afterCheck(m, "bash");
    await terminal.sees("[Y/n]");
  },
);

test("offline, there is one attempt an interval, and not a word", ["bash"], (m) => {
  waiting(m, "bash");
  sshRemote(m, `echo >> ${m.root}/attempts; exit 255`);
  for (let i = 0; i < 3; i++) {
    assertEquals(m.exec("bash", ["-ic", "true"], { env: { DOTFILER_UPDATE_MODE: "auto" } }).out, "");
  }
  assertEquals([Deno.readTextFileSync(`${m.root}/attempts`), m.ok("hook", "report").out], ["\n", ""]);
});

test("a background update that is refused is reported, with the way out", (m) => {
  waiting(m, "bash");
  m.commit().ok("hook", "check", { env: { DOTFILER_UPDATE_MODE: "background" } });
  assertMatch(m.ok("hook", "report").out, /the update failed: .*diverged.*\nhint: dotfiler sync/);
});

test("zsh: the zsh tool's styles and variables are read", ["zsh"], (m) => {
  waiting(m, "zsh");
  put(m.root, {
    "scripts/dotfiler": file(
      `#!/bin/sh\nenv | grep ^DOTFILER_.*=. | grep -v 'ZSTYLES\\|SELF' | sort -u > ${m.root}/seen\n`,
      0o755,
    ),
  });
  const login = (rc) => {
    m.put({ ".zshrc": `${rc}\nsource ${m.root}/data/dotfiler/check_update.zsh` });
    return m.exec("zsh", ["-ic", "true"], { env: { DOTFILER_VERBOSE: "1" } }).err;
  };
  m.ok("check-updates");
  assertMatch(login("DISABLE_AUTO_UPDATE=true"), /mode disabled/);
  assertMatch(login("DISABLE_UPDATE_PROMPT=true"), /mode auto/);
  assertMatch(login("DISABLE_UPDATE_PROMPT=true; zstyle :omz:update mode reminder"), /mode reminder/);
  assertMatch(
    login("zstyle :omz:update mode auto; zstyle :dotfiler:update mode background"),
    /mode background/,
  );
  m.sh("mv .dotfiles moved");
  login(
    [
      ":dotfiler:update mode auto",
      ":dotfiler:update frequency 0",
      ":dotfiler:update subtree-remote 'up main'",
      ":dotfiles:directory path ~/moved",
      ":dotfiles:scripts path ../../scripts",
      ":dotfiles:install directory mods",
      ":dotfiles:exclude path rules",
      ":dotfiler:hooks dir /hooks",
    ].map((style) => `zstyle ${style}`).join("\n"),
  );
  assertEquals(Deno.readTextFileSync(`${m.root}/seen`).replaceAll("DOTFILER_", "").trim().split("\n"), [
    "EXCLUDES=rules",
    "HOOKS_DIR=/hooks",
    "INSTALL_DIR=mods",
    `REPO=${m.at("moved")}`,
    "SUBTREE_REMOTE=up main",
    "UPDATE_FREQUENCY=0",
    "UPDATE_MODE=auto",
    "VERBOSE=1",
  ]);
});

test("hook install adds one line, once, through a link; remove gives the bytes back", (m) => {
  const rc = new Uint8Array([0x23, 0xe9, 10, 0x78]);
  m.withRepo({ ".zshrc": file(rc, 0o600) }).ok("setup", "-u");
  const before = m.snapshot();
  m.ok("hook", "install", { env: { SHELL: "/bin/zsh" } });
  assertEquals(m.ok("hook", "install", "zsh").out, "");
  m.assertLinked(".zshrc");
  assertEquals(m.read(".zshrc").match(/^if .*check_update\.zsh.*; fi$/gm).length, 1);
  assert(!m.read(".zshrc").includes(m.root));
  assertEquals(m.ok("hook", "zsh").out, Deno.readTextFileSync(`${m.root}/data/dotfiler/check_update.zsh`));
  m.ok("hook", "remove");
  assertEquals(m.snapshot(), before);
  m.refuses(["hook", "install", "zhs"], /did you mean "zsh"/, 2);
});

test(
  "a second machine gets its hook from init, and odd paths stay text in it",
  ["zsh", "bash", "fish"],
  (first) => {
    const origin = first.withRepo();
    const remote = origin.publish();
    const m = first.other(`it's $(touch pwned) "a" \\ b`);
    m.ok("init", remote);
    for (const shell of Object.keys(SHELLS)) {
      origin.commit({ [shell]: "" }).git("push", "-q");
      const env = { DOTFILER_UPDATE_MODE: "auto", DOTFILER_UPDATE_FREQUENCY: "0" };
      put(m.root, { "data/fish/generated_completions/.keep": "" });
      m.exec(shell, ["-ic", `source "$XDG_DATA_HOME/dotfiler/check_update.${shell}"`], { env });
      m.assertLinked(shell);
    }
    assert(!m.has("pwned"));
  },
);
