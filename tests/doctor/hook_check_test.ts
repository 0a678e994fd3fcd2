// doctor asks the real shell whether it loads the login hook.
import { assert, assertEquals, assertMatch } from "@std/assert";
import { assertLoaded, exporting, formerLine, hookFindings, RC_FILES, withoutXdg } from "../support/login.ts";
import { BIN, exists, put, snapshot, test } from "../support/machine.ts";
import { follower, followHint, isRunning } from "../support/pair.ts";
import { becomeUser } from "../support/user.ts";

const prepend = (m, rc, text) => m.edit(rc, text + m.read(rc));

for (
  const [name, shell, message, spoil] of [
    [
      "a line that ZDOTDIR has left behind",
      "zsh",
      /a new zsh does not load .*\/z\/\.zshrc/,
      (m) => m.put({ ".zshenv": "ZDOTDIR=~/z" }),
    ],
    [
      "a new profile that hides the old",
      "bash",
      /a login bash does not load .*\.bash_profile/,
      (m) => m.put({ ".bash_profile": "" }),
    ],
    [
      "the line of version 1.0 below a moved XDG_DATA_HOME",
      "zsh",
      /does not find the login hook/,
      (m) =>
        withoutXdg(m).edit(".zshrc", `export XDG_DATA_HOME=~/xdg\n${formerLine("zsh")}\n`).ok("setup", "-u"),
    ],
    [
      "an XDG_DATA_HOME that a sourced file changes",
      "zsh",
      /does not find the login hook/,
      (m) => prepend(m, ".zshrc", ". ~/more\n").put({ more: "export XDG_DATA_HOME=~/xdg" }),
    ],
  ]
) {
  test(`doctor finds ${name}, and its hint mends that`, [shell], (m) => {
    m.withRepo().ok("hook", "install", shell);
    spoil(m);
    const result = m.ok("doctor");
    assertMatch(result.err, message);
    followHint(m, result);
    assertLoaded(m, shell);
  });
}

for (const [shell, rc] of Object.entries(RC_FILES)) {
  test(`${shell}: doctor sets off no check, no refresh and no logout file`, [shell], (m) => {
    follower(m).send({ ".new": "" });
    m.ok("hook", "install", shell);
    prepend(m, rc, exporting(shell, "DOTFILER_UPDATE_MODE", "auto"));
    m.put({ ".config/dotfiler/config.toml": "[update]\nfrequency = 0\n" });
    m.put({ ".zlogout": "touch ~/out", ".bash_logout": "touch ~/out" });
    // fish makes these whenever it starts.
    const look = () => snapshot(m.root, (path) => /\/fish(_variables)?$/.test(path));
    const before = look();
    assertEquals([hookFindings(m), look()], [[], before]);
  });

  test(`${shell}: doctor says when the rc file stops above the line`, [shell], (m) => {
    m.withRepo().ok("hook", "install", shell);
    assertMatch(
      hookFindings(prepend(m, rc, "return\n"))[0].remedy,
      /move the hook's line above .* returns early/,
    );
    assertMatch(hookFindings(prepend(m, rc, "exec true\n"))[0].remedy, /such as exec/);
  });
}

test("a shell that hangs is ended, with what it started", ["bash"], (m) => {
  m.withRepo().ok("hook", "install", "bash");
  prepend(m, ".bashrc", "read -r answer; read -r answer </dev/tty; sleep 600 & echo $$ $! >~/pids; wait\n");
  assertMatch(hookFindings(m)[0].message, /did not reach the login hook within 5 s/);
  assertEquals(m.read("pids").trim().split(" ").map((pid) => isRunning(m, pid)), [false, false]);
});

test("an rc file that runs doctor, and closes its output, is asked only once", ["bash"], (m) => {
  m.withRepo().ok("hook", "install", "bash");
  prepend(m, ".bashrc", `exec >/dev/null 2>&1; echo >> ~/starts; '${BIN}' doctor\n`);
  assertEquals([hookFindings(m), m.read("starts")], [[], "\n"]);
});

test("no shell is started for a hook file of version 1.0, which could not answer", ["bash"], (m) => {
  m.withRepo().put({ ".profile": ". ~/.bashrc" }).ok("hook", "install", "bash");
  put(m.root, { "data/dotfiler/check_update.bash": "touch ~/ran" });
  assertEquals([hookFindings(m), m.has("ran")], [[], false]);
});

test("root does not run a user's startup files", ["root", "setpriv", "zsh"], (m) => {
  m.withRepo().put({ ".zshenv": `touch ${m.root}/ran` });
  const root = becomeUser(m);
  root.ok("hook", "install", "zsh");
  assertEquals(hookFindings(root), []);
  assert(!exists(`${m.root}/ran`));
});
