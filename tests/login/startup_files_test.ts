// The line goes where the real shell reads it.
import { assert, assertEquals, assertMatch } from "@std/assert";
import { assertLoaded, formerLine, hookFindings, loads, RC_FILES } from "../support/login.ts";
import { link, test } from "../support/machine.ts";
import { assertPromises } from "../support/promises.ts";

/** Installs the hook, and checks that it changes just `edited`, that it runs, and that it can be taken out again. */
function assertInstalls(m, shell, edited) {
  const before = m.snapshot();
  const { lines } = m.ok("hook", "install", shell);
  assertEquals(
    lines.map((line) => /^write +~?\S*?\/((?:z\/|\.)[^/\s]+) /.exec(line)?.[1]),
    edited,
    lines.join("\n"),
  );
  assertLoaded(m, shell);
  m.ok("hook", "remove");
  assertEquals(m.snapshot(), before);
}

for (
  const [name, files, edited = ["z/.zshrc"]] of [
    ["without export", { ".zshenv": "ZDOTDIR=~/z" }],
    ["from a variable", { ".zshenv": 'top=$HOME; echo noise; : "${ZDOTDIR:=$top/z}"; false' }],
    ["for interactive shells", { ".zshenv": "if [[ -o interactive ]]; then ZDOTDIR=~/z; fi" }],
    ["in a sourced file", { ".zshenv": ". ~/more; return", more: "ZDOTDIR=~/z" }],
    ["under a false condition", { ".zshenv": "[[ -d /nowhere ]] && ZDOTDIR=~/z" }, [".zshrc"]],
    ["for login shells", { ".zprofile": "ZDOTDIR=~/z" }, [".zshrc", "z/.zshrc"]],
  ]
) {
  test(`zsh: a ZDOTDIR that is set ${name}`, ["zsh"], (m) => {
    assertInstalls(m.withRepo().put({ ".zshrc": "#\n", "z/.zshrc": "#\n", ...files }), "zsh", edited);
  });
}

test("zsh: the repo's .zshenv leads to a template, in a home behind a link", ["zsh"], (m) => {
  m.sh("ln -s home ../alias");
  m.env.HOME = `${m.root}/alias`;
  m.withRepo({
    "dotfiler.toml": 'templates = "*.tmpl"',
    ".zshenv": "ZDOTDIR=~/z",
    "z/.zshrc.tmpl": "# {{ 1 }}\n",
  });
  m.ok("setup", "-u");
  assertPromises(m, ["hook", "install", "zsh"]);
  m.ok("hook", "install", "zsh");
  assertLoaded(m, "zsh");
  assertEquals([m.states()["z/.zshrc"], m.has(".zshrc")], ["ok", false]);
  assertPromises(m, ["hook", "remove"]);
});

test("zsh: a .zshrc that exports ZDOTDIR is still what a new terminal reads", ["zsh"], (m) => {
  m.withRepo().put({ ".zshrc": "export ZDOTDIR=~/z\n", "z/.zshrc": "" });
  const env = { ZDOTDIR: m.at("z") };
  m.ok("hook", "install", "zsh", { env });
  assertEquals([loads(m, "zsh"), loads(m, "zsh", "-ic", env), hookFindings(m, env)], [1, 1, []]);
});

test("zsh: when it gives no answer, install says what to do", ["zsh"], (m) => {
  m.withRepo().put({ ".zshenv": "ZDOTDIR=~/z; [[ -t 0 ]] || exit" });
  assertMatch(m.ok("hook", "install", "zsh").err, /could not be asked.*\nhint: .*ZDOTDIR=\$ZDOTDIR dotfiler/);
});

const READS_RC = "if [ -f ~/.bashrc ]; then . ~/.bashrc; fi\n";

for (
  const [name, files, profile] of [
    ["no profile", {}, ".profile"],
    [
      "a .bash_profile that hides .profile",
      { ".bash_profile": "# . ~/.bashrc", ".profile": READS_RC },
      ".bash_profile",
    ],
    ["a .bash_login", { ".bash_login": "", ".profile": "" }, ".bash_login"],
    ["a .profile behind a dead link", { ".bash_profile": link("gone"), ".profile": "#\n" }, ".profile"],
    ["a false condition", { ".bash_profile": "[ -d /nowhere ] && . ~/.bashrc\n" }, ".bash_profile"],
    ["a profile that reads .bashrc", { ".bash_profile": READS_RC }],
    ["a profile that reads it by a detour", {
      ".bash_profile": "source ~/more",
      more: 'rc=bashrc; . "$HOME/.$rc"',
    }],
    ["a profile that is a link to it", { ".bash_profile": link(".bashrc") }],
  ]
) {
  test(`bash: a login with ${name}`, ["bash"], (m) => {
    assertInstalls(m.withRepo().put({ ".bashrc": "#\n", ...files }), "bash", [
      ".bashrc",
      ...profile ? [profile] : [],
    ]);
  });
}

test("bash: a profile that waits for a .bashrc is left alone", ["bash"], (m) => {
  m.withRepo().put({ ".profile": READS_RC }).ok("hook", "install", "bash");
  assertEquals([m.read(".profile"), loads(m, "bash", "-lic")], [READS_RC, 1]);
});

test("bash: a dry run runs no rc or logout file, and sh skips the profile's line", ["bash", "dash"], (m) => {
  m.withRepo().put({ ".bashrc": "touch ~/ran\n", ".bash_logout": "touch ~/ran", ".profile": READS_RC });
  assertPromises(m, ["hook", "install", "bash"]);
  m.put({ ".profile": "#\n" });
  assertPromises(m, ["hook", "install", "bash"]);
  m.ok("hook", "install", "bash");
  assertPromises(m, ["hook", "remove"]);
  const { code, err } = m.exec("dash", ["-euc", ". ./.profile"]);
  assertEquals([code, err], [0, ""]);
});

test("fish: a moved XDG_CONFIG_HOME, from outside or from config.fish itself", ["fish"], (m) => {
  const env = { XDG_CONFIG_HOME: m.at("xdg") };
  m.withRepo().put({ [RC_FILES.fish]: "#\n" }).ok("hook", "install", "fish", { env });
  assertEquals([loads(m, "fish", "-ic", env), loads(m, "fish"), hookFindings(m, env)], [1, 0, []]);
  m.put({ ".config/fish/conf.d/xdg.fish": "set -gx XDG_CONFIG_HOME ~/xdg\n" });
  assertEquals(hookFindings(m, env).length, 1);
  m.ok("hook", "install", "fish", { env });
  assertEquals([loads(m, "fish"), hookFindings(m, env)], [1, []]);
  m.ok("hook", "remove", { env });
  assertEquals([m.read(RC_FILES.fish), m.read("xdg/fish/config.fish")], ["#\n", ""]);
});

for (const [shell, rc] of Object.entries(RC_FILES)) {
  test(
    `${shell}: the line of version 1.0 works, is renewed only if the dotfiles move the data, and is removed`,
    [shell],
    (m) => {
      const text = `# above\n  ${formerLine(shell)}\n# below\n`;
      m.withRepo({ [rc]: text, ".profile": READS_RC }).ok("setup", "-u");
      assertLoaded(m, shell);
      m.ok("hook", "install", shell);
      assertEquals(m.read(rc), text);
      m.put({ ".zlogin": "export XDG_DATA_HOME=$XDG_DATA_HOME" }).ok("hook", "install", shell);
      assert(/^# above\n {2}\S.*\n# below\n$/.test(m.read(rc)) && m.read(rc) !== text);
      assertEquals(loads(m, shell), 1);
      m.edit(rc, text).ok("hook", "remove", shell);
      assertEquals(m.read(rc), "# above\n# below\n");
    },
  );
}
