import { assert, assertEquals, assertMatch } from "@std/assert";
import { link, modeOf, put, test } from "../support/machine.ts";
import { migrated, seenIn } from "../support/migration.ts";

const FILES =
  ("vimrc vim/plugin/a zshrc hard yes no mac first second third config/one/a config/two config/Code/User/s " +
    "config/.hidden deep/a/b deep/a/skip deep/.no dot/inputrc dot/notes~ bin/a.sh bin/b.py {{odd}}").split(
      " ",
    );

const REPO = {
  ...Object.fromEntries(FILES.map((name) => [name, name])),
  "install.conf.yaml": `
- defaults:
    link: { create: true }
    shell: { quiet: true }
- clean: ["~"]
- shell:
    - test -e ~/.zshrc || echo early > ~/early
- link:
    ~/.dotfiles: ""
    ~/.vimrc:
    ~/.vim/: vim
    $HOME/.zshrc: { force: yes, relative: true, canonicalize: false }
    ~/.hard: { path: hard, type: hardlink }
    ~/.yes: { path: "yes", if: "[[ -d vim ]]" }
    ~/.no: { path: "no", if: "test -d nothing" }
    ~/.mac: { path: mac, if: '[ \`uname\` = Darwin ]' }
    ~/.later: { path: later, ignore-missing: true }
    ~/.null: /dev/null
    ~/.gone: gone
    ~/.kept: first
    ~/.relinked: first
    ~/.odd: "{{odd}}"
    $NOT_SET/x: first
    ~/.config/: { glob: true, path: config/*, exclude: [config/Code] }
    ~/.config/Code/User/: { glob: true, path: config/Code/User/* }
    ~/.deep: { glob: true, path: deep/**, exclude: ["deep/**/skip"] }
    ~/: { glob: true, path: dot/*, prefix: . }
    ~/bin: { glob: true, path: "bin/[!b].s?", prefix: my- }
- link:
    ~/.kept: second
- defaults:
    link: { relink: true }
- link:
    ~/.relinked: third
- create: [~/downloads, ~/.vim/undo]
- create:
    ~/.ssh: { mode: 0700 }
    ~/projects:
- shell:
    - ["echo '{{ a }}' > ~/one", Writing one]
    - { command: cat ~/.vimrc > ~/two, description: It's two, stdin: true, stdout: true, stderr: true }
- brew: [git]
`,
};

const HOME = {
  ".vimrc": "vimrc",
  ".vim/plugin/a": "vim/plugin/a",
  ".zshrc": "zshrc",
  ".hard": "hard",
  ".yes": "yes",
  ...Deno.build.os === "darwin" ? { ".mac": "mac" } : {},
  ".later": "(a dead link)",
  ".null": "",
  ".kept": "first",
  ".relinked": "third",
  ".odd": "{{odd}}",
  ".config/one/a": "config/one/a",
  ".config/two": "config/two",
  ".config/Code/User/s": "config/Code/User/s",
  ".deep/a/b": "deep/a/b",
  ".inputrc": "dot/inputrc",
  ".notes~": "dot/notes~",
  "bin/my-a.sh": "bin/a.sh",
  early: "early\n",
  one: "{{ a }}\n",
  two: "vimrc",
};

test("every option gives the home that dotbot's manual describes", ["bash"], (m) => {
  const left = migrated(m, "dotbot", REPO).join("\n");
  assertEquals(seenIn(m.home), {});
  for (const key of ["clean", "force", "relative", "canonicalize", "~/.gone", "$NOT_SET", "brew"]) {
    assert(left.includes(key), `${key} is not in ${left}`);
  }
  m.ok("setup", "-u");
  assertEquals(seenIn(m.home), HOME);
  m.assertLinked(".vim", "vim");
  m.assertLinked(".config/one", "config/one");
  assertEquals(Deno.statSync(m.at(".hard")).nlink, 2);
  assertEquals(modeOf(m.at(".ssh")), 0o700);
  assert(["downloads", "projects", ".vim/undo"].every((name) => m.has(name)));
});

test("dotbot's links are adopted, from a JSON config too", (m) => {
  const links = { "~/.vim": "vim", "~/.vim/vimrc": "vimrc", "~/.zshrc": { relative: true } };
  migrated(m, "dotbot", {
    "install.conf.json": JSON.stringify([{ link: links }], null, "\t"),
    "vim/a": "a",
    // dotbot made this one through the linked folder.
    "vim/vimrc": link(`${m.repo}/vimrc`),
    vimrc: "v",
    zshrc: "z",
  });
  m.put({ ".vim": link(`${m.repo}/vim`), ".zshrc": link(".dotfiles/zshrc") });
  const before = seenIn(m.home);
  m.ok("setup", "-u");
  assertEquals(seenIn(m.home), before);
  assertEquals(m.linkOf(".zshrc"), ".dotfiles/zshrc");
  assertEquals(new Set(Object.values(m.states())), new Set(["ok"]));

  m.sh("rm .dotfiles/vim/vimrc .vim .zshrc");
  m.ok("setup", "-u");
  assertEquals(seenIn(m.home), before);
});

test("a broken config is refused", (m) => {
  for (
    const [text, message] of [
      ["link: {}", /a list of directives/],
      ["- link: [a]", /link: expected a table/],
      ["- [", /yaml:1/],
    ]
  ) {
    put(m.repo, { "install.conf.yaml": text });
    m.refuses(["migrate"], message);
  }
});

test("a test that its own link or an earlier step changes gives the same home twice", (m) => {
  migrated(m, "dotbot", {
    rc: "rc",
    "all/a": "a",
    "install.conf.yaml": `
- create: [~/.made]
- link:
    ~/.own: { path: rc, if: "[ ! -e ~/.own ]" }
    ~/.all: { path: all/*, glob: true, if: "! ls ~/.all" }
    ~/.made/rc: { path: rc, if: "[ -d ~/.made ]" }
    ~/.never: { path: rc, if: "test ! -d ~/.made" }
    ~/.mine: { path: rc, if: "[ ! -e ~/.mine ]" }
`,
  });
  m.put({ ".mine": "mine" }).ok("setup", "-u");
  assertEquals(seenIn(m.home), { ".own": "rc", ".all/a": "a", ".made/rc": "rc", ".mine": "mine" });
  assertEquals(m.ok("setup", "-u").out, "");
});

test("a source that an earlier command makes is linked", (m) => {
  migrated(m, "dotbot", { "install.conf.yaml": "- shell: [echo made > rc]\n- link:\n    ~/.rc: rc\n" });
  m.ok("setup", "-u");
  assertEquals(seenIn(m.home), { ".rc": "made\n" });
});

test("the other configs become profiles, and a list of them includes those", (m) => {
  const left = migrated(m, "dotbot", {
    ...Object.fromEntries(["base", "zsh", "linux", "mac"].map((name) => [name, name])),
    "meta/base.yaml":
      "- defaults:\n    link: { relink: true }\n- link:\n    ~/.base: base\n    ~/.os: base\n",
    "meta/configs/zsh.yaml": "- link:\n    ~/.zshrc: zsh\n    ~/.null: /dev/null\n- create: [~/.zsh]\n",
    "meta/configs/linux.yaml": "- link:\n    ~/.os: linux\n- shell:\n  - echo ran > ~/ran\n",
    "meta/configs/mac.yaml": "- link:\n    ~/.os: mac\n",
    "meta/configs/broken.yaml": "- link:\n    ~/.a: b: c\n",
    "meta/profiles/linux": "zsh\nlinux\n",
  });
  assertMatch(left.join("\n"), /broken.yaml:2/);
  m.ok("setup", "-u");
  assertEquals([seenIn(m.home), m.has(".zsh")], [{ ".base": "base", ".os": "base" }, false]);
  m.ok("setup", "-u", "--profile", "linux");
  assertEquals(seenIn(m.home), {
    ".base": "base",
    ".os": "linux",
    ".zshrc": "zsh",
    ".null": "",
    ran: "ran\n",
  });
  assert(m.has(".zsh"));
});

test("the configs that the install script always runs are for every machine", (m) => {
  const left = migrated(m, "dotbot", {
    "steps/brew.yml": "- brew: [git]\n",
    rc: "rc",
    install: "run 'steps/a.yml' || true\nif mac; then\n  run steps/b.yml\nfi\nmac && run steps/b.yml\n",
    "steps/a.yml": "- link:\n    ~/.a: rc\n",
    "steps/b.yml": "- link:\n    ~/.b: rc\n",
  });
  m.ok("setup", "-u");
  assertEquals(seenIn(m.home), { ".a": "rc" });
  assertEquals(left, ["steps/brew.yml: brew: it is a plugin's directive"]);
});
