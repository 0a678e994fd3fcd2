// Where a new file goes when the mirror does not take it.
import { assert, assertEquals, assertMatch } from "@std/assert";
import { exists, folder, put, test } from "../support/machine.ts";
import { migrated } from "../support/migration.ts";
import { assertPromises } from "../support/promises.ts";

/** Ingests `named`, and expects each file at its source, with nothing left to mend. */
function assertGoes(m, sources, named = Object.keys(sources)) {
  m.ok("setup", "-u");
  m.put(Object.fromEntries(Object.keys(sources).map((name) => [name, "x\n"]))).ok("ingest", ...named);
  for (const [name, source] of Object.entries(sources)) m.assertLinked(name, source);
  m.ok("status", "--check");
}

test("after stow, a file joins its neighbours or its program's package, or starts one", (m) => {
  migrated(m, "stow", {
    ".stowrc": "--dotfiles\n",
    "zsh/dot-zshrc": "",
    "editor/dot-config/nvim/init.lua": "",
  });
  assertGoes(m, {
    ".config/nvim/new.lua": "editor/dot-config/nvim/new.lua",
    ".zshenv": "zsh/dot-zshenv",
    ".vimrc": "vim/dot-vimrc",
    ".config/kitty/kitty.conf": "kitty/dot-config/kitty/kitty.conf",
  }, [".config/nvim", ".zshenv", ".vimrc", ".config/kitty"]);
  m.put({ ".netrc": "s\n" }).ok("ingest", "--encrypt", "-y", ".netrc");
  assert(exists(`${m.repo}/net/dot-netrc.age`));
});

test("a package of the whole repo takes what it can place singly", (m) => {
  migrated(m, "dotfilesrc", { ".dotfilesrc": "[dotfiles]\n", "bashrc": "" });
  assertGoes(m, { ".vimrc": "vimrc", ".vim/a": "vim/a", ".config/a/b": "home-2/.config/a/b" }, [
    ".vimrc",
    ".vim",
    ".config/a/b",
  ]);
});

test("a new folder does not go inside another package's source", (m) => {
  m.withRepo({
    "dotfiler.toml": 'mirror = false\n[packages.all]\nsource = "."\ndot_prefix = true\n' +
      '[packages.config]\ntarget = "~/.config"\nmode = "link-children"\n',
    "config/old": "",
  });
  assertGoes(m, { ".config/app/a": "app/a" }, [".config/app"]);
});

test("after rcm", (m) => {
  migrated(m, "rcm", { "rcrc": 'EXCLUDES="README"\n', "bashrc": "" });
  assertGoes(m, { ".vimrc": "vimrc", ".config/a/b": "config/a/b" });
});

test("after dotbot, a package is added, but never an empty one", (m) => {
  migrated(m, "dotbot", { "install.conf.yaml": "- link:\n    ~/.bashrc: bashrc\n", "bashrc": "" });
  assertGoes(m, { ".vimrc": "home/.vimrc", ".inputrc": "home/.inputrc" });
  const before = m.put({ "/../outside/cache/a": "", "/../outside/empty": folder() }).snapshot();
  assertMatch(m.ok("ingest", `${m.root}/outside`).err, /passed over/);
  assertEquals(m.snapshot(), before);
});

test("a path outside the home gets a package", (m) => {
  put(m.root, { "etc/hosts": "h\n", "etc/fstab": "f\n", "opt/a": "a\n" });
  m.withRepo({ ".a": "" }).ok("setup", "-u");
  assertPromises(m, ["ingest", `${m.root}/etc/hosts`]);
  m.ok("ingest", `${m.root}/etc/hosts`);
  m.ok("ingest", "--copy", "--package", "system", `${m.root}/opt/a`);
  assertEquals(Deno.readLinkSync(`${m.root}/etc/hosts`), `${m.repo}/etc/hosts`);
  assertEquals(m.states(), { ".a": "ok", [`${m.root}/etc/hosts`]: "ok", [`${m.root}/opt/a`]: "ok" });
  assert(exists(`${m.repo}/system/a`));
});
