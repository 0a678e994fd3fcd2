import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { BIN, exists, file, link, modeOf, PROJECT, put, test } from "../support/machine.ts";
import { follower } from "../support/pair.ts";
import { assertPromises } from "../support/promises.ts";
import { SAVED_AS } from "../support/saved_as.ts";

const withManifest = (m, manifest, tree = {}) => m.withRepo({ "dotfiler.toml": manifest, ...tree });
const placed = (m) => Object.keys(m.states());

test("one repo gives a laptop and a server their homes; switching leaves nothing behind, and can be undone", (laptop) => {
  laptop.sh(`cp -R '${PROJECT}/examples/two-machines' .dotfiles`);
  const server = laptop.other();
  server.env.DOTFILER_HOSTNAME = "server.example";
  server.ok("init", laptop.withRepo().repo);
  laptop.ok("config", "set", "profile", "laptop");
  laptop.ok("setup", "-u");
  assertEquals(placed(laptop), [
    ".config/nvim/init.lua",
    ".config/sway",
    ".gitconfig",
    ".profile",
    ".ssh/config",
  ]);
  assertEquals(placed(server), [
    ".config/nvim/init.lua",
    ".gitconfig",
    ".profile",
    ".tmux.conf",
    "bin/fullest",
  ]);
  assertMatch(laptop.read(".gitconfig"), /me@work.example\n\[commit\]/);
  assertMatch(server.read(".gitconfig") + server.read(".profile"), /me@example.com\nPATH=[^]*-j\d+\n$/);

  assertPromises(laptop, ["setup", "-u", "--profile", "server"]);
  laptop.ok("setup", "-u", "--profile", "server");
  const names = (m) => Object.keys(m.snapshot().home).filter((name) => !name.includes("dotfiler")).sort();
  assertEquals(names(laptop), names(server));
});

test("each mode places a package in its own way", (m) => {
  const modes = ["link", "link-dir", "link-children", "copy", "hardlink"];
  const manifest = modes.map((mode) => `[packages.${mode}]\ntarget = "~/.${mode}"\nmode = "${mode}"\n`).join(
    "",
  );
  withManifest(m, manifest, Object.fromEntries(modes.map((mode) => [`${mode}/sub/f`, file("f", 0o755)]))).ok(
    "setup",
    "-u",
  );
  m.assertLinked(".link/sub/f", "link/sub/f");
  m.assertLinked(".link-dir", "link-dir");
  m.assertLinked(".link-children/sub", "link-children/sub");
  const inode = (name) => Deno.lstatSync(m.at(name)).ino;
  assertEquals([m.snapshot().home[".copy/sub/f"], inode(".hardlink/sub/f")], [
    "file 755 f",
    inode(".dotfiles/hardlink/sub/f"),
  ]);
  m.ok("unlink", "--restore");
  assertEquals(modes.map((mode) => m.snapshot().home[`.${mode}/sub/f`]), modes.map(() => "file 755 f"));
});

test("targets, conditions, names and links", (m) => {
  withManifest(
    m,
    `
    [vars]
    app = "kitty"
    [packages.one]
    source = "files/rc"
    target = "$XDG_CONFIG_HOME/{{ app }}/rc"
    [packages.into]
    source = "files/note"
    [packages.stowed]
    dot_prefix = "dot-"
    ignore = ["*.md", "!.DS_Store"]
    [packages.outside]
    target = "${m.root}/etc"
    perm = "640"
    [packages.mac]
    when = { os = "darwin" }
    [packages.lacking]
    when = { command = "no-such-command" }
    [packages.off]
    enabled = false
    [links]
    "~/.bzr.log" = "/dev/null"
    [folders]
    "~/.cache/vim" = "700"
  `,
    Object.fromEntries(
      [
        "files/rc",
        "files/note",
        "stowed/dot-a/dot-b",
        "stowed/x.md",
        "stowed/.DS_Store",
        "outside/o",
        "mac/m",
        "lacking/l",
        "off/o",
        ".mirrored",
      ].map((name) => [name, ""]),
    ),
  );
  m.env.XDG_CONFIG_HOME = m.at("cfg");
  assertMatch(m.ok("setup", "-u", "--link-dest", `${m.root}/try`).err, /skipped packages.outside.target/);
  assert(!exists(`${m.root}/etc`) && exists(`${m.root}/try/cfg/kitty/rc`));
  m.ok("setup", "-u");
  assertEquals(placed(m), [
    `${m.root}/etc/o`,
    ".DS_Store",
    ".a/.b",
    ".bzr.log",
    ".mirrored",
    "cfg/kitty/rc",
    "note",
  ]);
  assertEquals([m.linkOf(".bzr.log"), modeOf(`${m.root}/etc/o`), modeOf(m.at(".cache/vim"))], [
    "/dev/null",
    0o640,
    0o700,
  ]);
  assertStringIncludes(m.ok("status", "--why", `${m.repo}/mac/m`).out, "needs os darwin");
  assertStringIncludes(m.ok("status", "--why", "x.md").out, "packages.stowed.ignore:1: *.md");
});

test("--package and --tag narrow a command, and the machine can switch a package", (m) => {
  withManifest(
    m,
    '[packages.a]\ntags = ["t"]\n[packages.b]\n[packages.c]\n[profiles.other]\npackages = ["c"]',
    { "a/.a": "", "b/.b": "", "c/.c": "", ".m": "" },
  );
  m.ok("setup", "-u", "--tag", "t");
  assertEquals(m.states(), { ".a": "ok", ".b": "missing", ".m": "missing" });
  assertMatch(m.ok("setup", "-u", "--package", "c").err, /config set packages.c true/);
  m.ok("config", "set", "packages.c", "true");
  m.ok("config", "set", "packages.a", "false");
  assertEquals(m.states(), { ".a": "stale", ".b": "missing", ".c": "ok", ".m": "missing" });
  m.refuses(["setup", "-u", "--tag", "tt"], /no tag "tt"/);
});

test("vars: the machine's over the profile's over the global, and a command runs only if used", (m) => {
  withManifest(
    m,
    `
    templates = ["*.tmpl"]
    [vars]
    a = "global"
    b = "global"
    c = "global"
    all = "{{ a }} {{ b }} {{ c }} {{ used }}"
    [command_vars]
    used = "echo ran >> $HOME/ran; echo {{ b | quote }}!"
    unused = "touch $HOME/never"
    [profiles.default]
    vars = { b = "profile", c = "profile" }
  `,
    { "x.tmpl": "{{ all }}", "y.tmpl": "{{ used }}" },
  );
  m.ok("config", "set", "vars.c", "machine");
  m.ok("setup", "-u");
  assertEquals([m.read("x"), m.read("ran"), m.has("never")], [
    "global profile machine profile!",
    "ran\n",
    false,
  ]);
});

test("what an after hook prints follows the plan's lines, which are printed once", (m) => {
  withManifest(m, '[packages.a]\nafter = "echo reloaded"', { "a/.a": "" });
  const lines = m.sh(`'${BIN}' setup -u 2>&1`).trimEnd().split("\n");
  assertEquals(lines.map((line) => line.split(" ")[0]), ["link", "run", "reloaded"]);
});

test("hooks run around a package's change and around a command, never in a dry run", (m) => {
  const log = (word) => `["echo ${word} $(ls ~/.a 2>/dev/null | wc -l) >> ~/log"]`;
  withManifest(
    m,
    `[packages.a]\nbefore = ${log("before")}\nafter = ${log("after")}\n[hooks]\nbefore_setup = ${
      log("start")
    }\nafter_setup = ${log("end")}`,
    { "a/.a": "" },
  );
  assertEquals(m.ok("setup", "-uD").lines.map((line) => line.split(" ")[0]), [
    "run",
    "run",
    "link",
    "run",
    "run",
  ]);
  m.ok("setup", "-u", "--no-hooks");
  m.ok("undo");
  assert(!m.has("log"));
  m.ok("setup", "-u");
  m.ok("setup", "-u");
  assertEquals(m.read("log"), "start 0\nbefore 0\nafter 1\nend 1\nstart 1\nend 1\n");
  m.commit({ "dotfiler.toml": '[packages.a]\nbefore = "exit 3"', "a/.b": "" }).refuses(
    ["setup", "-u"],
    /before hook of a exited with 3/,
  );
  m.commit({ "dotfiler.toml": '[packages.a]\nafter = "exit 4"' });
  assertEquals([m.run("setup", "-u").code, m.has(".b")], [1, true]);
});

test("an update renders what it changes, vars and includes too, and mends hard links", (m) => {
  const manifest = (name) =>
    `templates = ["*.tmpl"]\n[vars]\nname = "${name}"\n[packages.hard]\nmode = "hardlink"\n[hooks]\nafter_update = "touch ~/../updated"`;
  const origin = follower(m, {
    "dotfiler.toml": manifest("a"),
    "x.tmpl": '{{ name }}{% include ".nounpack/part" %}',
    ".nounpack/part": "1",
    "hard/h": "1",
  });
  origin.send({ "dotfiler.toml": manifest("b"), ".nounpack/part": "2", "hard/h": "2" });
  m.ok("update");
  assertEquals([m.read("x"), m.read("h"), m.states(), exists(`${m.root}/updated`)], ["b2", "2", {
    h: "ok",
    x: "ok",
  }, true]);
  m.ok("undo");
  assertEquals([m.read("x"), m.states()], ["a1", { h: "ok", x: "ok" }]);
});

test("a hard link that a checkout broke is mended, unless it was edited afterwards", (m) => {
  withManifest(m, '[packages.p]\nmode = "hardlink"', { "p/a": "1", "p/b": "1" }).ok("setup", "-u");
  m.sh("echo edited > a; echo edited > b");
  m.commit().git("checkout", "-q", "HEAD^", "--", "p");
  m.sh("echo later > b");
  Deno.utimeSync(m.at("b"), new Date(), new Date(Date.now() + 60_000));
  assertEquals(m.states(), { a: "outdated", b: "modified" });
  m.ok("setup", "-un");
  assertEquals([m.states().a, m.read("b")], ["ok", "later\n"]);
});

test("a linked file that becomes a template or a copy is replaced, not written through", (m) => {
  m.withRepo({ ".a": "{{ 1 + 1 }}", ".b": "b", ".app/c": "{{ 3 }}" }).put({ ".app": link(".dotfiles/.app") })
    .ok("setup", "-u");
  const repo = m.commit({ "dotfiler.toml": 'templates = [".a", "c"]\ncopy = [".b"]' }).snapshot().repo;
  assertMatch(m.run("setup", "-uy").err, /conflict at .*\.app\/c: it leads into the repo/);
  assertEquals([m.snapshot().repo, m.snapshot().home[".a"], m.snapshot().home[".b"]], [
    repo,
    "file 644 2",
    "file 644 b",
  ]);
});

test("a folder linked whole that holds an excluded file is said so", (m) => {
  withManifest(m, '[packages.p]\ntarget = "~/.p"\nmode = "link-dir"\nignore = ["notes"]', {
    "p/notes": "",
    "p/rc": "",
  });
  assertMatch(m.ok("setup", "-u").err, /\.p is linked whole, so no exclusion.*: notes/);
});

test("a copy: edited here, changed there, or both", (m) => {
  m.withRepo().put({ ".a": "1", ".b": "1", ".c": "1" }).ok("ingest", "--copy", ".a", ".b", ".c");
  put(m.repo, { ".b": "repo", ".c": "repo" });
  m.put({ ".a": "home", ".c": "home" });
  assertEquals(m.states(), { ".a": "modified", ".b": "outdated", ".c": "conflict" });
  assertMatch(
    m.run("ingest", "--changed").err,
    /conflict at .*\.c: it was edited here, and its source has changed too/,
  );
  m.run("setup", "-u");
  assertEquals([".dotfiles/.a", ".b", ".c", ".dotfiles/.c"].map((name) => m.read(name)), [
    "home",
    "repo",
    "home",
    "repo",
  ]);
  m.sh("rm .dotfiles/.b .dotfiles/.c");
  assertMatch(m.ok("setup", "-u").err, /\.c is no longer wanted, but was edited here, so it stays/);
  assertEquals([m.has(".b"), m.read(".c")], [false, "home"]);
});

test("ingest --template, --package and --copy keep the manifest's comments, and convert what is tracked", (m) => {
  withManifest(m, '# Mine.\n\n# The editor.\n[packages.nvim]\ntarget = "~/.config/nvim" # here\n', {
    "nvim/init.lua": "",
  });
  m.put({ ".t": "a {{ b }} ${#c}\n", ".z": "z", ".config/nvim/new.lua": "n", ".l [1]": "l" }).ok(
    "setup",
    "-u",
    "-i",
    ".l [1]",
  );
  for (
    const args of [["--template", ".t"], ["--package", "zsh", ".z"], [".config/nvim/new.lua"], [
      "--copy",
      ".l [1]",
    ]]
  ) {
    assertPromises(m, ["ingest", ...args]);
    m.ok("ingest", ...args);
  }
  assertEquals(m.git("ls-files").split("\n"), [
    ".l [1]",
    ".t.tmpl",
    "dotfiler.toml",
    "nvim/init.lua",
    "nvim/new.lua",
    "zsh/.z",
  ]);
  assertEquals([new Set(Object.values(m.states())), m.linkOf(".l [1]")], [new Set(["ok"]), undefined]);
  assertMatch(
    m.read(".dotfiles/dotfiler.toml"),
    /^# Mine\.\n[^]*# The editor\.\n\[packages.nvim\]\n.* # here\n/,
  );

  m.put({ ".t": "edited" }).refuses(["ingest", "-y", ".t"], /holds a tag/);
  assertMatch(m.ok("ingest", "--changed").err, /left out .*\.t: .*holds a tag/);
  m.ok("setup", "-x", ".z", ".t");
  assertEquals([m.read(".z"), m.read(".t"), placed(m).length], ["z", "edited", 3]);
});

test("skip_empty places nothing for an empty template, and a binary file stays as it is", (m) => {
  const bytes = new Uint8Array([1, 0, 0, 123, 123, 255]);
  withManifest(m, 'templates = ["*"]\nskip_empty = true', {
    empty: "{% if false %}x{% endif %}\n",
    binary: bytes,
    crlf: "a\r\n",
  }).ok("setup", "-u");
  assertEquals([placed(m), Deno.readFileSync(m.at("binary")), m.read("crlf")], [
    ["binary", "crlf"],
    bytes,
    "a\r\n",
  ]);
});

for (
  const [manifest, message, tree] of [
    ["[packages.a]\nmoed = 'copy'", /dotfiler.toml: packages.a.moed: unknown key\nhint: did you mean "mode"/],
    ["[packages.a]\nmode = 'cpoy'", /packages.a.mode: "cpoy" is not allowed\nhint: did you mean "copy"/],
    ["[packages.a]\nenabled = 'yes'", /packages.a.enabled: expected boolean, found "yes"/],
    ["packages = ['a']", /packages: expected a table, found a list/],
    ["\n\n[packages", /dotfiler.toml:3: /],
    ["[packages.a]\nsource = 'aa'", /packages.a.source: .*aa does not exist/],
    ["[packages.a]\nsource = '../..'", /is not inside the repo/],
    ["[packages.a]\ntarget = '~/../out'", /leads out of the home/],
    ["[packages.a]\ntarget = '$NOPE/x'", /\$NOPE is not set/],
    ["[packages.a]\ntarget = '~/{{ nope }}'", /packages.a.target: "nope" is not defined/],
    ["[packages.a]\n[packages.b]", /packages.a .* and packages.b .* both want .*\/f/],
    [
      "[packages.a]\ntarget = '~/.d'\nmode = 'link-dir'\n[packages.b]\ntarget = '~/.d/in'",
      /packages.b .* wants .*, inside .*\.d, which packages.a/,
    ],
    [
      "[profiles.x]\ninclude = ['y']\n[profiles.y]\ninclude = ['x']",
      /profiles.y.include: a cycle: x -> y -> x/,
    ],
    [
      "[packages.nvim]\nsource = 'a'\n[profiles.x]\npackages = ['nvmi']",
      /no package "nvmi"\nhint: did you mean "nvim"/,
    ],
    ["[vars]\na = '{{ b }}'\nb = '{{ a }}'", /vars.a: a cycle: a -> b -> a/],
    ["templates = ['t']\n[vars.a]\nx = '{{ a.y }}'\ny = '{{ a.x }}'", /vars.a: a cycle: a.x -> a.y -> a.x/, {
      t: "{{ a.x }}",
    }],
    ["[profiles.constructor]\ntags = 1", /profiles.constructor.tags: expected a string/],
    ["[hooks]\nafter_updte = []", /did you mean "after_update"/],
    ["templates = ['t']\n[vars]\nemail = ''", /\/t:2: "emial" is not defined\nhint: did you mean "email"/, {
      t: "\n{% if emial %}{% endif %}",
    }],
    ["templates = ['t']", /\/t:2: this if has no endif/, { t: "\n{% if 1 %}" }],
    ["templates = ['t']", /\/t:1: there is no template "..\/..\/gitconfig"/, {
      t: '{% include "../../gitconfig" %}',
    }],
    ["templates = ['t']", /nested more than 32 deep/, { t: '{% include "t" %}' }],
    ["templates = ['t']", /limit of 16 MiB/, { t: "x".repeat(17 << 20) }],
    [
      "templates = ['t']\n[command_vars]\nv = 'echo why >&2; false'",
      /command_vars.v: its command failed with exit code 1 \(why\)/,
      { t: "{{ v }}" },
    ],
  ]
) {
  test(`a bad manifest or template changes nothing: ${message.source.slice(0, 50)}`, (m) => {
    withManifest(m, manifest, { "a/f": "", "b/f": "", ...tree }).refuses(["setup", "-uy"], message);
  });
}

test("one part of a var may use another, even through a second var", (m) => {
  const manifest = `templates = ["t"]
    [vars]
    short = "{{ box.name | upper }}"
    box = { label = "{{ short }} {{ box.sizes[1] }}", name = "blue", sizes = [2, "{{ box.sizes[0] + 1 }}"] }`;
  withManifest(m, manifest, { t: "{{ short }}: {{ box.label }}" }).ok("setup", "-u");
  assertEquals(m.read("t"), "BLUE: BLUE 3");
});

test("an unknown profile is refused wherever it is named", (m) => {
  withManifest(m, "[profiles.work]");
  for (const args of [["setup", "-u", "--profile", "wrok"], ["config", "set", "profile", "wrok"]]) {
    m.refuses(args, /did you mean "work"/);
  }
});

test("a manifest, a config and a template mean the same however they are saved", (m) => {
  m.withRepo();
  for (const [name, save] of Object.entries(SAVED_AS)) {
    put(m.repo, {
      "dotfiler.toml": save('templates = ["t"]\n[vars]\na = "é"\n'),
      t: save("{{ a }}{{ b }}\nend\n"),
    });
    m.put({ ".config/dotfiler/config.toml": save("# note\n[vars]\nb = 1\n") }).ok(
      "config",
      "set",
      "vars.b",
      "2",
    );
    m.ok("setup", "-u");
    assertMatch(m.read("t"), /^é2 *\nend *\n?$/, name);
  }
});

test("config get, set and unset", (m) => {
  m.put({ ".config/dotfiler/config.toml": '[update]\nmode = "auto" # why\n' });
  for (
    const [key, value] of [["update.mode", "reminder"], ["update.frequency", "60"], ["profile", "2024"], [
      "vars.v",
      "1.10",
    ], ["vars.list", '["a", 1]']]
  ) {
    m.ok("config", "set", key, value);
    assertEquals(m.ok("config", "get", key).out, `${value}\n`);
  }
  assertStringIncludes(m.ok("config", "get").out, 'mode = "reminder" # why');
  m.refuses(["config", "set", "update.mode", "atuo"], /did you mean "auto"/);
  m.ok("config", "unset", "profile");
  m.refuses(["config", "get", "profile"], /not set/);
});

test("ingesting a copy that is only out of date does not turn the repo back", (m) => {
  m.withRepo({ "dotfiler.toml": 'copy = ["*"]', ".app/a": "old" }).ok("setup", "-u");
  assertMatch(m.commit({ ".app/a": "new" }).ok("ingest", "-y", ".app").err, /the repo's is newer/);
  assertEquals(m.read(".dotfiles/.app/a"), "new");
});

test("a var's script may arrive with it, and a preview lists the hooks that will be there", (m) => {
  const origin = follower(m);
  origin.send({
    "dotfiler.toml":
      'templates = "t"\ncommand_vars.v = "sh .nounpack/v"\nhooks.after_update = "true"\nhooks.after_init = "true"',
    ".nounpack/v": "echo new",
    t: "{{ v }}",
  });
  assertEquals(m.ok("update", "-D").lines.at(-1), "run true (after the command)");
  m.ok("update");
  assertEquals([m.read("t"), m.other("third").ok("init", "-D", origin.remote).lines.at(-1)], [
    "new",
    "run true (after the command)",
  ]);
});

test("a converted file stays in its package, and a package that loses its last file is switched off", (m) => {
  m.withRepo().put({ ".w": "w", ".x": "x" }).ok("ingest", "--package", "work", ".w", ".x");
  m.ok("ingest", "--template", ".w");
  m.ok("ingest", "--copy", ".x");
  assertEquals([m.git("ls-files"), m.linkOf(".x")], ["dotfiler.toml\nwork/.w.tmpl\nwork/.x", undefined]);
  m.put({ ".y": "y" }).ok("ingest", "--package", "one", ".y");
  m.ok("ingest", "--package", "two", ".y");
  const other = m.other();
  other.ok("init", m.commit().repo);
  assertEquals(other.states(), { ".w": "ok", ".x": "ok", ".y": "ok" });
});

test("hook install edits the template of a rendered rc file", (m) => {
  withManifest(m, 'templates = "*.tmpl"', { ".zshrc.tmpl": "# {{ 1 }}\n" }).ok("setup", "-u");
  m.ok("hook", "install", "zsh");
  assertEquals([m.read(".zshrc").replace("# 1", "# {{ 1 }}"), m.states()], [m.read(".dotfiles/.zshrc.tmpl"), {
    ".zshrc": "ok",
  }]);
  assertStringIncludes(m.read(".zshrc"), "check_update.zsh");
});

test("sync names an edited copy, and does not send a broken manifest", (m) => {
  follower(m, { "dotfiler.toml": 'copy = ".a"', ".a": "a" });
  assertMatch(m.put({ ".a": "edited" }).ok("sync").err, /not sent: .*\.a\nhint: dotfiler sync --changed/);
  put(m.repo, { "dotfiler.toml": "copy = [" });
  m.refuses(["sync"], /dotfiler.toml:1/);
});
