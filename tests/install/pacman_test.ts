import { assertEquals, assertMatch } from "@std/assert";
import { test } from "../support/machine.ts";
import { assertFinds, counted, withPackages } from "../support/packages.ts";
import { NEEDS_PACMAN, realPacman } from "../support/real_managers.ts";
import { withModules } from "../support/stand_ins.ts";

const NODE = [
  { name: "nodejs", version: "22" },
  { name: "nodejs-lts", version: "20", tags: "provides = nodejs=20\nconflict = nodejs" },
  { name: "npm", tags: "depend = nodejs" },
];

test(
  "pacman: a name that another package provides is neither installed nor reinstalled",
  NEEDS_PACMAN,
  (m) => {
    const { calls, installed } = realPacman(m, NODE);
    m.sh("pacman -S --noconfirm nodejs-lts");
    withModules(m, { "1-a.toml": '[packages.node]\npacman = ["nodejs", "npm"]' });
    assertEquals(counted(m.ok("install")), "1 installed");
    calls();
    assertEquals([counted(m.ok("install")), calls().length], ["1 already there", 1]);
    assertEquals(counted(m.ok("install", "--force")), "1 reinstalled");
    assertEquals(installed(), ["nodejs-lts 20", "npm 1.0"]);
    assertFinds(m, "pacman", {
      present: ["nodejs>=20", "npm=1.0", "npm<2"],
      missing: ["nodejs>20", "npm=2"],
    });

    const conflict = withPackages(m, "pacman", "nodejs>=22").run("install");
    assertEquals([conflict.code, counted(conflict)], [1, "1 not installed"]);
    assertMatch(conflict.err, /last said: nodejs and nodejs-lts are in conflict/);
  },
);

test(
  "pacman: a group is present once all of it is, and a version that it lacks is skipped",
  NEEDS_PACMAN,
  (m) => {
    const { installed } = realPacman(m, [
      { name: "one", tags: "group = both" },
      { name: "fork", tags: "provides = one\nconflict = one" },
      { name: "two", tags: "group = both" },
      { name: "broken", tags: "depend = lost" },
    ]);
    m.sh("pacman -S --noconfirm fork");
    assertEquals(counted(withPackages(m, "pacman", "both", "two=9").ok("install")), "1 installed, 1 skipped");
    assertEquals(counted(m.ok("install", "--force")), "1 reinstalled, 1 skipped");
    assertEquals(installed(), ["fork 1.0", "two 1.0"]);
    assertEquals(counted(m.ok("install")), "1 already there, 1 skipped");
    assertMatch(
      withPackages(m, "pacman", "broken").run("install").err,
      /said: unable to satisfy dependency 'lost'/,
    );
  },
);
