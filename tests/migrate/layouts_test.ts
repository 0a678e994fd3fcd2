// Migrating from the tools that go by a repo's layout: dfm, DotfilesLinker, lnk and a mounted home.
import { assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { link, put, test } from "../support/machine.ts";
import { migrated, seenIn } from "../support/migration.ts";

const files = (...names) => Object.fromEntries(names.map((name) => [name, `${name}\n`]));

/** `sources` has the repo's path for each path of the home. */
function assertGives(m, sources) {
  m.ok("setup", "-u");
  assertEquals(
    seenIn(m.home),
    Object.fromEntries(Object.entries(sources).map(([to, from]) => [to, `${from}\n`])),
  );
}

const under = (prefix, ...names) => Object.fromEntries(names.map((name) => [name, prefix + name]));

test("dfm: names, the config folder and hooks", (m) => {
  m.env.XDG_CONFIG_HOME = m.at("xdg");
  m.put({ ".vim": link(`${m.repo}/vim`), ".bashrc": link(`${m.repo}/bashrc`) });
  const omitted = migrated(m, "dfm", {
    ...files("bashrc", ".zshrc", "vim/a", "config/b/c", ".config/d", ".ggitignore", ".gitignore"),
    ...files("README.rst", "LICENSE"),
    ".dfm.yml": `hooks:
  after_link:
    - |
      [[ -n "{{ x }}" ]] && echo '{{ x }}' > ~/.ran
    - {a: b}
  after_sync: [git status]
  before_list: [ls]
modules: []
`,
  });
  assertEquals(omitted.map((line) => line.split(": ")[1]), [
    "modules",
    "hooks.after_link[1]",
    "hooks.before_list",
  ]);
  assertGives(m, {
    ".bashrc": "bashrc",
    ".zshrc": ".zshrc",
    ".vim/a": "vim/a",
    "xdg/b/c": "config/b/c",
    "xdg/d": ".config/d",
    ".gitignore": ".ggitignore",
    ".ran": "{{ x }}",
  });
  m.assertLinked(".vim", "vim");
  assertStringIncludes(m.read(".dotfiles/dotfiler.toml"), 'after_sync = ["git status"]');
});

test("dfm: two names for one file", (m) => {
  const omitted = migrated(m, "dfm", files("bashrc", ".bashrc", "gitignore", ".ggitignore"));
  assertEquals(omitted.length, 2);
  assertGives(m, { ".bashrc": ".bashrc", ".gitignore": ".ggitignore" });
});

test("dfm: a broken config is refused", (m) => {
  put(m.repo, { ".dfm.yml": "hooks: [a]" });
  m.refuses(["migrate"], /\.dfm\.yml: hooks: expected a table/);
});

test("dotfileslinker: the top, HOME, ROOT and every kind of pattern", (m) => {
  const kept = [".ssh/config", ".a/important.log", "docs/README.md", ".a/local_1.json", "backup.1234"];
  const left = [".a/b/c.log", "docs/other.md", "temp1", "backup.123", ".a/cache/x", ".b/local_1.json"];
  m.put({ ".gitconfig": link(`${m.repo}/.gitconfig`) });
  migrated(m, "dotfileslinker", {
    ...files(".gitconfig", ".gitignore_global", ".left", "aqua.yaml", "important.log", ".github/w/x"),
    ...files(...[...kept, ...left].map((name) => `HOME/${name}`)),
    // ROOT's file leads back into this machine's own folder.
    [`ROOT${m.root}/etc/motd`]: "motd\n",
    dotfiles_ignore: "# all\n!important.log\n.left\ntemp*\nbackup.???\nHOME/**.log\n**/cache/\n" +
      "HOME/.b/local_*.json\ndocs/\n!HOME/docs/README.md\n",
  });
  assertGives(m, { ...under("", ".gitconfig", ".gitignore_global"), ...under("HOME/", ...kept) });
  assertEquals(Deno.readTextFileSync(`${m.root}/etc/motd`), "motd\n");
});

test("lnk: a flat repo", (m) => {
  const kept = [".bashrc", ".config/a/b", "important.swp", ".bashrc~"];
  migrated(m, "lnk", {
    ...files(
      ...kept,
      ".gitignore",
      "a.swp",
      "a.tmp",
      ".config/a/README",
      "CHANGELOG",
      "local/x",
      ".config/c.log",
    ),
    ".lnkignore": "# mine\nlocal/\n!important.swp\n**/*.log\n",
  });
  assertGives(m, under("", ...kept));
});

test("lnk: several source folders", (m) => {
  migrated(m, "lnk", { ...files("home/.bashrc", "home/x", "private/.ssh/config"), "home/.lnkignore": "x\n" });
  assertGives(m, { ".bashrc": "home/.bashrc", ".ssh/config": "private/.ssh/config" });
});

test("home-dir: the home's real files are adopted", (m) => {
  m.put({ ".bashrc": "home/.bashrc\n" });
  migrated(m, "home-dir", {
    ...files("README.md", "home/.bashrc", "home/README.md", "home/.vim/a~"),
    ".gitignore": "/home/**\n!/home/.bashrc\n",
  });
  assertGives(m, under("home/", ".bashrc", "README.md", ".vim/a~"));
});

test("home-dir: mount points with other names", (m) => {
  migrated(m, "home-dir", {
    ...files("desk/.bashrc", "more/lap/.vimrc"),
    ".gitignore": "desk/*\n!desk/.bashrc\nmore/lap/*\n!more/lap/.vimrc\n",
  });
  assertGives(m, { ".bashrc": "desk/.bashrc", ".vimrc": "more/lap/.vimrc" });
});

test("home-dir: a folder that still shows the home is refused", (m) => {
  m.put({ ".bashrc": "" });
  put(m.repo, files("home/.bashrc", "home/.dotfiles/README.md"));
  m.refuses(["migrate"], /still mounted/);
});

test("no tool claims a mirror of the home, or an unknown tool's repo", (m) => {
  const repos = [
    files(".zshrc", ".config/a/b", "bin/x", "home/.bashrc", "host-a/b", "work/.vimrc"),
    files(".zshrc", "dot_product.py"),
    files("src/.eslintrc", "src/main.js", ".gitignore"),
  ];
  repos.forEach((tree, index) => {
    const machine = m.other(`machine-${index}`);
    put(machine.repo, tree);
    assertMatch(machine.run("migrate").err, /from no tool that dotfiler knows/);
  });
});
