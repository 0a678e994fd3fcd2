// The home, the XDG folders or the host's name have changed since dotfiler last ran.
import { assertEquals, assertMatch } from "@std/assert";
import { faultAt } from "../support/faults.ts";
import { test } from "../support/machine.ts";
import { follower } from "../support/pair.ts";
import { assertPromises } from "../support/promises.ts";

const UNSET = { XDG_STATE_HOME: undefined, XDG_DATA_HOME: undefined, XDG_CACHE_HOME: undefined };

function moveHome(m, name, how = "mv") {
  m.sh(`${how} "$HOME" ${name}`, { cwd: m.root });
  m.home = m.env.HOME = `${m.root}/${name}`;
  m.repo = `${m.home}/.dotfiles`;
}

for (const [where, env] of [["inside", UNSET], ["outside", {}]]) {
  test(`a renamed home with its state ${where} keeps its links, history and backups`, (m) => {
    Object.assign(m.env, env);
    m.withRepo({ "dotfiler.toml": 'copy = [".copy"]', ".a": "repo", ".copy": "one", ".old": "old" });
    m.put({ ".a": "mine", ".new": "new" }).ok("setup", "-uy");
    m.ok("ingest", ".new");
    moveHome(m, "second");
    m.inRepo("rm .old; echo two > .copy");
    assertEquals(m.states(), { ".a": "outdated", ".copy": "outdated", ".new": "outdated", ".old": "stale" });
    m.ok("undo");
    m.ok("setup", "-u");
    moveHome(m, "third");
    m.ok("setup", "-u");
    m.assertLinked(".a");
    m.ok("unlink", "--restore");
    assertEquals([m.read(".a"), m.read(".copy"), m.read(".new"), m.has(".old")], [
      "mine",
      "two\n",
      "new",
      false,
    ]);
    assertEquals(m.json("history").length, 6);
  });
}

test("in a renamed home, undo puts back links that lead into the new one", (m) => {
  m.withRepo().put({ ".a": "a", ".b": "b" }).ok("ingest", ".a", ".b");
  m.ok("unlink", "--restore", ".b");
  moveHome(m, "renamed");
  m.ok("setup", "-u", ".a");
  m.ok("undo", "2");
  assertEquals(m.states(), { ".a": "ok", ".b": "ok" });
  m.ok("undo", "1");
  assertEquals([m.linkOf(".a"), m.read(".a"), m.read(".b")], [undefined, "a", "b"]);
});

test("history follows a renamed home where nothing is placed, and whose state a variable had moved", (m) => {
  m.env.XDG_STATE_HOME = m.at(".xdg/state");
  m.withRepo().put({ ".a": "a" }).ok("ingest", ".a");
  m.ok("unlink", "--restore");
  Object.assign(m.env, UNSET);
  moveHome(m, "renamed");
  m.ok("undo");
  m.assertLinked(".a");
});

test("a home that was copied is mended, and the first one is not touched", (m) => {
  Object.assign(m.env, UNSET);
  m.withRepo({ ".a": "a" }).ok("setup", "-u");
  const first = m.home;
  moveHome(m, "copy", "cp -a");
  m.ok("setup", "-u");
  m.assertLinked(".a");
  assertEquals(Deno.readLinkSync(`${first}/.a`), `${first}/.dotfiles/.a`);
});

test("a run that was killed before the home was renamed is still rolled back", ["strace"], (m) => {
  m.withRepo({ ".first": "f" }).ok("setup", "-u");
  m.commit({ ".a": "a", ".b": "b" }).put({ ".a": "mine" });
  faultAt(m, "symlink", 2, "signal=KILL", ["setup", "-uy"]);
  moveHome(m, "renamed");
  m.ok("undo");
  assertEquals(m.read(".a"), "mine");
});

test("a new --link-dest does not take over the history of one that is away", (m) => {
  m.withRepo({ ".a": "a" }).sh("mkdir ../usb ../other");
  m.ok("setup", "-u", "--link-dest", "../usb");
  m.sh("mv ../usb ../unplugged");
  assertEquals(m.json("history", "--link-dest", "../other"), []);
});

test("the record, the config and the identity are found after the dotfiles have moved the XDG folders", (m) => {
  Object.assign(m.env, UNSET);
  m.withRepo({ "dotfiler.toml": 'templates = [".t"]', ".t": "{{ who }}", ".old": "old" }).put({
    ".token": "t",
  });
  m.ok("config", "set", "vars.who", "me");
  m.ok("setup", "-u");
  m.ok("ingest", "--encrypt", "-y", ".token");
  Object.assign(m.env, { XDG_STATE_HOME: m.at(".xdg/state"), XDG_CONFIG_HOME: m.at(".xdg/config") });
  m.sh("rm .dotfiles/.old .token");
  m.ok("setup", "-u");
  assertEquals([m.has(".old"), m.read(".t"), m.read(".token"), m.json("history").length], [
    false,
    "me",
    "t",
    4,
  ]);
});

test("a command that runs without the user's XDG_STATE_HOME, as from cron, finds the state", (m) => {
  const origin = follower(m, { ".a": "a", ".old": "old" });
  origin.inRepo("rm .old");
  origin.send({});
  m.ok("update", { env: { XDG_STATE_HOME: undefined } });
  assertEquals([m.has(".old"), m.has(".local"), m.json("history").length], [false, false, 2]);
});

function workLaptop(m) {
  const manifest =
    '[packages.w]\n[profiles.Work-Laptop]\npackages = ["w"]\n[profiles.server]\n[profiles.default]';
  m.env.DOTFILER_HOSTNAME = "Work-Laptop.local";
  return m.withRepo({ "dotfiler.toml": manifest, "w/.work": "w" });
}

test("a host's profile is found whatever the case and the domain of its name", (m) => {
  workLaptop(m).env.DOTFILER_HOSTNAME = "WORK-LAPTOP.lan";
  assertEquals([m.ok("setup", "-u").err, m.has(".work")], ["", true]);
});

test("a host with a new name keeps its profile and says so, until the config names one", (m) => {
  workLaptop(m).ok("setup", "-u");
  m.env.DOTFILER_HOSTNAME = "dhcp-17";
  assertMatch(m.ok("setup", "-u").err, /now called dhcp-17, and keeps the profile Work-Laptop/);
  assertEquals(m.states(), { ".work": "ok" });
  m.ok("config", "set", "profile", "default");
  assertPromises(m, ["setup", "-u"]);
  assertEquals([m.ok("setup", "-u").err, m.has(".work")], ["", false]);
});

test("a new host name that picks another profile is named, once", (m) => {
  workLaptop(m).ok("setup", "-u");
  m.env.DOTFILER_HOSTNAME = "server";
  assertMatch(m.ok("setup", "-u").err, /its profile is server, and no longer Work-Laptop/);
  assertEquals(m.ok("setup", "-u").err, "");
});
