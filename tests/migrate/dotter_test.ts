// dotter is not run here, so the right values follow its source and its manual.
import { assert, assertEquals, assertMatch, assertNotMatch } from "@std/assert";
import { exists, file, link, modeOf, put, test } from "../support/machine.ts";
import { migrated, seenIn } from "../support/migration.ts";

const GLOBAL = ".dotter/global.toml";

/** `tree` is committed, and `local` is this machine's local.toml, which is not. */
function movedIn(m, tree, local, ...args) {
  m.withRepo({ ".gitignore": "local.toml\nprivate.toml\n", ...tree });
  return migrated(m, "dotter", local === undefined ? {} : { ".dotter/local.toml": local }, ...args);
}

const manifestOf = (m) => m.read(".dotfiles/dotfiler.toml");

function placed(m, ...args) {
  m.ok("setup", "-u", ...args);
  return seenIn(m.home);
}

const SHELLS = {
  [GLOBAL]: `
[base.files]
gitconfig = "~/.gitconfig"
[base.variables]
email = "me@home"
font = { face = "Mono", size = 10 }
[zsh]
depends = ["base"]
files = { rc = "~/.zshrc" }
variables = { prompt = "{{%}}" }
[bash]
depends = ["base"]
files = { rc = "~/.bashrc" }
variables = { prompt = "$" }
[gui.variables]
terminal = "foot"
`,
  gitconfig: "{{email}} {{font.face}} {{font.size}}\n",
  rc:
    "{{prompt}}{{#if terminal}} {{terminal}}{{/if}}{{#if dotter.packages.bash}} bash{{/if}}{{#if home}} home{{/if}}\n",
};

test("every form of a file rule, and what dotter placed is taken over", (m) => {
  m.put({
    ".plain": link(`${m.repo}/plain`),
    ".config/app/filled": "1\n",
    ".config/app/themes/dark": link(`${m.repo}/themes/dark`),
    ".alias": link(`${m.repo}/plain`),
    ".whole": link(`${m.repo}/whole`),
  });
  const omitted = movedIn(m, {
    [GLOBAL]: `
[default.variables]
n = 1
[default.files]
plain = "~/.plain"
alias = "~/.alias"
"app/" = "~/.config/app/"
"app/moved" = "\${NOT_SET:-~/.other}/moved"
"app/never" = { target = "~/.never", type = "symbolic", if = "(eq n 2)" }
braces = { target = "$HOME/.braces", type = "symbolic", if = "(eq n 1)" }
copied = { target = "~/.copied", type = "template", if = '(is_executable "sh")' }
whole = { target = "~/.whole", type = "symbolic", recurse = false }
unused = ""
`,
    plain: "a",
    alias: link("plain"),
    "app/filled": "{{n}}\n",
    "app/run.tmpl": file("{{n}}", 0o755),
    "app/moved": "b",
    "app/never": "c",
    "app/themes": link("../themes"),
    "themes/dark": "d",
    braces: "{{n}}",
    copied: "e",
    "whole/x": "{{n}}",
    unused: "",
  }, 'packages = ["default"]');
  assertEquals(omitted, []);
  assertEquals(placed(m), {
    ".alias": "a",
    ".braces": "{{n}}",
    ".config/app/filled": "1\n",
    ".config/app/run.tmpl": "(executable) 1",
    ".config/app/themes/dark": "d",
    ".copied": "e",
    ".other/moved": "b",
    ".plain": "a",
    ".whole/x": "{{n}}",
  });
  m.assertLinked(".braces", "braces");
  m.assertLinked(".whole", "whole");
  assert(!Deno.lstatSync(m.at(".copied")).isSymlink);
  assertEquals(m.ok("migrate").out.match(/^write/m), null);
  assertEquals(m.ok("setup", "-u").out, "");
});

test("the default type of the settings holds for rules that name none", (m) => {
  movedIn(m, {
    [GLOBAL]: '[settings]\ndefault_target_type = "symbolic"\n[a.files]\nrc = "~/.rc"',
    rc: "{{ not a template",
  }, 'packages = ["a"]');
  assertEquals(placed(m), { ".rc": "{{ not a template" });
});

test("local.toml goes to the machine's config, and each machine gets the same manifest", (m) => {
  movedIn(m, SHELLS, 'packages = ["zsh"]\n[variables]\nemail = "me@work"\nfont.size = 14');
  assertEquals(placed(m), { ".gitconfig": "me@work Mono 14\n", ".zshrc": "{{%}}\n" });
  assertNotMatch(manifestOf(m), /me@work/);

  const other = m.other();
  movedIn(other, SHELLS, 'packages = ["bash", "gui"]');
  assertEquals(manifestOf(other), manifestOf(m));
  assertEquals(placed(other), { ".gitconfig": "me@home Mono 10\n", ".bashrc": "$ foot bash\n" });
});

test("a fresh clone places nothing, and both ways on that it is given work", (m) => {
  m.withRepo(SHELLS);
  const { out, err } = m.ok("migrate");
  assertMatch(out + err, /no package is picked yet[^]*packages = \["base"\][^]*with-zsh/);
  assertEquals(placed(m), {});
  assertEquals(placed(m, "--profile", "with-bash")[".bashrc"], "$ bash\n");
  put(m.repo, { ".dotter/local.toml": 'packages = ["base"]' });
  m.ok("migrate");
  assertEquals(placed(m), { ".gitconfig": "me@home Mono 10\n" });
});

const HOSTS = {
  ...SHELLS,
  ".dotter/desk.toml": 'includes = [".dotter/os/mac.toml"]\npackages = ["zsh"]\n[files]\ngitconfig = ""',
  ".dotter/os/mac.toml": '[zsh.files]\nrc = "~/Library/zshrc"\n[zsh.variables]\nprompt = "mac"',
};

test("a host's shared config becomes its profile, with its includes and overrides", (m) => {
  movedIn(m, HOSTS);
  assertEquals(placed(m, { env: { DOTFILER_HOSTNAME: "desk" } }), { "Library/zshrc": "mac\n" });
});

test("local.toml outranks the host's config", (m) => {
  m.env.DOTFILER_HOSTNAME = "desk";
  movedIn(m, HOSTS, 'packages = ["base"]');
  assertEquals(placed(m), { ".gitconfig": "me@home Mono 10\n" });
});

test("a config that is named stands for local.toml", (m) => {
  movedIn(m, HOSTS, undefined, `${m.repo}/.dotter/desk.toml`);
  assertEquals(placed(m), { "Library/zshrc": "mac\n" });
});

test("no text of a config that git does not track reaches the repo", (m) => {
  m.env.DOTFILER_HOSTNAME = "desk";
  m.withRepo(SHELLS);
  migrated(m, "dotter", {
    ".dotter/private.toml": '[base.variables]\nemail = "hidden@work"',
    ".dotter/desk.toml": `includes = [".dotter/private.toml"]
packages = ["zsh"]
files.rc = { target = "~/.hidden-rc", type = "template", append = "hidden {{font.size}}" }`,
  });
  assertEquals(placed(m), { ".gitconfig": "hidden@work Mono 10\n", ".hidden-rc": "{{%}}\nhidden 10" });
  assertEquals(
    m.sh("grep -rl hidden . | sort", { cwd: m.repo }),
    "./.dotter/desk.toml\n./.dotter/private.toml\n",
  );
});

test("git says which configs it tracks, whatever form its index has, and in the preview of init", (m) => {
  const remote = m.withRepo({ ...HOSTS, ".dotter/desk-2.toml": 'packages = ["base"]' }).publish();
  assertMatch(
    m.other().ok("init", "-D", remote, { env: { DOTFILER_HOSTNAME: "desk" } }).out,
    /Library\/zshrc/,
  );
  m.git("update-index", "--index-version", "4");
  migrated(m, "dotter", { ".dotter/own.toml": 'packages = ["base"]' });
  assertEquals(
    m.json("list", "--profiles").map(({ name }) => name).filter((name) => /^(desk|own)/.test(name)).sort(),
    ["desk", "desk-2"],
  );
});

test("prepend and append are rendered around the source, and an edit still reaches it", (m) => {
  movedIn(m, {
    [GLOBAL]: `[a]
variables.n = 1
files.rc = { target = "~/.rc", type = "template", prepend = "top {{n}}\\n", append = "end\\n" }
files.more = { target = "~/more", type = "template", append = "!" }`,
    rc: file("middle {{n}}\n", 0o755),
    "more/deep/x": "x",
  }, 'packages = ["a"]');
  assertEquals(placed(m), { ".rc": "(executable) top 1\nmiddle 1\nend\n", "more/deep/x": "x!" });
  m.edit(".rc", "top 1\ncentre 1\nend\n");
  m.ok("ingest", m.at(".rc"));
  assertEquals(m.read(".dotfiles/rc"), "centre {{n}}\n");
  assertEquals(modeOf(`${m.repo}/rc`), 0o755);
});

test("what cannot be carried is named, and the rest is placed", (m) => {
  const omitted = movedIn(m, {
    [GLOBAL]: `
[helpers]
shade = ".dotter/shade.rhai"
[a.files]
app = "~/app"
single = "~/.single"
hosts = { target = "/etc/dotfiler-test-hosts", type = "symbolic", owner = "root" }
gone = "~/.gone"
windows = 'C:\\rc'
`,
    ".dotter/pre_undeploy.sh": "true",
    ".dotter/old.toml": 'packages = ["removed"]',
    "app/fine": "a",
    "app/theme": '{{include_template "single"}}',
    single: "\n{{shade 1}}",
    hosts: "",
    windows: "",
  }, 'packages = ["a"]');
  assertEquals(omitted.map((line) => line.split(": ").slice(0, 2).join(": ")), [
    `${GLOBAL}: helpers.shade`,
    ".dotter/pre_undeploy.sh: this hook is not run",
    "app/theme: this template is not placed",
    "single: this template is not placed",
    `${GLOBAL}: a.files.hosts`,
    `${GLOBAL}: a.files.gone`,
    `${GLOBAL}: a.files.windows`,
    ".dotter/old.toml: the whole file",
  ]);
  assertMatch(omitted[2], /in single, line 2: dotfiler has no helper "shade"/);
  assertEquals(placed(m), { "app/fine": "a" });
});

test("migrate runs nothing, and setup runs the deploy hooks around the files", (m) => {
  movedIn(m, {
    [GLOBAL]: '[a]\nfiles.rc = "~/.rc"\nvariables.word = "after"',
    ".dotter/pre_deploy.sh": "test -e ~/.rc || echo before >>~/log",
    ".dotter/post_deploy.sh": "test -e ~/.rc && echo {{word}} >>~/log",
    rc: '{{command_output "touch ../ran; echo a"}}',
  }, 'packages = ["a"]');
  assertEquals(seenIn(m.home), {});
  assertEquals(placed(m), { ".rc": "a\n", log: "before\nafter\n", ran: "" });
});

test("of two sources with one target, the first by name is placed", (m) => {
  movedIn(
    m,
    { [GLOBAL]: '[x.files]\nb = "~/.rc"\n[y.files]\na = "~/.rc"', a: "a", b: "b" },
    'packages = ["x", "y"]',
  );
  assertEquals(placed(m), { ".rc": "a" });
});

test("afterwards ingest puts a file beside its neighbours, and takes templates in", (m) => {
  movedIn(m, { [GLOBAL]: '[a.files]\nnvim = "~/.config/nvim"', "nvim/init.lua": "" }, 'packages = ["a"]');
  placed(m);
  m.put({ ".config/nvim/keys.lua": "x = {{1}}", ".config/nvim/theme.lua": "y = {{2}}", ".inputrc": "z" });
  const before = seenIn(m.home);
  m.ok("ingest", m.at(".config/nvim/keys.lua"), m.at(".inputrc"));
  m.ok("ingest", "--template", m.at(".config/nvim/theme.lua"));
  m.assertLinked(".config/nvim/keys.lua", "nvim/keys.lua");
  assertEquals(m.read(".dotfiles/nvim/theme.lua"), "y = \\{{2}}");
  assertEquals(placed(m), before);
});

test("a mistake in this machine's config is refused, and nothing is written", (m) => {
  m.withRepo(SHELLS);
  for (
    const [local, message] of [
      ['packages = ["zhs"]', /local\.toml: there is no package "zhs"/],
      ['includes = ["none.toml"]\npackages = []', /includes: .*none\.toml does not exist/],
      ["[variables]", /packages: it is missing/],
      ['packages = []\nfiles.rc = { target = "~/.rc", type = "copy" }', /there is no type "copy"/],
    ]
  ) {
    put(m.repo, { ".dotter/local.toml": local });
    m.refuses(["migrate"], message);
  }
  assert(!exists(`${m.repo}/dotfiler.toml`));
});
