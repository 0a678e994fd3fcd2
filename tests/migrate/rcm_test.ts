// Migrating from rcm. The real program says what the home should be.
import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { file, link, put, test } from "../support/machine.ts";
import { migrated, seenIn } from "../support/migration.ts";

const files = (...names) => Object.fromEntries(names.map((name) => [name, `${name}\n`]));

/** Checks a fresh home against rcm's, and that rcm's own is adopted. */
function likeRcm(m, tree, home = {}) {
  const theirs = m.other().put(home);
  put(theirs.repo, tree);
  theirs.sh("rcup", { env: { RCRC: tree.rcrc && `${theirs.repo}/rcrc`, HOSTNAME: "desk" } });
  const wanted = seenIn(theirs.home);
  for (const machine of [m.put(home), theirs]) {
    machine.env.DOTFILER_HOSTNAME = "desk";
    machine.omitted = migrated(machine, "rcm", machine === m ? tree : {});
    assertEquals(machine.ok("setup", "-u").err.match(/conflict|linked whole/), null);
    assertEquals(seenIn(machine.home), wanted);
  }
}

const TREE = {
  ...files(
    "README.md",
    "LICENSE",
    "zshrc",
    "zshrc~",
    ".hidden",
    "gitconfig",
    "vimrc",
    "ssh/config",
    "ssh/.keep",
  ),
  ...files("vim/a.vim", "vim/pack/p/.hidden", "vim/pack/p/README.md", "config/app/doc.md", "config/app/conf"),
  ...files("config/app/cache/x", "config/bin/y", "netrc", "mail/.hidden", "mail/rc"),
  ...files("tag-work/gitconfig", "tag-work/vimrc", "tag-home/gitconfig", "tag-home/inputrc", "tag-off/zshrc"),
  ...files("host-desk/vimrc", "host-desk/bin/z", "host-lap/vimrc", "host-lap/laprc"),
  "bin/hello": file("#!/bin/sh\n", 0o755),
  "zprofile": link("zshrc"),
  "dead": link("nowhere"),
};

test("rcm: every setting, tags, hosts and hooks", ["rcup"], (m) => {
  likeRcm(m, {
    ...TREE,
    rcrc: `# mine
DOCS='*.md'
EXCLUDES="$DOCS \\
  config/*/cache" # litter
export UNDOTTED=bin; TAGS="work home"
SYMLINK_DIRS="vim/pack/* mail"
COPY_ALWAYS="ssh/* netrc mail"
DOTFILES_DIRS="$HOME/.dotfiles"
`,
    "hooks/pre-up": file("#!/bin/sh\nexit 1\n", 0o755),
    "hooks/post-up/1 first": file("#!/bin/sh\nexit 0\n", 0o644),
    "hooks/post-up/2-second": file('#!/bin/sh\nbasename "$PWD" > ~/.ran\n', 0o755),
  });
  assertEquals(m.omitted.length, 1);
  m.assertLinked(".vim/pack/p", "vim/pack/p");
  assertEquals([m.linkOf(".ssh/config"), m.linkOf(".netrc")], [undefined, undefined]);
  m.ok("config", "set", "packages.tag-off", "true");
  m.ok("setup", "-u", { env: { DOTFILER_HOSTNAME: "lap" } });
  m.assertLinked(".zshrc", "tag-off/zshrc");
  m.assertLinked(".vimrc", "host-lap/vimrc");
});

test("rcm: no rcrc", ["rcup"], (m) => likeRcm(m, TREE));

test("rcm: ~/.rcrc, with HOSTNAME and a directory before the patterns", ["rcup"], (m) => {
  likeRcm(m, TREE, { ".rcrc": 'HOSTNAME=lap\nEXCLUDES="*:vim netrc"\n' });
});

test("rcm: several directories in one repo", ["rcup"], (m) => {
  likeRcm(m, {
    ...files("mine/zshrc", "base/zshrc", "base/vimrc", "base/host-desk/zshrc"),
    rcrc: 'DOTFILES_DIRS="~/.dotfiles/mine $HOME/.dotfiles/base $HOME/absent"\n',
  });
  assertStringIncludes(m.omitted.join(), "DOTFILES_DIRS (~/absent)");
});

test("rcm: a link to a folder is entered", ["rcup"], (m) => {
  likeRcm(m, {
    ...files("vim/init.vim", "vim/.hidden", "config/x"),
    "config/nvim": link("../vim"),
    rcrc: "\n",
  });
});

test("rcm: branches on the system and on files are decided as the shell would", ["rcup"], (m) => {
  likeRcm(m, {
    ...files("zshrc", "a", "b", "c", "d", "e", "tag-Linux/l", "tag-Darwin/m", "tag-other/o"),
    rcrc: `EXCLUDES=rcrc
if [ "$(uname)" = Plan9 ]; then
  if [ a = a ]; then EXCLUDES="$EXCLUDES a"; else EXCLUDES="$EXCLUDES e"; fi
elif test -d "$HOME/.dotfiles"
then EXCLUDES="$EXCLUDES b"
else
  EXCLUDES="$EXCLUDES c"
fi
case \`uname -s\` in
  Plan9) TAGS=other ;;
  Linux*|"Darwin")
    TAGS=$(uname)
    if [ -e ~/absent ]; then UNDOTTED=c; else UNDOTTED=d; fi
    ;;
  *) TAGS=other ;;
esac
`,
  });
  assertStringIncludes(m.omitted.join(), "this machine's answer");
});

test("rcm: no branch of a question that needs a shell is taken", (m) => {
  migrated(m, "rcm", {
    ...files("a", "b", "c"),
    rcrc: "EXCLUDES=rcrc\nif grep -q x y; then EXCLUDES=a; else EXCLUDES=b; fi\nf() {\n  EXCLUDES=c\n}\n",
  });
  m.ok("setup", "-u");
  assertEquals(Object.keys(seenIn(m.home)).sort(), [".a", ".b", ".c"]);
});

test("rcm: what needs a shell is listed, and not run", (m) => {
  const omitted = migrated(m, "rcm", {
    ...files("zshrc", "a", "b", "tag-mac/c"),
    rcrc:
      'EXCLUDES="rcrc a $(touch ~/ran)"\nif [ -d /x ]; then\n  TAGS=mac\nfi\ntouch ~/ran\nCOLOUR=1\nUNDOTTED=b\n',
  }).join("\n");
  for (const key of ["EXCLUDES", "line 3 (TAGS=mac)", "line 5", "COLOUR"]) assertStringIncludes(omitted, key);
  m.ok("setup", "-u");
  assert(!m.has("ran"));
  assertEquals(Object.keys(seenIn(m.home)).sort(), [".zshrc", "b"]);
});

test("rcm: a broken rcrc is refused", (m) => {
  put(m.repo, { rcrc: '\nTAGS="work\n' });
  m.refuses(["migrate"], /rcrc: line 2: this " is never closed/);
});
