import { assertEquals, assertMatch } from "@std/assert";
import { test } from "../support/machine.ts";
import { assertFinds, counted, withPackages } from "../support/packages.ts";
import { NEEDS_DNF, realDnf } from "../support/real_managers.ts";
import { standIns, withModules } from "../support/stand_ins.ts";

test("dnf: a provide, a version, an architecture and a group each satisfy a name", NEEDS_DNF, (m) => {
  const { calls, installed } = realDnf(m, [
    { name: "nodejs-npm", tags: "Provides: npm, pkgconfig(node)" },
    { name: "tool", version: "1.0" },
    { name: "tool", version: "2.0" },
    { name: "member" },
  ], { devel: ["Development Tools", "member"] });
  withPackages(m, "dnf", "npm", "tool-1.0", "@devel", "tool-3.0", "@gone");
  assertEquals(counted(m.ok("install")), "3 installed, 2 skipped");
  assertEquals(installed(), ["member 1.0", "nodejs-npm 1.0", "tool 1.0"]);
  assertFinds(m, "dnf", {
    present: [
      "npm",
      "pkgconfig(node)",
      "tool.noarch",
      "tool-1.0-1",
      "tool-0:1.0",
      "@devel",
      "@Development Tools",
    ],
    missing: ["tool-2.0", "tool.i686", "devel", "@member"],
  });

  calls();
  assertEquals(counted(withPackages(m, "dnf", "npm", "tool-1.0").ok("install")), "2 already there");
  assertEquals(calls().length, 1);
  assertEquals(counted(withPackages(m, "dnf", "npm", "@devel").ok("install", "--force")), "2 reinstalled");
  assertEquals(calls().at(-1), "dnf reinstall -y nodejs-npm");
});

test("dnf: a failure is counted as one, with its cause, even where dnf passes over it", NEEDS_DNF, (m) => {
  const { installed } = realDnf(m, [{ name: "broken", tags: "Requires: lost" }, { name: "fine" }]);
  const strict = withPackages(m, "dnf", "broken", "fine").run("install");
  assertEquals([strict.code, counted(strict), installed()], [1, "2 not installed", []]);
  assertMatch(strict.err, /last said: nothing provides lost needed by broken/);

  m.sh("sed -i '1a strict=0' ../dnf/dnf.conf");
  const lenient = withModules(m, { "1-a.toml": "", "2-b.sh": "install_package broken fine" }).run("install");
  assertEquals([lenient.code, counted(lenient), installed()], [1, "1 installed, 1 not installed", [
    "fine 1.0",
  ]]);
  assertMatch(lenient.err, /module b failed: .*left out broken.*nothing provides lost/);
});

test("dnf 5, through a stand-in: its tables name the installed groups and environments", (m) => {
  standIns(m, {
    rpm: "",
    dnf: `case "$*" in
      --version) echo "dnf5 version 5.2.0.0";;
      *"group list --installed"*) printf 'ID        Name          Installed\\nc-devel   C Tools             yes\\n';;
      *"environment list --installed"*) printf 'ID        Name          Installed\\nserver    Server              yes\\n';;
    esac`,
  });
  assertFinds(m, "dnf", { present: ["@c-devel", "@C Tools", "@server"], missing: ["@ID", "@games"] });
});
