// list, cat and cd.
import { assert, assertEquals } from "@std/assert";
import { BIN, test } from "../support/machine.ts";
import { Terminal } from "../support/terminal.ts";

const BYTES = Uint8Array.from({ length: 150_000 }, (_, index) => index % 251);

const REPO = {
  "dotfiler.toml": `templates = ["*.tmpl"]
copy = [".copied"]
[vars]
who = "anyone"
[links]
"~/.bare" = "/nowhere"
[packages.nvim]
target = "~/.nvim"
mode = "link-dir"
tags = ["editor"]
[packages.vault]
decode = 'touch "$HOME/opened"; grep -q good "$1" && tr a-z A-Z < "$1" > "$2"'
[packages.office]
[profiles.home]
[profiles.work]
packages = ["office"]
vars = { who = "worker" }
`,
  ".plain": BYTES,
  ".copied": "no line end",
  ".app/who.tmpl": "I am {{ who }}\n",
  ".broken.tmpl": "{% if %}",
  "nvim/init.lua": "lua\r\n",
  "vault/.good": "good\n",
  "vault/.locked": "bad\n",
  "office/.vpn": "vpn\n",
};

test("cat prints the wanted bytes, whatever is wrong with other files", (m) => {
  m.withRepo(REPO).put({ ".copied": "edited" });
  assert(m.command(BIN, ["cat", "-q", ".plain"]).outputSync().stdout.toHex() === BYTES.toHex());
  const { out } = m.ok("cat", ".copied", "~/.app/who", ".nvim/init.lua", `${m.repo}/.app/who.tmpl`);
  assertEquals(out, "no line endI am anyone\nlua\r\nI am anyone\n");
  assert(!m.has("opened"));
  assertEquals(m.ok("cat", ".good").out, "GOOD\n");
  for (
    const [path, message] of [
      [".broken", /\.broken\.tmpl:1/],
      [".locked", /\.locked/],
      [".app", /is a folder/],
      [".nvim", /is not a file/],
      [".bare", /only a link to \/nowhere/],
      [".nvim/none", /is not tracked/],
    ]
  ) assertEquals(m.refuses(["cat", ".copied", path], message).out, "");
});

test("another profile does not get this machine's vars and switches", (m) => {
  const config = 'profile = "home"\n[vars]\nwho = "me"\n[packages]\noffice = false\n';
  m.withRepo(REPO).put({ ".config/dotfiler/config.toml": config });
  assertEquals(m.ok("cat", "--profile", "home", ".app/who").out, "I am me\n");
  assertEquals(m.ok("cat", "--profile", "work", ".app/who", ".vpn").out, "I am worker\nvpn\n");
  assertEquals(m.ok("list", "--profiles").lines, ["home (active)", "work"]);
});

test("list names each form and package, and opens no secret", (m) => {
  m.withRepo(REPO);
  const list = (...args) => m.ok("list", ...args).lines.map((line) => line.replace(m.home, "~"));
  assertEquals(list(), [
    "template ~/.app/who",
    "link ~/.bare",
    "template ~/.broken",
    "copy ~/.copied",
    "secret ~/.good (vault)",
    "secret ~/.locked (vault)",
    "link ~/.nvim (nvim)",
    "link ~/.plain",
  ]);
  assert(!m.has("opened"));
  assertEquals(list("--tag", "editor"), ["link ~/.nvim (nvim)"]);
  assertEquals(m.json("list", ".app"), [
    { path: m.at(".app/who"), form: "template", package: null, source: `${m.repo}/.app/who.tmpl` },
  ]);
  assertEquals(list("--packages"), [
    "nvim [editor]",
    "vault",
    "office (not placed: not in this machine's profile)",
  ]);
  m.refuses(["list", ".plian"], /not tracked\nhint: did you mean .*\.plain/);
  m.refuses(["list", "--packages", "--profiles"], /one kind at a time/, 2);
});

test("cd starts a shell in the repo, or prints its path", ["tmux"], async (m) => {
  m.refuses(["cd"], /there is no dotfiles repo/);
  assertEquals(m.withRepo(REPO).ok("cd", "-q").out, `${m.repo}\n`);
  using terminal = Terminal.dotfiler(m, ["cd"]);
  await terminal.sees(/exit leaves it\.\n[#$]/);
  terminal.keys("C-c");
  await terminal.sees(/\^C\n[#$]/);
  terminal.enter('echo "in $PWD"; exit 3');
  await terminal.sees(`in ${m.repo}\n[exit 0]`);
});
