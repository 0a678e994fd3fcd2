// Through a stand-in, whose files and words are as Homebrew's source has them.
import { assertEquals, assertMatch } from "@std/assert";
import { link, test } from "../support/machine.ts";
import { assertFinds, counted, withPackages } from "../support/packages.ts";
import { standIns, withModules } from "../support/stand_ins.ts";

test("brew: an alias and any case satisfy a name, and a tap must be the one asked for", (m) => {
  for (const [name, tap] of Object.entries({ "python@3.13": "homebrew/core", tool: "me/tools" })) {
    m.put({
      [`Cellar/${name}/1/INSTALL_RECEIPT.json`]: JSON.stringify({ source: { tap } }, null, 2),
      [`opt/${name}`]: link(`../Cellar/${name}/1`),
    });
  }
  m.put({ "opt/python": link("../Cellar/python@3.13/1"), "opt/removed": link("../Cellar/removed/1") });
  const calls = standIns(m, {
    brew: 'case $1 in --prefix) echo ~;; list) printf "python@3.13\\ntool\\n";; esac',
  });
  assertFinds(m, "brew", {
    present: ["python", "homebrew/core/python", "Tool", "me/tools/tool", "Me/homebrew-tools/tool"],
    missing: ["python@3.12", "you/tools/tool", "removed"],
  });
  assertEquals(calls(), ["brew list --formula -1", "brew --prefix"]);
});

test("brew: a formula that a tap lacks is skipped, but a missing dependency is a failure", (m) => {
  standIns(m, { brew: '[ "$1" != install ] || { cat ~/said >&2; exit 1; }' });
  m.put({ said: 'Warning: No available formula with the name "me/tools/gone".\n' });
  assertEquals(counted(withPackages(m, "brew", "Me/homebrew-tools/gone").ok("install")), "1 skipped");
  m.put({ said: 'Error: No available formula with the name "lib" (dependency of tool).\nPlease tap it.\n' });
  assertMatch(
    withPackages(m, "brew", "tool", "lib").run("install").err,
    /said: Error: .*dependency of tool\)\.\n/,
  );
});

test("sudo is asked for its password again after brew has run", ["unshare"], (m) => {
  const unshare = m.sh("command -v unshare").trim();
  const step = (name) => `[[run]]\nname = "${name}"\ncommand = "touch ${name}"\nsudo = true`;
  withModules(m, { "1-a.toml": step("first"), "2-b.toml": `[packages.x]\nbrew = "x"\n${step("second")}` });
  standIns(m, {
    brew: '[ "$1" != install ] || touch ~/forgotten',
    sudo: '[ ! -e ~/forgotten ] || exit 1; shift; exec "$@"',
  });
  assertMatch(m.asUser(unshare, "install").err, /second needs root, and sudo wants a password/);
  assertEquals([m.has("first"), m.has("second")], [true, false]);
});
