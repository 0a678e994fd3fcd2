// What must hold whichever tool a repo is from.
import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { exists, folder, link, modeOf, put, test } from "../support/machine.ts";
import { migrated, seenIn } from "../support/migration.ts";

/** For each tool that names its sources: its config's name, and a config that sends `source` to `target`. */
const CONFIGS = {
  dotbot: ["install.conf.yaml", (source, target) => `- link:\n    ${target}: ${source}\n`],
  dotdrop: [
    "config.yaml",
    (source, target) =>
      `config:\n  dotpath: .\ndotfiles:\n  f: { src: ${source}, dst: ${target} }\nprofiles:\n  default:\n    dotfiles: [\n  f\n]\n`,
  ],
  knot: ["Knotfile", (source, target) => `packages:\n  f: {\nsource: ${source}, target: ${target}\n}\n`],
  dotctl: [
    "config.yaml",
    (source, target) =>
      `configurations:\n- status: Ready\n  links:\n  - { source: ${source}, target: ${target}, mode: Soft }\n`,
  ],
  dartgun: [
    "dartgun.json",
    (location, destination) => JSON.stringify({ darts: [{ location, destination }] }),
  ],
  "dotfiler-js": [".dotfiler", (source, target) => `configs:\n- { src: ${source}, dest: ${target} }\n`],
};

for (const [tool, [name, config]] of Object.entries(CONFIGS)) {
  test(`${tool}: a relative target, a source in a submodule that comes later, and a second config`, (m) => {
    put(m.repo, {
      [name]: config("vendor/rc", "../.rc"),
      [`systems/mac/${name}`]: config("vendor/rc", "~/.mac"),
      ".gitmodules": '[submodule "vendor"]\n\tpath = vendor\n\turl = ../vendor\n',
      vendor: folder(),
    });
    const { err } = m.ok("migrate");
    assertMatch(err, /submodules are not checked out.*vendor/);
    assertStringIncludes(err, `systems/mac/${name}`);
    m.ok("setup", "-u");
    assertEquals(seenIn(m.home), {});
    put(m.repo, { "vendor/rc": "rc" });
    m.ok("setup", "-u");
    assertEquals(seenIn(m.home), { ".rc": "rc" });
  });

  test(`${tool}: a config in a subfolder does not make that the repo`, (m) => {
    const source = ["dotdrop", "knot", "dotfiler-js"].includes(tool) ? "../../tool/rc" : "tool/rc";
    const text = tool === "dotdrop"
      ? config("rc", "~/.rc").replace("dotpath: .", "dotpath: ../../tool")
      : config(source, "~/.rc");
    m.withRepo({ [`meta/configs/${name}`]: text, "tool/rc": "rc" }).ok(
      "migrate",
      `${m.repo}/meta/configs/${name}`,
    );
    m.ok("setup", "-u");
    assertEquals(seenIn(m.home), { ".rc": "rc" });
  });
}

for (const [config, source] of [["zsh/.stow-local-ignore", "zsh/.zshrc"], ["host-other/rcrc", "zshrc"]]) {
  test(`naming ${config} migrates the whole repo`, (m) => {
    m.withRepo({ [config]: "", [source]: "zsh" }).ok("migrate", `${m.repo}/${config}`);
    m.ok("setup", "-u");
    assertEquals(seenIn(m.home), { ".zshrc": "zsh" });
  });
}

test("a config none of whose sources is there is refused", (m) => {
  put(m.repo, { "install.conf.yaml": CONFIGS.dotbot[1]("gone", "~/.rc") });
  m.refuses(["migrate"], /nothing would be placed: .*\/gone\n/);
});

test("git's own folder is not worth a warning", (m) => {
  m.withRepo({ ".dotfilesrc": "[dotfiles]\nprefix = _\n", _zshrc: "" });
  assertEquals(migrated(m, "dotfilesrc", {}), []);
  assertEquals(migrated(m, "dotfilesrc", { ".dotfilesrc": "[dotfiles]\n" }, "-y"), []);
});

for (const name of ["constructor", "__proto__"]) {
  test(`a profile, a package and a var may be called ${name}`, (m) => {
    migrated(m, "dotdrop", {
      "config.yaml": `config: { dotpath: dotfiles }\nvariables: { ${name}: blue }\n` +
        `dotfiles:\n  ${name}: { src: rc, dst: ~/.rc }\nprofiles:\n  ${name}: { dotfiles: [${name}] }\n`,
      "dotfiles/rc": `{{@@ ${name} @@}}`,
    });
    m.ok("setup", "-u");
    assertEquals(seenIn(m.home), {});
    m.ok("config", "set", "profile", name);
    m.ok("setup", "-u");
    assertEquals(seenIn(m.home), { ".rc": "blue" });
    m.ok("config", "set", `packages.${name}`, "false");
    m.ok("setup", "-u");
    assertEquals(seenIn(m.home), {});
  });
}

test("the mode of a copied folder is its target's alone", (m) => {
  const text = CONFIGS.dotdrop[1]("tool", '~/.tool, chmod: "700"');
  migrated(m, "dotdrop", { "config.yaml": text, tool: folder(0o755), "tool/rc": "" });
  m.ok("setup", "-u");
  assertEquals([modeOf(m.at(".tool")), modeOf(`${m.repo}/tool`)], [0o700, 0o755]);
});

test("where a folded folder puts this machine's files in the repo, git does not see them", (m) => {
  m.env.XDG_STATE_HOME = m.env.XDG_DATA_HOME = undefined;
  m.withRepo({ "base/.config/a/rc": "", "base/.local/b": "" })
    .put({ ".config": link(".dotfiles/base/.config"), ".local": link(".dotfiles/base/.local") });
  m.ok("migrate");
  m.ok("config", "set", "vars.colour", "blue");
  m.ok("setup", "-u");
  assert(exists(`${m.repo}/base/.config/dotfiler/config.toml`));
  assertEquals(m.git("status", "--short", "-uall"), "?? dotfiler.toml");
});

test("a folder with no dotfiles is not taken for a package in silence", (m) => {
  const tree = { "zsh/.zshrc": "", "bin/hello": "", "system/etc/hosts": "", "mac/Library/a": "" };
  assertMatch(migrated(m, "stow", tree).join("\n"), /bin: .*~\/hello.*packages.bin true\n.*system: .*~\/etc/);
  m.ok("setup", "-u");
  assertEquals(seenIn(m.home), { ".zshrc": "", "Library/a": "" });
  assertMatch(
    migrated(m.other(), "lnk", { ...tree, "zsh/.lnkignore": "" }).join(),
    /bin: it has no dotfiles/,
  );
});

/** Each tool's repo, and where the tool keeps ~/.vimrc and ~/.config/app/rc. */
const NEW_FILES = (m) => ({
  dotdrop: [
    {
      "config.yaml": CONFIGS.dotdrop[1]("zshrc", "~/.zshrc").replace(": .", ": dotfiles"),
      "dotfiles/zshrc": "",
    },
    ["dotfiles/vimrc", "dotfiles/config/app/rc"],
  ],
  "dot-filer": [
    { list: `${m.home}/.zshrc\n`, [`.${m.home}/.zshrc`]: "" },
    [`.${m.home}/.vimrc`, `.${m.home}/.config/app/rc`],
  ],
  dfm: [{ ".dfm.yml": "", zshrc: "", "config/a/b": "" }, ["vimrc", "config/app/rc"]],
  lnk: [{ ".lnkignore": "", ".zshrc": "" }, [".vimrc", ".config/app/rc"]],
  dotfileslinker: [{ "HOME/.zshrc": "" }, ["HOME/.vimrc", "HOME/.config/app/rc"]],
  "home-dir": [{ "home/.zshrc": "" }, ["home/.vimrc", "home/.config/app/rc"]],
});

for (const tool of Object.keys(NEW_FILES({}))) {
  test(`${tool}: ingest puts a new file where that tool keeps it`, (m) => {
    const [tree, sources] = NEW_FILES(m)[tool];
    migrated(m.withRepo(), tool, tree);
    m.ok("setup", "-u");
    m.put({ ".vimrc": "new", ".config/app/rc": "new" }).ok("ingest", ".vimrc", ".config/app");
    for (const source of sources) assertEquals(m.read(`.dotfiles/${source}`), "new");
    assertEquals(m.linkOf(".vimrc") === undefined, tool === "dotdrop");
    const home = seenIn(m.home);
    m.sh("rm -r .vimrc .config/app");
    m.ok("setup", "-u");
    assertEquals(seenIn(m.home), home);
  });
}

test("[ingest] adds no package for a file that is refused, and takes no other file's source", (m) => {
  const key =
    "-----BEGIN OPENSSH PRIVATE KEY-----\nb3BlbnNzaC1rZXktdjEAAAAA\n-----END OPENSSH PRIVATE KEY-----\n";
  const manifest = 'mirror = false\n[ingest]\nfolder = "all"\nkeep_dot = false\n';
  m.withRepo({ "dotfiler.toml": manifest, "all/vimrc": "other" }).put({ ".key": key, ".vimrc": "mine" });
  m.run("ingest", ".key");
  assertEquals([m.read(".dotfiles/dotfiler.toml"), m.has(".dotfiles/all/key")], [manifest, false]);
  m.ok("ingest", ".vimrc");
  assertEquals([m.read(".dotfiles/all/vimrc"), m.read(".vimrc")], ["other", "mine"]);
  m.put({ ".a/b": "dotted", "a/b": "plain" }).ok("ingest", ".a/b", "a/b");
  m.assertLinked(".a/b", "all/a/b");
  assertEquals([m.read(".a/b"), m.read("a/b")], ["dotted", "plain"]);
});

test("packages that go outside the home are named, with the way to leave them out", (m) => {
  put(m.repo, { "install.conf.yaml": CONFIGS.dotbot[1]("hosts", `${m.root}/etc/hosts`), hosts: "" });
  assertMatch(m.ok("migrate").err, /outside the home: hosts\. .*config set packages.NAME false/);
});

test("dotdrop: an empty config at the top gives way to the one that is in use", (m) => {
  migrated(m, "dotdrop", {
    "config.yaml": "config:\n  dotpath: dotfiles\ndotfiles:\nprofiles:\n",
    "conf/config.yaml": CONFIGS.dotdrop[1]("rc", "~/.rc"),
    "conf/rc": "rc",
  });
  m.ok("setup", "-u");
  assertEquals(seenIn(m.home), { ".rc": "rc" });
});
