import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { exists, file, test } from "../support/machine.ts";
import { SAVED_AS } from "../support/saved_as.ts";
import { standIns, withModules } from "../support/stand_ins.ts";
import { Terminal } from "../support/terminal.ts";

test("modules run in numeric order, each in its own shell, with the helpers and variables", ["zsh"], (m) => {
  withModules(m, {
    "10-last.bash": 'echo "bash ${BASH_VERSION:+yes}" >> order; add_final_instruction "Log out."',
    "2-first.sh":
      'echo "sh $DOTFILES_OS $FORCE_INSTALL $INSTALL_PROFILE" >> order; check_profile a full && check_profile_not a && success fine',
    "03-zsh.zsh":
      'echo "zsh ${ZSH_VERSION:+yes}" >> order; print_section Title; verbose hidden; warn careful',
    "04-other.pl": file('#!/bin/sh\necho "program $INSTALL_PROFILE" >> order\n', 0o755),
    "05-toml.toml": '[[run]]\ncommand = "echo toml >> order"',
    "06-elsewhere.toml": 'when = { os = "plan9" }\n[[run]]\ncommand = "echo never >> order"',
    "notes.sh": "exit 1",
    "2-first.sh~": "exit 1",
  });
  m.ok("install", "-D");
  assert(!m.has("order"));
  const { out, err } = m.ok("install");
  assertEquals(m.read("order"), "sh Linux 0 full\nzsh yes\nprogram full\ntoml\nbash yes\n");
  assertMatch(
    out,
    /\[1\/6\] first[^]*ok: fine[^]*== Title ==[^]*skipped: needs os plan9[^]*6 modules: 5 done, 1 skipped[^]*- Log out\.\n$/,
  );
  assertEquals([err, out.includes("hidden")], ["warning: careful\n", false]);
  assertStringIncludes(Deno.readTextFileSync(`${m.store}/logs/03-zsh.zsh.log`), "careful");
  assertEquals(m.ok("install", "--list").lines.length, 6);
});

test("a tool that one module installs is on the next one's PATH", (m) => {
  const tool = (folder, name) =>
    `mkdir -p ${folder}; printf '#!/bin/sh\\necho ${name}' > ${folder}/${name}; chmod +x ${folder}/${name}`;
  withModules(m, {
    "1-a.sh": `${tool(".cargo/bin", "one")}; ${tool("odd", "two")}; PATH=$HOME/odd:$PATH`,
    "2-b.sh": "one > seen; two >> seen",
  }).ok("install");
  assertEquals(m.read("seen"), "one\ntwo\n");
});

test("the zsh tool's modules run unchanged, and call each other's functions", ["zsh"], (m) => {
  withModules(m, {
    "helpers.zsh": "note() { print -r -- $* >> ~/log }",
    "01-shell-utils.zsh":
      '#!/bin/zsh\nmodule_name="shell-utils"\nmodule_description="Shell things"\nrun_shell_utils_module() { note utils; from_later }\nonly_this() { note only }',
    "02-later.zsh":
      'module_name="later"\nmodule_main_function="go"\ngo() { note "go $module_name" }\nfrom_later() { note borrowed }',
    "03-plain.zsh": "note plain",
  });
  m.ok("install");
  m.ok("install-module", "shell-utils", "only_this");
  assertEquals(m.read("log"), "utils\nborrowed\ngo later\nplain\nonly\n");
  assertMatch(m.ok("install", "--list").out, /01-shell-utils.zsh +Shell things/);
  assertMatch(m.run("install-module", "02", "nope").err, /defines no function nope/);
});

for (const ending of ["zsh", "sh"]) {
  test(`the zsh tool's .${ending} modules get its functions, and stop at a failure`, ["zsh"], (m) => {
    withModules(m, {
      [`helpers.${ending}`]: `source "\${0:h}/../dotfiler/logging.${ending}"\nsource ~/more`,
      [`01-a.${ending}`]: `#!/bin/zsh
        module_name=a
        run_a_module() {
          os_is_osx || report $kept $(find_dotfiles_directory) $(find_dotfiles_install_directory) > seen
          test -e ready
          touch went-on
        }`,
    }).put({ more: "typeset kept=yes" });
    assertEquals([m.run("install").code, m.has("went-on")], [1, false]);
    assertEquals(m.read("seen"), `yes ${m.repo} ${m.repo}/.nounpack/install\n`);
    assertEquals([m.put({ ready: "" }).ok("install").err, m.has("went-on")], ["", true]);
  });
}

test("guards make a second run do nothing, and --force overrides them", (m) => {
  withModules(m, {
    "1-a.toml":
      '[[run]]\ncommand = "echo >> a"\ncreates = "~/a"\ninstruction = "Read a."\n[[run]]\ncommand = "echo >> b"\nunless = "touch guarded; test -e b"\n' +
      '[[run]]\ncommand = "echo >> c"\nprovides = "sh"\n[[run]]\ncommand = "echo >> d"\nprofiles = "!minimal"',
  });
  assertMatch(m.ok("install", "-D").out, /run echo >> b \(unless: touch/);
  assert(!m.has("guarded"));
  assertStringIncludes(m.ok("install", "--profile", "minimal").out, "- Read a.");
  assert(!m.ok("install", { env: { INSTALL_PROFILE: "minimal" } }).out.includes("Read a."));
  m.ok("install", "--force");
  assertEquals(["a", "b", "c", "d"].map((name) => m.read(name).length), [2, 2, 1, 1]);
});

test("a reminder is printed until its test holds, and is not a step", (m) => {
  withModules(m, { "1-a.toml": '[[reminders]]\ntext = "Make a."\nunless = "test -e a"' });
  assertMatch(m.ok("install").out, /1 done\nLeft for you to do:\n.*- Make a\./);
  assert(!m.put({ a: "" }).ok("install", "--force").out.includes("Make a."));
});

test("git clones once, pulls under --force, and finishes a build that failed", (m) => {
  const tool = m.other("tool").withRepo({ v: "1" });
  withModules(m, {
    "1-a.toml": `[[clones]]\nurl = "${tool.repo}"\npath = "~/src/a"`,
    "2-b.sh":
      `build() { echo "$PWD" >> ~/builds; test -e ~/ready; }\ninstall_using_git b ${tool.repo} "$HOME/b" build`,
  });
  assertEquals(m.run("install").code, 1);
  m.put({ ready: "" }).ok("install");
  tool.commit({ v: "2" });
  m.ok("install");
  assertEquals([m.read("src/a/v"), m.read("builds")], ["1", `${m.at("b")}\n`.repeat(2)]);
  m.ok("install", "--force");
  assertEquals([m.read("src/a/v"), m.read("b/v")], ["2", "2"]);
});

const TWO = (key) => ({
  "1-a.toml":
    `[packages.one]\n${key} = "one"\n[packages.two]\n${key} = "two"\n[packages.old]\n${key} = "old"`,
});

for (
  const [key, programs, install, reinstall] of [
    ["dnf", { dnf: "", rpm: "echo old" }, ["dnf install -y one two"], "dnf reinstall -y old"],
    [
      "pacman",
      { pacman: "echo old" },
      ["pacman -S --noconfirm --needed -- one two"],
      "pacman -S --noconfirm -- old",
    ],
    ["brew", { brew: "echo old" }, ["brew install --formula one two"], "brew reinstall --formula old"],
    [
      "cargo",
      { cargo: "printf 'old v1.0.0:\\n    one\\n'" },
      ["cargo install --locked -- one two"],
      "cargo install --locked --force -- old",
    ],
    [
      "uv",
      { uv: "printf 'old v1\\n- one\\n'" },
      ["uv tool install -- one", "uv tool install -- two"],
      "uv tool install --reinstall -- old",
    ],
    [
      "npm",
      { npm: '[ "$1" = prefix ] || echo /x/lib/node_modules/old' },
      ["npm install --global -- one two"],
      "npm install --global --force -- old",
    ],
  ]
) {
  test(`${key}, through a stand-in: installs what is missing, and reinstalls under --force`, (m) => {
    const calls = standIns(withModules(m, TWO(key)), programs);
    const changes = () =>
      calls().map((call) => call.replace(/^sudo -n /, "")).filter((call) =>
        /install (?!--list)|-S /.test(call)
      );
    m.ok("install", "-D");
    assertEquals(changes(), []);
    m.ok("install");
    assertEquals([...new Set(changes())], install);
    m.ok("install", "--force");
    assertEquals(changes()[0], reinstall);
  });
}

const APT = {
  "dpkg-query": 'sed "s/.*/installed & all/" "$HOME/installed" 2>/dev/null',
  "apt-cache":
    'echo " 500 http://mirror main Packages"; for p in one two; do printf "%s:\\n  Installed: (none)\\n  Candidate: 1\\n" $p; done',
  "apt-get": 'for a; do case $a in one|two) echo $a >> "$HOME/installed";; esac; done',
};

test("apt is asked once, refreshes once and only for an install, and falls back or skips", (m) => {
  withModules(m, {
    "1-a.toml":
      '[packages.one]\n[packages.rusty]\napt = "rusty"\ncargo = "rusty"\n[packages.gone]\napt = "gone"\nuv = "gone"',
    "2-b.sh": "install_package two",
  });
  const calls = standIns(m, {
    ...APT,
    cargo: '[ "$2" = --list ] || echo "rusty v1:" > "$HOME/crates"; cat "$HOME/crates" 2>/dev/null',
  });
  assertStringIncludes(m.ok("install").out, "skip gone (not in apt; needs uv)");
  const first = calls();
  assertEquals(first.filter((call) => call === "apt-get update").length, 1);
  assertEquals(
    first.filter((call) => /^(apt-get|cargo) install -/.test(call) && call.includes(" -- ")).map((call) =>
      call.split(" -- ")[1]
    ),
    ["one", "rusty", "two"],
  );
  m.ok("install");
  assertEquals(calls().filter((call) => /^apt-get|--locked/.test(call)), []);
});

test("--force leaves a tool that no manager installed", (m) => {
  withModules(m, { "1-a.toml": '[packages.one]\ncommand = "sh"' });
  const calls = standIns(m, APT);
  assertStringIncludes(m.ok("install", "--force").out, "1 already there");
  assertEquals(calls().filter((call) => call.startsWith("apt-get")), []);
});

test("a manager that does not know one name still installs the rest", (m) => {
  withModules(m, { "1-a.toml": 'packages = ["good", "gone"]' });
  const calls = standIns(m, {
    pacman: 'case "$*" in *gone*) echo "error: target not found: gone" >&2; exit 1;; esac',
  });
  assertMatch(m.ok("install").out, /skip gone \(not in pacman\)\n.*1 installed, 1 skipped/);
  assertEquals(calls().at(-1), "pacman -S --noconfirm --needed -- good");
});

for (
  const [key, said] of [
    ["dnf", "No match for argument: gone"],
    ["brew", 'Warning: No available formula with the name "gone". Did you mean good?'],
    ["uv", "Because gone was not found in the package registry and you require gone"],
    ["npm", "npm error 404  'gone@*' is not in this registry."],
    ["npm", "npm error 404  The requested resource 'gone@*' could not be found"],
    ["cargo", "error: could not find `gone` in registry `crates-io` with version `*`"],
  ]
) {
  test(`${key} lacks a package when it says: ${said}`, (m) => {
    withModules(m, { "1-a.toml": `[packages.good]\n${key} = "good"\n[packages.gone]\n${key} = "gone"` });
    standIns(m.put({ said }), { rpm: "", [key]: 'case "$*" in *gone*) cat ~/said >&2; exit 1;; esac' });
    assertMatch(m.ok("install").out, /skip gone \(not in \w+\)\n.*1 installed, 1 skipped/);
  });
}

test("pacman with no lists is a failure, not a row of skips", (m) => {
  withModules(m, { "1-a.toml": 'packages = ["one"]' });
  standIns(m, {
    pacman: `echo "warning: database file for 'core' does not exist (use '-Sy' to download)" >&2
      echo "error: target not found: one" >&2; exit 1`,
  });
  assertMatch(m.run("install").err, /lists are missing or out of date[^]*pacman -Syu/);
});

test("dnf upgrades a package before it reinstalls it", (m) => {
  const calls = standIns(withModules(m, { "1-a.toml": 'packages = ["old"]' }), { dnf: "", rpm: "echo old" });
  m.ok("install", "--force");
  assertEquals(calls().filter((call) => call.startsWith("dnf")), [
    "dnf upgrade -y old",
    "dnf reinstall -y old",
  ]);
});

test("a package name is never a flag or shell", (m) => {
  const calls = standIns(m, APT);
  for (const name of ["--purge", "a; touch pwned", "$(touch pwned)", "a b", "*"]) {
    withModules(m, { "1-a.toml": `packages = ['${name}']`, "2-b.sh": `install_package '${name}'` });
    assertEquals(m.run("install", "--keep-going").err.match(/failed: .*is not a package name/g).length, 2);
  }
  withModules(m, { "1-a.toml": '[packages.x]\napt = "bash-"' });
  assertMatch(m.run("install").err, /packages.x.apt: "bash-" is not a package name/);
  assertEquals([calls(), m.has("pwned")], [[], false]);
});

for (
  const [name, fileName, text, message] of [
    ["bad TOML", "2-bad.toml", "packages = [", /2-bad.toml:1: /],
    [
      "an unknown key",
      "2-bad.toml",
      "[packages.x]\nbrw = 'x'",
      /packages.x.brw: unknown key\nhint: did you mean "brew"/,
    ],
    ["a syntax error", "2-bad.sh", "touch started\nif then", /syntax error/],
    [
      "a failing script",
      "2-bad.sh",
      "echo why >&2; exit 3",
      /exited with 3; it last said: why\nhint: its log is .*2-bad.sh.log/,
    ],
    ["a CRLF script", "2-bad.sh", "true\r\n", /has CRLF line ends/],
    ["a CRLF program", "2-bad.py", file("#!/usr/bin/env python3\r\n", 0o755), /has CRLF line ends/],
    ["a program that is not executable", "2-bad.py", "", /is not executable/],
  ]
) {
  test(`${name} stops the run with a clear message, and a rerun carries on`, (m) => {
    withModules(m, { "1-a.sh": "echo a >> ran", [fileName]: text, "3-c.sh": "echo c >> ran" });
    const { code, err } = m.run("install");
    assertMatch(err, message);
    assertMatch(err, /error: the module bad failed[^]*dotfiler install --from bad/);
    assertEquals([code, m.read("ran"), m.has("started")], [1, "a\n", false]);
    assertEquals([m.run("install", "--from", "bad", "--keep-going").code, m.read("ran")], [1, "a\nc\n"]);
  });
}

test("an unknown module gets a suggestion", (m) => {
  m.withRepo().refuses(
    ["install-module", "shell-util"],
    /no module "shell-util"\nhint: did you mean "shell-utils"/,
  );
});

test("with no network, that is what is said", (m) => {
  withModules(m, { "1-a.toml": 'packages = ["one"]' });
  standIns(m, { ...APT, "apt-cache": "", "apt-get": "echo \"W: Temporary failure resolving 'mirror'\"" });
  assertMatch(
    m.run("install").err,
    /apt-get update could not reach the network.*\n.*\nhint: check the connection/,
  );
});

test(
  "a user who is not root gets sudo once it is needed, or is told that there is none",
  ["unshare"],
  (m) => {
    withModules(m, { "1-a.toml": 'packages = ["one"]' });
    const unshare = m.sh("command -v unshare").trim();
    const calls = standIns(m, APT);
    const asUser = () => m.asUser(unshare, "install");
    Deno.removeSync(`${m.root}/stand-ins/sudo`);
    assertMatch(asUser().err, /apt needs root, and there is no sudo/);
    standIns(m, { sudo: "exit 1" });
    assertMatch(asUser().err, /sudo wants a password/);
    standIns(m, {});
    calls();
    assertEquals(asUser().code, 0);
    assertEquals(calls().filter((call) => call.startsWith("sudo")).map((call) => call.split(" ")[2]), [
      "true",
      "apt-get",
      "env",
    ]);
    asUser();
    assertEquals(calls().filter((call) => call.startsWith("sudo")), []);
  },
);

test("Ctrl-C stops the run, says where, and a rerun carries on", ["tmux"], async (m) => {
  withModules(m, { "1-slow.sh": "[ -e go ] || { echo waiting; sleep 600; }", "2-next.sh": "touch next" });
  using terminal = Terminal.dotfiler(m, ["install", "--keep-going"]);
  await terminal.sees("waiting");
  terminal.keys("C-c");
  assertMatch(
    await terminal.sees("[exit 130]"),
    /slow was interrupted[^]*--from slow[^]*1 interrupted, 1 not run/,
  );
  m.put({ go: "" }).ok("install");
  assert(m.has("next"));
});

test("a declared module means the same however it is saved", (m) => {
  for (const [name, save] of Object.entries(SAVED_AS)) {
    withModules(m, { "1-a.toml": save('[[run]]\ncommand = "echo café"\n') });
    assertStringIncludes(m.ok("install").out, "\ncafé\n", name);
  }
});

test("the bundled modules need a yes after their preview, and --init copies them", (m) => {
  const calls = standIns(m.withRepo(), APT);
  const { out } = m.refuses(["install"], /need your yes/);
  assertMatch(out, /\[1\/8\] dotfiler-install[^]*\[8\/8\] post-install/);
  assertEquals(calls().filter((call) => call.startsWith("apt-get")), []);
  assertEquals(m.ok("install", "--init").lines.filter((line) => line.startsWith("write")).length, 8);
  assertEquals([m.ok("install", "--init").out, m.ok("install", "--list").err], ["", ""]);
});

test("init --install goes on to bootstrap, and previews that too", (first) => {
  const remote = withModules(first, { "1-a.sh": "cat .a > seen" }).commit({ ".a": "linked" }).publish();
  const m = first.other();
  assertMatch(m.ok("init", remote, "--install", "-D").out, /run .*\.dotfiles\/\.nounpack\/install\/1-a\.sh/);
  assert(!exists(m.repo));
  m.ok("init", remote, "--install");
  assertEquals(m.read("seen"), "linked");
});

/** What the real package managers need from this machine in order to reach their registries. */
function online(m) {
  for (const [name, value] of Object.entries(Deno.env.toObject())) {
    if (/proxy|cert|^npm_config_registry$/i.test(name)) m.env[name] = value;
  }
  return m;
}

test(
  "for real: apt installs a package, once, and again under --force",
  ["only in CI", "root", "apt-get"],
  (m) => {
    const state = () => m.exec("dpkg-query", ["-Wf", "${db:Status-Status}", "hello"]).out;
    const remove = () => online(m).exec("apt-get", ["purge", "-y", "hello"]);
    remove();
    try {
      assertMatch(
        withModules(m, { "1-a.toml": 'packages = ["hello"]' }).ok("install").out,
        /refresh apt\ninstall hello/,
      );
      assertEquals(state(), "installed");
      assertMatch(m.ok("install").out, /^\[1\/1\] a\n1 module: 1 done; 1 already there\n$/);
      Deno.removeSync("/usr/bin/hello");
      m.ok("install", "--force");
      assert(exists("/usr/bin/hello"));
    } finally {
      remove();
    }
  },
);

test("for real: npm installs into a prefix, once, and again under --force", ["only in CI", "npm"], (m) => {
  online(m).env.NPM_CONFIG_PREFIX = `${m.root}/prefix`;
  const main = `${m.root}/prefix/lib/node_modules/is-number/index.js`;
  withModules(m, { "1-a.toml": '[packages.is-number]\nnpm = "is-number@7.0.0"' }).ok("install");
  Deno.removeSync(main);
  assertStringIncludes(m.ok("install").out, "1 already there");
  assert(!exists(main));
  m.ok("install", "--force");
  assert(exists(main));
});
