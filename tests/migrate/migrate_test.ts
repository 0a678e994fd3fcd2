// The migrate command itself, whichever tool the repo is from.
import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { READERS } from "../../src/migrate/readers.ts";
import { put, test } from "../support/machine.ts";
import { migrated, seenIn } from "../support/migration.ts";
import { SAVED_AS } from "../support/saved_as.ts";

const MANIFEST = ".dotfiles/dotfiler.toml";
const KNOT = { Knotfile: "packages:\n  zsh:\n", "zsh/.zshrc": "zsh" };

/** For each tool with a config: its name, its text, and where the repo keeps ~/.zshrc. */
const CONFIGS = {
  stow: [".stowrc", "--dir=all\n--target=~\n", "all/zsh/.zshrc"],
  dotdrop: [
    "config.yaml",
    "config:\n  dotpath: zsh\ndotfiles:\n  f:\n    src: .zshrc\n    dst: ~/.zshrc\n" +
    "profiles:\n  default:\n    dotfiles: [f]\n",
  ],
  dotbot: ["install.conf.yaml", "- link:\n    ~/.zshrc: zsh/.zshrc\n"],
  rcm: ["rcrc", 'EXCLUDES="rcrc"\nTAGS=work\n', "tag-work/zshrc"],
  knot: ["Knotfile", KNOT.Knotfile],
  dotctl: [
    "config.yaml",
    "configurations:\n- status: Ready\n  links:\n  - { source: zsh/.zshrc, target: ~/.zshrc, mode: Soft }\n",
  ],
  dartgun: ["dartgun.json", '{\n"darts": [{ "location": "zsh/.zshrc", "destination": "~/.zshrc" }]\n}\n'],
  "dotfiler-js": [".dotfiler", "configs:\n- src: zsh/.zshrc\n  dest: ~/.zshrc\n"],
  dotfilesrc: [".dotfilesrc", "[dotfiles]\nprefix = _\n", "_zshrc"],
  dotm: ["hooks.toml", 'pre_update = ["true"]\n'],
  dfm: [".dfm.yml", "hooks:\n  after_sync: [ls]\n", "zshrc"],
  dotfileslinker: ["dotfiles_ignore", "a\n*.log\n", "HOME/.zshrc"],
  lnk: [".lnkignore", "a\n*.log\n", ".zshrc"],
  "dot-filer": ["targets", "/home/no-such-user/.zshrc\n", "home/no-such-user/.zshrc"],
  "home-dir": [".gitignore", "desk/*\n!desk/.zshrc\n", "desk/.zshrc"],
};

test("an unrecognised repo is told what was looked for", (m) => {
  put(m.repo, { "notes.txt": "" });
  const { err } = m.refuses(["migrate"], /from no tool that dotfiler knows/);
  for (const { name, looksFor } of READERS) assertStringIncludes(err, `${looksFor} (${name})`);
});

test("a repo of two tools is refused until one is named", (m) => {
  put(m.repo, { ...KNOT, "install.conf.yaml": CONFIGS.dotbot[1] });
  m.refuses(["migrate"], /more than one tool: dotbot \(.*\) and knot \(.*Knotfile\)\nhint: .*--from/);
  migrated(m, "knot", {}, "--from", "knot");
  migrated(m, "dotbot", {}, "-y", `${m.repo}/install.conf.yaml`);
});

test("a broken config is named with its line", (m) => {
  put(m.repo, { Knotfile: "packages:\n  a: b: c\n" });
  m.refuses(["migrate"], /Knotfile:2: /);
});

test("an unknown tool gets a suggestion, and a missing file is named", (m) => {
  put(m.repo, KNOT);
  m.refuses(["migrate", "--from", "dotdorp"], /"dotdorp"\nhint: .*dotdrop/, 2);
  m.refuses(["migrate", "nothing.yaml"], /nothing\.yaml does not exist/);
});

test("a dry run prints the manifest and writes nothing", (m) => {
  put(m.repo, KNOT);
  const before = m.snapshot();
  const { out, err } = m.ok("migrate", "-D");
  assertEquals(m.snapshot(), before);
  m.ok("migrate");
  for (const line of m.read(MANIFEST).split("\n")) assertStringIncludes(out + err, line);
});

test("a manifest that is there is replaced only with -y, and undo brings it back", (m) => {
  put(m.repo, { ...KNOT, "dotfiler.toml": "# mine\n" });
  const before = m.snapshot();
  const unasked = m.run("migrate");
  assertEquals(unasked.code, 1);
  assertMatch(unasked.out + unasked.err, /there is a manifest already/);
  assertEquals(m.snapshot(), before);
  const declined = m.run("migrate", "-n");
  assert(!/Next:/.test(declined.out + declined.err), declined.out + declined.err);
  assertEquals(m.snapshot(), before);
  migrated(m, "knot", {}, "-y");
  assertMatch(m.read(MANIFEST), /from knot/);
  m.ok("undo");
  assertEquals(m.snapshot(), before);
});

test("migrating again changes nothing, and one undo a step goes back", (m) => {
  put(m.repo, KNOT);
  const before = m.snapshot();
  m.ok("migrate");
  m.ok("migrate");
  m.ok("setup", "-u");
  m.ok("undo");
  assert(!m.has(".zshrc") && m.has(MANIFEST));
  m.ok("undo");
  assertEquals(m.snapshot(), before);
});

for (const named of ["code/dots", "code/dots/Knotfile"]) {
  test(`the next setup finds the repo of ${named}`, (m) => {
    put(m.at("code/dots"), KNOT);
    m.ok("migrate", named);
    m.ok("setup", "-u");
    assertEquals(m.linkOf(".zshrc"), m.at("code/dots/zsh/.zshrc"));
  });
}

for (const [tool, [name, text, source = "zsh/.zshrc"]] of Object.entries(CONFIGS)) {
  test(`${tool} alone claims its repo, however ${name} was saved`, (m) => {
    migrated(m, tool, { [name]: text, [source]: "zsh" });
    const manifest = m.read(MANIFEST);
    for (const [way, save] of Object.entries(SAVED_AS)) {
      Deno.removeSync(m.at(MANIFEST));
      migrated(m, tool, { [name]: save(text) });
      assertEquals(m.read(MANIFEST), manifest, way);
    }
    m.ok("setup", "-u");
    assertEquals(seenIn(m.home), { ".zshrc": "zsh" });
  });
}

test("a repo that has something of two tools' layouts is claimed by one", (m) => {
  const kept = { "rcm/.rcrc": "", "stow/.stowrc": "", "zsh/.zshrc": "" };
  const repos = [
    ["dotbot", { ...kept, "install.conf.yaml": CONFIGS.dotbot[1] }],
    ["dotdrop", { ...kept, "config.yaml": CONFIGS.dotdrop[1] }],
    ["stow", kept],
    ["dotfileslinker", { "HOME/.zshrc": "", "ROOT/.hidden": "" }],
    ["stow", { "stow/a/.arc": "", "stow/b/.brc": "", "home/.zshrc": "" }],
    ["rcm", { "tag-a/zshrc": "", "home/.hidden": "" }],
    ["stow", { "HOME/.zshrc": "", "git/.gitconfig": "" }],
    ["stow", { "home/.zshrc": "", "work/.gitconfig": "" }],
    ["stow", { "host-a/.zshrc": "", "git/.gitconfig": "" }],
    ["rcm", { "tag-a/zshrc": "", "home/.keep": "", vimrc: "" }],
  ];
  repos.forEach(([tool, tree], index) => migrated(m.other(`machine-${index}`), tool, tree));
});
