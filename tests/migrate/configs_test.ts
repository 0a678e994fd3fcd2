// Migration from the tools whose config is a list of sources and targets.
import { assert, assertEquals, assertMatch } from "@std/assert";
import { link, put, test } from "../support/machine.ts";
import { migrated, seenIn } from "../support/migration.ts";

const [HERE, ELSEWHERE] = Deno.build.os === "darwin" ? ["darwin", "linux"] : ["linux", "darwin"];

/** Files whose text is their own name. */
const files = (...names) => Object.fromEntries(names.map((name) => [name, name]));

function unpacksTo(m, expected, skip = []) {
  m.ok("setup", "-u");
  assertEquals(seenIn(m.home, [".dotfiles", ".config/dotfiler", ...skip]), expected);
  assertEquals(Object.values(m.states()).filter((state) => state !== "ok"), []);
}

function assertListed(left, ...patterns) {
  for (const pattern of patterns) assert(left.some((line) => pattern.test(line)), `${pattern} in ${left}`);
  assertEquals(left.length, patterns.length, left.join("\n"));
}

const sameFile = (m, name, source) =>
  Deno.statSync(m.at(name)).ino === Deno.statSync(`${m.repo}/${source}`).ino;

test("knot: both kinds of link, ignore, tags and conditions, over the home that it made", (m) => {
  m.put({ ".config/nvim": link(`${m.repo}/nvim`), ".zshrc": link(`${m.repo}/shell/.zshrc`) });
  const left = migrated(m, "knot", {
    ...files("nvim/init.lua", "shell/.zshrc", "shell/.zsh/a.md", "shell/README.md", "wm/rc", "bar/rc"),
    Knotfile: `packages:
  nvim: { target: ~/.config/nvim, tags: [work], ignore: [README.md] }
  zsh: { source: ./shell, ignore: ["*.md"] }
  wm: { target: ~/.config/wm, condition: { os: ${ELSEWHERE} } }
  bar: { source: ~/.dotfiles/bar, target: ~/.config/wm/, condition: { os: ${HERE} } }
`,
  });
  assertListed(left, /packages.nvim.ignore/);
  unpacksTo(m, {
    ".config/nvim/init.lua": "nvim/init.lua",
    ".config/wm/rc": "bar/rc",
    ".zshrc": "shell/.zshrc",
    ".zsh/a.md": "shell/.zsh/a.md",
  });
  m.assertLinked(".config/nvim", "nvim");
  m.assertLinked(".zsh", "shell/.zsh");
  assertEquals(Object.keys(m.states("--tag", "work")), [".config/nvim"]);
});

test("knot: a link inside another package's folder is placed", (m) => {
  const left = migrated(m, "knot", {
    ...files("base/.config/git/config", "nvim/init.lua"),
    Knotfile: "packages:\n  base:\n  nvim: { target: ~/.config/nvim }\n",
  });
  assertListed(left);
  unpacksTo(m, { ".config/git/config": "base/.config/git/config", ".config/nvim/init.lua": "nvim/init.lua" });
});

test("dotctl: the three modes, statuses and systems, over the home that it made", (m) => {
  put(m.repo, files("bash/init.sh", "bash/aliases.sh", "lua/a.lua", "vimrc"));
  m.put({ ".bashrc": link(`${m.repo}/bash/init.sh`), ".config/lua/a.lua": "lua/a.lua" });
  Deno.linkSync(`${m.repo}/bash/aliases.sh`, m.at(".aliases"));
  const left = migrated(m, "dotctl", {
    "config.yaml": `options: { repository: ~/.dotfiles }
configurations:
  - name: bash
    status: Ready
    os: ${HERE.replace("darwin", "macos")}
    links:
      - { name: init, source: bash/init.sh, target: ~/.bashrc, mode: Soft }
      - { source: ${m.repo}/bash/aliases.sh, target: ~/.aliases, mode: Hard }
      - { source: lua/, target: ~/.config/lua/, mode: copy }
  - { name: bash, status: Ready, os: ${ELSEWHERE}, links: { source: vimrc, target: ~/.bashrc, mode: Soft } }
  - { name: vim, status: Unused, os: ${HERE}, links: [{ source: vimrc, target: ~/.vimrc, mode: Soft }] }
`,
  });
  assertListed(left);
  unpacksTo(m, {
    ".bashrc": "bash/init.sh",
    ".aliases": "bash/aliases.sh",
    ".config/lua/a.lua": "lua/a.lua",
  });
  assert(sameFile(m, ".aliases", "bash/aliases.sh") && !sameFile(m, ".config/lua/a.lua", "lua/a.lua"));
});

test("dotctl: the config in the home names the repo", (m) => {
  m.put({
    "dots/a": "a",
    ".dotctl": "options: { repository: ~/dots }\n" +
      "configurations: [{ name: a, status: Ready, links: [{ source: a, target: ~/.a, mode: Soft }] }]\n",
  });
  for (const named of ["dots", ".dotctl"]) m.ok("migrate", m.at(named));
  assertMatch(m.read("dots/dotfiler.toml"), /target = "~\/.a"/);
});

const DARTS = [
  {
    location: "./nvim",
    destination: "~/.nvim",
    strategy: "hardlink",
    machines: ["desk", "lap-top"],
    for: "nvim",
  },
  { location: "./zsh", destination: "~/.zsh", strategy: "symlink", machines: ["desk"], for: "zsh" },
  { location: "./other", destination: "~/.zsh", strategy: "copy", machines: ["lap-top"], for: "zsh" },
  { location: "./other", destination: "~/.wm", strategy: "copy", machines: ["desk"], for: "wm" },
];
const STRICT = JSON.stringify({ darts: DARTS }, null, "\t");
const LOOSE = STRICT.replace('"darts":', "darts =").replace(/"(\w+)":/g, "$1:").replace(
  /"(desk|lap-top)"/g,
  "$1",
);

for (const [form, text] of Object.entries({ "strict JSON": STRICT, "the manual's form": LOOSE })) {
  test(`dartgun: machines and their programs, in ${form}`, (m) => {
    m.put({ ".zsh": link(`${m.repo}/zsh`) });
    const left = migrated(m, "dartgun", {
      ...files("nvim/init.lua", "zsh/rc", "other/rc"),
      "dartgun.json": text,
      "dartgun.toml": 'machine = "desk"\n',
      "apps.toml": '[desk]\navailable = ["nvim", "zsh"]\n[lap-top]\navailable = ["zsh"]\n',
    });
    assertListed(left);
    unpacksTo(m, { ".nvim/init.lua": "nvim/init.lua", ".zsh/rc": "zsh/rc" });
    assert(sameFile(m, ".nvim/init.lua", "nvim/init.lua"));
    m.ok("config", "set", "profile", "lap-top");
    unpacksTo(m, { ".zsh/rc": "other/rc" });
  });
}

const dotfilerJson = (...configs) => JSON.stringify({ configs }, null, "\t");

for (
  const [form, text] of Object.entries({
    YAML: '---\nconfigs:\n- src: i3\n  dest: "~/.i3"\n  copy: true\n- src: vim\n  dest: ~/.vim\n',
    JSON: dotfilerJson({ src: "i3", dest: "~/.i3", copy: "true" }, { src: "vim", dest: "~/.vim" }),
  })
) {
  test(`dotfiler-js: links and copies, in ${form}`, (m) => {
    m.put({ ".i3/config": "i3/config" });
    assertListed(migrated(m, "dotfiler-js", { ...files("i3/config", "vim/rc"), ".dotfiler": text }));
    unpacksTo(m, { ".i3/config": "i3/config", ".vim/rc": "vim/rc" });
    m.assertLinked(".vim", "vim");
    assert(!sameFile(m, ".i3/config", "i3/config"));
  });
}

test("dotfiler-js: a project in each folder", (m) => {
  migrated(m, "dotfiler-js", {
    ...files("a/rc", "b/rc"),
    "a/.dotfiler": dotfilerJson({ src: "rc", dest: "~/.a" }),
    "b/.dotfiler": dotfilerJson({ src: "rc", dest: "~/.b" }),
  });
  unpacksTo(m, { ".a": "a/rc", ".b": "b/rc" });
});

test("bad entries are listed and the rest is placed, with text kept as text", (m) => {
  m.put({ outside: "outside" });
  const left = migrated(m, "dotfiler-js", {
    ...files("a", "b", "{{ x }}", "dir/c", ".git/config"),
    ".dotfiler": dotfilerJson(
      { src: "a", dest: "~/.a", colour: "red" },
      { src: "b", dest: "~/.a" },
      { src: "gone", dest: "~/.gone" },
      { src: "../outside", dest: "~/.copied", copy: true },
      { src: "../outside", dest: "~/.linked" },
      { src: "a", dest: "relative" },
      { src: "dir", dest: "~" },
      { src: ".git/config", dest: "~/.c" },
      { src: "a", dest: "~/.dotfiles/z" },
      { src: "a" },
      "word",
      { src: "{{ x }}", dest: "~/$HOME {% y %}" },
    ),
  });
  assertListed(
    left,
    /\[0\].colour/,
    ...[1, 2, 3, 5, 6, 7, 8, 9, 10].map((n) => RegExp(`configs\\[${n}\\]: `)),
  );
  unpacksTo(m, { outside: "outside", ".a": "a", ".linked": "outside", "$HOME {% y %}": "{{ x }}" });
});

test("dotfilesrc: ignore, packages and externals from both configs, over the home that it made", (m) => {
  m.put({
    ".dotfilesrc": "[dotfiles]\nrepository = ~/.dotfiles\nignore = [\n  '.git',\n  '*.bak']\n",
    ".vim": link(`${m.repo}/vim`),
    ".log": link("/dev/null"),
  });
  const left = migrated(m, "dotfilesrc", {
    ...files("bashrc", "vim/a.bak", "b.bak", "notes", "README", "config/wm/rc", "config/c.bak", ".x", "x"),
    ".dotfilesrc": "[dotfiles]\nignore: ['notes']\npackages = ['config', 'config/wm']\n" +
      "externals = {\n  '.log':  '/dev/null',\n  # taken\n  '.bashrc': '/dev/null'}\n",
  });
  assertListed(left, /config\/wm/, /externals: .bashrc/, /x has the same target/);
  unpacksTo(m, {
    ".bashrc": "bashrc",
    ".vim/a.bak": "vim/a.bak",
    ".README": "README",
    ".config/wm/rc": "config/wm/rc",
    ".log": "",
    ".x": ".x",
  }, [".dotfilesrc"]);
  m.assertLinked(".config/wm", "config/wm");
});

for (const prefix of [".", "_"]) {
  test(`dotfilesrc: the prefix ${prefix}`, (m) => {
    const left = migrated(m, "dotfilesrc", {
      [`${prefix}vim/_rc`]: "vim",
      [`config/${prefix}wm`]: "wm",
      Makefile: "",
      ".dotfilesrc": `[dotfiles]\nprefix = ${prefix}\npackages = ['config']\n`,
    });
    assertListed(left, /prefix: Makefile/);
    unpacksTo(m, { ".vim/_rc": "vim", ".config/wm": "wm" });
  });
}

test("dotm: includes, templates and hooks, over the home that it made", (m) => {
  const rendered = "name={{ me }}; ${#list} {% x %}\n";
  m.put({
    ".gitconfig": link(`${m.repo}/git/.gitconfig.tpl.out`),
    ".config/dotm/config.toml": `[profiles.default]
path = "$HOME/.dotfiles"
remote = "example.com/dots"
includes = ["bash", "git", "tmux"]
excludes = ["tmux"]
pre_update = ["echo '{{ one }}'"]
vars = { User = "{{ me }}", None = "x" }
[profiles.work]
path = "$HOME/work"
`,
  });
  const left = migrated(m, "dotm", {
    ...files(
      "bash/.bashrc",
      "bash/_notes/a",
      "git/.bashrc",
      "tmux/.tmux.conf",
      "vim/.vimrc",
      "_old/.a",
      "top",
    ),
    "git/.gitconfig.tpl": "name= {{- .User -}} ;{{/* why */}} ${#list} {% x %}\n",
    "git/.gitconfig.tpl.out": rendered,
    "git/logic.tpl": "\n{{ if .User }}x{{ end }}\n",
    "git/broken.tpl": "\n{{ if .User }}x",
    "git/unknown.tpl": "{{.Nobody}}",
    "git/none.tpl": "{{.None}}\n",
    "hooks.toml": 'pre_update = ["echo two"]\n',
    "bash/hooks.toml": 'post_update = ["echo three"]\n',
  });
  assertListed(
    left,
    /profiles.work/,
    /remote/,
    /broken.tpl: line 2/,
    /Nobody/,
    /\.bashrc goes to bash/,
  );
  unpacksTo(m, { ".bashrc": "bash/.bashrc", ".gitconfig": rendered, logic: "\nx\n", none: "x\n" }, [
    ".config/dotm",
  ]);
  m.withRepo().publish();
  assertMatch(m.ok("update").err, /^\{\{ one \}\}\ntwo\n[^]*^three$/m);
});

test("dotm: another ignore prefix, and hooks that are switched off", (m) => {
  m.put({
    ".config/dotm/config.toml": 'ignore_prefix = "#"\n[profiles.a]\npath = "$HOME/.dotfiles"\n' +
      'hooks_enabled = false\npost_update = ["false"]\n',
  });
  const left = migrated(m, "dotm", files("a/_b", "a/#c"), m.at(".config/dotm/config.toml"));
  assertListed(left, /post_update/);
  unpacksTo(m, { _b: "a/_b" }, [".config/dotm"]);
});

test("the go syntax gives back a file that was taken in as a template", (m) => {
  const text = "{{{ a }} {% b %} {#\n";
  m.withRepo({ "dotfiler.toml": 'syntax = "go"\n' }).put({ ".rc": text });
  m.ok("ingest", "--template", m.at(".rc"));
  Deno.removeSync(m.at(".rc"));
  unpacksTo(m, { ".rc": text });
});

test("dot-filer: every list of the repo, over the home that it made", (m) => {
  const kept = m.home.slice(1);
  m.put({ ".vim": link(`${m.repo}/${kept}/.vim`) });
  const left = migrated(m, "dot-filer", {
    [`${kept}/.vim/rc`]: "vim",
    [`${kept}/.bashrc`]: "bash",
    [`${m.root.slice(1)}/etc/hosts`]: "hosts",
    all:
      `${m.home}/.vim/\n${m.home}/.vim/rc\n\n${m.home}/.bashrc\n${m.root}/etc/hosts\n${m.home}/.gone\nword\n`,
    few: `${m.home}/.bashrc\n`,
  });
  assertListed(left, /all: line 6/, /all: line 7/);
  unpacksTo(m, { ".vim/rc": "vim", ".bashrc": "bash" });
  assertEquals(Deno.readTextFileSync(`${m.root}/etc/hosts`), "hosts");
  assertEquals(Object.keys(m.states("--tag", "few")), [".bashrc"]);
});

test("dot-filer: a list outside the repo, made under another user name", (m) => {
  m.put({ targets: "/home/no-such-user/.bashrc\n" });
  migrated(m, "dot-filer", { "home/no-such-user/.bashrc": "bash" }, m.at("targets"));
  assertMatch(m.read(".dotfiles/dotfiler.toml"), /target = "~\/.bashrc"/);
});

test("a broken config is an error that names it", (m) => {
  for (
    const [tool, name, text, message] of [
      ["knot", "Knotfile", "packages: [a]", /Knotfile: packages: expected a table/],
      ["dotctl", "a.yaml", "options: {}", /a.yaml: configurations: it is missing/],
      ["dartgun", "dartgun.json", "{\ndarts = [{", /dartgun.json:2: expected/],
      ["dotfiler-js", ".dotfiler", "configs: 3", /configs: expected a list/],
      ["dotfilesrc", ".dotfilesrc", "[dotfiles]\nignore = open('x')", /dotfilesrc:2: expected a string/],
      ["dotm", "config.toml", "[profiles", /config.toml:1: /],
      ["dot-filer", "list", "word", /list: no line is an absolute path/],
    ]
  ) {
    put(m.repo, { [name]: text });
    m.refuses(["migrate", "--from", tool, `${m.repo}/${name}`], message);
  }
});

test("a broken config in the home is not passed over", (m) => {
  put(m.repo, files("a/b"));
  m.put({ ".config/dotm/config.toml": '[profiles.a]\npath = "$HOME/.dotfiles"\nincludes = [a]\n' });
  m.refuses(["migrate"], /config.toml:3: /);
  m.put({ ".dotfilesrc": "[dotfiles]\nrepository = ~/.dotfiles\nignore = [a]\n" });
  m.refuses(["migrate", "--from", "dotfilesrc"], /dotfilesrc:3: /);
});

test("a system that no machine goes by is listed", (m) => {
  const Knotfile = "packages: { a: { condition: { os: linuks } } }";
  assertListed(migrated(m, "knot", { ...files("a/b"), Knotfile }), /condition.os: .*linuks/);
});

test("files that only look like these tools' are not claimed", (m) => {
  put(m.repo, {
    "config.yaml": "config:\n  dotpath: dotfiles\ndotfiles:\n  configurations:\n    links: a\nprofiles: {}\n",
    "install.conf.yaml": "- link:\n    ~/.a: a\n",
    ".dotfilesrc": "export EDITOR=vi\n",
    ".dotfiler": "a :: b\n",
    ".gitignore": "/etc/a\n",
    "etc/a": "",
    "hooks.toml": "other = 1\n",
  });
  const { out, err } = m.run("migrate", "-D");
  assert(
    !/(from |: |and )(knot|dotctl|dartgun|dotfiler-js|dotfilesrc|dotm|dot-filer)\b/.test(out + err),
    err,
  );
});
