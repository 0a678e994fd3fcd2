// The real dotdrop is the oracle.
import { assert, assertEquals, assertMatch } from "@std/assert";
import { file, modeOf, put, test } from "../support/machine.ts";
import { migrated, seenIn } from "../support/migration.ts";

const SKIP = [".dotfiles", ".config/dotfiler", ".config/dotdrop"];

const RICH = {
  "config.yaml": String.raw`
config:
  dotpath: store
  banner: false
  instignore: ["*.orig"]
  default_actions: [mark]
  import_variables: ["vars/{{@@ profile @@}}.yaml:optional", "vars/shared*.yaml"]
  import_actions: [actions.yaml]
  import_configs: [extra/config.yaml]
variables:
  email: me@example.com
  signature: "by {{@@ email @@}}"
  size: 11.0
  conf: ~/.config
  theme: dark
  how: nolink
  colors: { fg: white, all: [1, 2] }
  seen: "{{@@ kernel @@}}"
  beaten: top
dynvariables:
  kernel: echo kernel
  longer: "{{@@ kernel @@}} more"
actions:
  pre:
    prepare: mkdir -p ~/made && echo {0} > ~/made/{1}
  post:
    _quiet: echo "{{@@ theme @@}}-{{@@ _dotfile_key @@}}" | awk '{{ print $1 }}' > ~/quiet
  mark: touch ~/mark
  greet: echo {0} > ~/greeting
trans:
  rot: tr a-z n-za-m < {0} > "{1}"
  untar: mkdir {1} && cp '{0}' {1}/{2}
trans_write:
  rot: tr a-z n-za-m < {0} > {1}
dotfiles:
  f_git: { src: gitconfig, dst: ~/.gitconfig, actions: ['prepare "two words" note', _quiet] }
  f_git_work: { src: gitconfig-work, dst: ~/.gitconfig }
  f_raw: { src: raw.tmpl, dst: ~/.raw$x, template: false, chmod: 600 }
  f_theme: { src: "themes/{{@@ theme @@}}", dst: "{{@@ conf @@}}/theme", link: "{{@@ how @@}}" }
  f_empty: { src: empty, dst: ~/.empty, ignoreempty: true }
  f_secret: { src: secret, dst: ~/.secret, trans: rot, trans_write: rot }
  d_packed: { src: secret, dst: ~/.packed, trans_read: untar inner }
  f_run: { src: run, dst: ~/bin/run, chmod: "755" }
  f_old: { src: plain, dst: ~/.old, link: true }
  f_relative: { src: plain, dst: ~/.relative, link: relative }
  f_linked: { src: gitconfig, dst: ~/.linked, link: absolute }
  d_app: { src: app, dst: ~/.config/app/, instignore: ["*/cache/*", "!*/cache/keep", "local"], chmod: 700 }
  d_scripts: { src: scripts, dst: ~/.scripts }
  f_inner: { src: plain, dst: ~/.config/app/plain }
  d_whole: { src: vim, dst: ~/.vim, link: link }
  d_kids: { src: vim, dst: ~/.kids, link_children: true, instignore: ["*/vimrc"] }
  d_rendered: { src: app, dst: ~/.rendered, link: absolute }
  d_rendered_kids: { src: app, dst: ~/.rendered-kids, link: link_children }
  plain: { dst: ~/.by-key }
  fake: { src: null, dst: null, actions: [imported] }
profiles:
  base:
    dotfiles: [f_git, f_raw, f_theme, f_empty, d_app, d_scripts]
    variables: { level: base }
    dynvariables: { where: echo base }
  laptop:
    include: [base, more]
    dotfiles: [f_secret, d_packed, f_run, f_old, f_relative, f_linked, f_inner, plain]
    import: [lists/laptop.yaml]
    actions: [greet hello]
    variables: { email: me@laptop.example, theme: light, how: absolute }
  work:
    include: [base]
    dotfiles: [f_git_work, d_rendered, d_rendered_kids]
    variables: { level: work, where: lost }
`,
  "actions.yaml": "actions:\n  imported: echo ran > ~/imported\n",
  "lists/laptop.yaml": "dotfiles: [d_whole, d_kids]\n",
  "vars/work.yaml": "variables: { office: north, email: never }\n",
  "vars/shared.yaml": "variables: { office: none }\ndynvariables: { late: echo late }\n",
  "extra/config.yaml": `
config: { dotpath: files }
variables: { beaten: imported }
dotfiles:
  f_extra: { src: extra, dst: ~/.extra }
profiles:
  more: { dotfiles: [ALL], variables: { mine: more } }
`,
  "extra/files/extra": "{{@@ mine @@}}\n",
  "store/gitconfig": `# {{@@ header() @@}}
{{@@ email @@}}, {{@@ signature @@}}, {{@@ size @@}}, {{@@ colors.fg @@}} {{ kept }}
{{@@ kernel @@}}, {{@@ longer @@}}, {{@@ seen @@}}, {{@@ late @@}}, {{@@ where @@}}
{{@@ level @@}} {{@@ office @@}} {{@@ beaten @@}} {{@@ os @@}} {{@@ distro_id @@}} {{@@ release @@}}
  {%@@ if profile == "laptop" @@%}
{%@@ include "parts/one" @@%}
  {%@@ endif @@%}
{{@@ _dotdrop_dotpath @@}} {{@@ _dotdrop_cfgpath @@}} {{@@ _dotfile_abs_dst @@}} {{@@ _dotfile_sub_abs_src @@}}
`,
  "store/gitconfig-work": "work\n",
  "store/parts/one": "part {{@@ env['HOME'] @@}}\n",
  "store/raw.tmpl": "{{@@ untouched @@}}\n",
  "store/themes/dark": "dark\n",
  "store/themes/light": "light\n",
  "store/empty": "{%@@ if profile == 'work' @@%}\nfull\n{%@@ endif @@%}\n",
  "store/secret": "uryyb\n",
  "store/run": "#!/bin/sh\n",
  "store/plain": "plain\n",
  "store/app/main.tmpl": "theme {{@@ theme @@}}\n",
  "store/app/plain": "the folder's\n",
  "store/app/notes~": "kept by dotdrop\n",
  "store/app/bin/tool": file("#!/bin/sh\n", 0o755),
  "store/app/a.orig": "no\n",
  "store/app/local": "no\n",
  "store/app/cache/junk": "no\n",
  "store/app/cache/keep": "yes\n",
  "store/scripts/top": file("#!/bin/sh\n", 0o755),
  "store/scripts/deep/themed": file("#!/bin/sh\n# {{@@ theme @@}}\n", 0o755),
  "store/vim/tool": file("#!/bin/sh\n", 0o755),
  "store/vim/vimrc": "set nu\n",
  "store/vim/colors/one.vim": "hi\n",
};

const TOML = {
  "config.toml": `
[config]
dotpath = "dotfiles"
link_dotfile_default = "absolute"
[variables]
name = "toml"
[dotfiles.f_a]
src = "a"
dst = "~/.a"
[dotfiles.f_b]
src = "b"
dst = "~/.b"
[profiles.all]
dotfiles = ["ALL"]
[profiles.one]
dotfiles = ["f_a"]
`,
  "dotfiles/a": "{{@@ name @@}}\n",
  "dotfiles/b": "b\n",
};

for (
  const [tree, profile] of [[RICH, "laptop"], [RICH, "work"], [RICH, "base"], [TOML, "all"], [TOML, "one"]]
) {
  const [config] = Object.keys(tree);
  test(`the home is dotdrop's, and dotdrop's is adopted: ${config}, ${profile}`, ["dotdrop"], (m) => {
    put(m.repo, tree);
    const run = m.exec("dotdrop", ["install", "-f", "-c", config, "-p", profile], { cwd: m.repo });
    assert(run.code === 0 && !run.err.includes("ERR"), run.out + run.err);
    m.sh("find . -name '*.dotdropbak' -delete");
    const theirs = seenIn(m.home, SKIP);
    // dotdrop rewrites a config that has old keys.
    migrated(m, "dotdrop", tree);
    m.ok("setup", "-u", "--profile", profile);
    assertEquals(seenIn(m.home, SKIP), theirs);
    assertEquals(new Set(Object.values(m.states("--profile", profile))), new Set(["ok"]));

    m.sh(`find . -mindepth 1 -maxdepth 1 ! -name .dotfiles -exec rm -r {} +; rm -r "$XDG_STATE_HOME"`);
    m.ok("setup", "-u", "--profile", profile);
    assertEquals(seenIn(m.home, SKIP), theirs);
  });
}

test("migrating runs nothing, and keeps includes, modes and links", (m) => {
  migrated(m, "dotdrop", {
    ...RICH,
    "vars/shared2.yaml": "dynvariables: { trap: touch ~/ran }\n",
    "store/plain": "{{@@ trap @@}}",
    "store/app/tool": file("", 0o755),
  });
  assertEquals(seenIn(m.home), {});
  assertMatch(m.read(".dotfiles/dotfiler.toml"), /\[profiles\.work\]\ninclude = \["base"\]/);
  m.ok("setup", "-u", "--profile", "laptop");
  assertEquals([modeOf(m.at(".raw$x")), modeOf(m.at(".config/app"))], [0o600, 0o700]);
  assertEquals(modeOf(m.at(".config/app/tool")) & 0o100, 0);
  m.assertLinked(".vim", "store/vim");
  m.assertLinked(".kids/colors", "store/vim/colors");
});

test("removing the line that the comment names makes a folder's scripts executable", (m) => {
  migrated(m, "dotdrop", RICH);
  const manifest = m.read(".dotfiles/dotfiler.toml");
  assertMatch(manifest, /Remove `executable = false`.*\n\[packages\.d_scripts\]/);
  m.ok("setup", "-u", "--profile", "base");
  put(m.repo, { "dotfiler.toml": manifest.replaceAll("\nexecutable = false", "") });
  m.ok("setup", "-u", "--profile", "base");
  assertEquals(modeOf(m.at(".scripts/top")) & 0o100, 0o100);
});

test("bad entries are listed, and the rest is placed", (m) => {
  const left = migrated(m, "dotdrop", {
    "config.yaml": `
config: { dotpath: d, filter_file: [f.py], surprise: 1, import_variables: ["{{@@ dyn @@}}.yaml"] }
dynvariables: { dyn: touch ~/ran }
uservariables: { token: Your token }
trans_install: { copy: "cp {0} {1}" }
dotfiles:
  good: { src: a, dst: ~/.good, cmpignore: ["*"], actions: [nope] }
  new: { src: a, dst: ~/.new, trans_install: copy }
  gone: { src: gone, dst: ~/.gone }
  out: { src: ../../x, dst: ~/.out }
  sealed: { src: a, dst: ~/.sealed, trans_read: nope }
  tree: { src: tree, dst: ~/.tree }
  spare: { src: a, dst: ~/.spare }
profiles:
  p: { include: [nobody], dotfiles: [good, new, gone, out, sealed, tree, ghost] }
`,
    "f.py": "def shout(text):\n  return text\n",
    "d/a": "a",
    "d/tree/fine": "fine",
    "d/tree/python": "{{@@ dyn | shout @@}}",
    "d/tree/unknown": "{{@@ missing @@}}",
  }).join("\n");
  const keys = "filter_file surprise import_variables token good.cmpignore good.actions gone.src out.src " +
    "sealed.trans_read tree/python tree/unknown nobody ghost";
  for (const key of keys.split(" ")) assert(left.includes(key), `${key} is not in ${left}`);
  m.ok("setup", "-u", "--profile", "p");
  assertEquals(seenIn(m.home), { ".good": "a", ".new": "a", ".tree/fine": "fine" });
});

test("a broken config is refused, and another program's is not claimed", (m) => {
  const top = "config:\n  dotpath: d\ndotfiles:\n";
  for (
    const [text, message] of [
      [`${top}profiles: [oops\n`, /config\.yaml:\d+/],
      [`${top}  a: 3\nprofiles:\n`, /dotfiles\.a: expected a table/],
      [`${top}profiles:\n  a: { include: [b] }\n  b: { include: [a] }\n`, /a cycle/],
      ["dotfiles:\n  - a\nprofiles:\n", /no tool that dotfiler knows/],
    ]
  ) {
    put(m.repo, { "config.yaml": text });
    m.refuses(["migrate"], message);
  }
});
