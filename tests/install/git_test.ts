import { assert, assertEquals, assertMatch } from "@std/assert";
import { findGit } from "../../src/install/git.ts";
import { exists, file, link, put, test } from "../support/machine.ts";
import { followHint } from "../support/pair.ts";
import { NEEDS_APT, realApt } from "../support/real_managers.ts";
import { standIns } from "../support/stand_ins.ts";
import { Terminal } from "../support/terminal.ts";

/** A remote, and a machine with no git, whose stand-in pacman puts the real git on PATH or else runs `install`. */
function withoutGit(m, install) {
  const remote = m.other().withRepo({ ".a": "a", ".nounpack/install/1-a.sh": "touch ran" }).publish();
  const [git, ln, tmux] = ["git", "ln", "tmux"].map((name) => m.sh(`command -v ${name} || true`).trim());
  const bin = `${m.root}/stand-ins`;
  const calls = standIns(m, {
    pacman: `case $1 in -S) ${
      install ?? `${ln} -s ${git} ${bin}/git`
    };; -T) echo git; exit 127;; *) exit 1;; esac`,
    sudo: '[ "$1" != -n ] || shift; exec "$@"',
  });
  Deno.removeSync(`${bin}/git`);
  if (tmux) put(bin, { tmux: link(tmux) });
  return { remote, installs: () => calls().filter((call) => call.startsWith("pacman -S ")) };
}

test("init --install -y installs a missing git, and goes on", (m) => {
  const { remote, installs } = withoutGit(m);
  assertMatch(m.ok("init", remote, "--install", "-y").out, /^install git \(pacman: git\)\nclone /);
  m.assertLinked(".a");
  assertEquals([installs().length, m.has("ran")], [1, true]);
  m.ok("init", remote, "--install", "-y");
  assertEquals(installs(), []);
});

test("with no terminal, init installs nothing and names a command that works", (m) => {
  const { remote, installs } = withoutGit(m);
  for (const flags of [["-y"], ["--install"], ["--install", "-n"]]) {
    m.refuses(["init", remote, ...flags], /git is not installed/);
  }
  const refusal = m.refuses(["init"], /--install -y.*run: (sudo )?pacman -S --noconfirm git$/m);
  assertEquals(installs(), []);
  followHint(m, refusal);
  m.ok("init", remote);
  m.assertLinked(".a");
});

test("init -D only says that it would install git", (m) => {
  const { remote, installs } = withoutGit(m);
  const { lines, err } = m.ok("init", remote, "-D", "--install", "-y");
  assertEquals(lines, ["install git (pacman: git)"]);
  assertMatch(err, /Dry run: the repo would then be cloned/);
  assertMatch(m.ok("init", "-D").out, /^install git .*\ncreate /);
  assertEquals([installs(), m.has(".dotfiles"), exists(m.state)], [[], false, false]);
});

test("at a terminal, init asks before it installs git", ["tmux"], async (m) => {
  const { remote, installs } = withoutGit(m);
  for (const [answer, code] of [["n", 1], ["y", 0]]) {
    using terminal = Terminal.dotfiler(m, ["init", remote]);
    await terminal.sees("git is not installed. Install it with pacman? [y/N]");
    terminal.enter(answer);
    await terminal.sees(`[exit ${code}]`);
    assertEquals([installs().length, m.has(".a")], [1 - code, code === 0]);
  }
  assert(!m.has("ran"));
});

test("an install of git that fails names the cause and the log", (m) => {
  const { remote } = withoutGit(m, "echo 'error: unable to lock database' >&2; exit 1");
  m.refuses(["init", remote, "--install", "-y"], /cannot install git: .*unable to lock[^]*git\.log/);
});

test("with no manager init says so, and a checkout that is there needs no git", (m) => {
  const other = m.other().withRepo({ ".a": "a" });
  standIns(m, {});
  Deno.removeSync(`${m.env.PATH}/git`);
  m.refuses(["init", "--install", "-y"], /install git with your system's package manager/);
  other.env.PATH = m.env.PATH;
  other.ok("init");
  other.assertLinked(".a");
});

test("apt installs git, and init stops if that put none on PATH", NEEDS_APT, (m) => {
  const { installed } = realApt(m, [{ name: "git" }]);
  Deno.removeSync(`${m.env.PATH}/git`);
  m.refuses(["init"], /run: apt-get update && apt-get install -y git$/m);
  m.refuses(["init", "--install", "-y"], /apt has installed git, but it is not on PATH/);
  assertEquals(installed(), ["git 1.0"]);
});

test("Apple's stub counts as git only with the developer tools behind it, and is never run", async (m) => {
  const script = (body) => file(`#!/bin/sh\n${body}\n`, 0o755);
  const [stub, path] = [`${m.root}/usr/git`, `${m.root}/usr:${m.root}/brew`];
  put(m.root, { "usr/git": script(`: > ${m.root}/window`), "usr/xcode-select": script("exit 2") });
  assertEquals(await findGit(path, stub), undefined);
  put(m.root, { "usr/xcode-select": script(`echo ${m.root}/tools`) });
  assertEquals(await findGit(path, stub), undefined);
  put(m.root, { "brew/git": script("") });
  assertEquals(await findGit(path, stub), `${m.root}/brew/git`);
  put(m.root, { "tools/usr/bin/git": script("") });
  assertEquals([await findGit(path, stub), exists(`${m.root}/window`)], [stub, false]);
});
