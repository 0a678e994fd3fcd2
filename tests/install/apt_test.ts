import { assertEquals, assertMatch } from "@std/assert";
import { test } from "../support/machine.ts";
import { assertFinds, counted, withPackages } from "../support/packages.ts";
import { NEEDS_APT, realApt } from "../support/real_managers.ts";
import { withModules } from "../support/stand_ins.ts";

test(
  "apt: a virtual package is installed if it has one provider, and present through any",
  NEEDS_APT,
  (m) => {
    const { calls, installed } = realApt(m, [
      { name: "zlib-dev", tags: "Provides: libz-dev (= 3), libzip" },
      { name: "gawk", tags: "Provides: awk" },
      { name: "mawk", tags: "Provides: awk" },
    ]);
    assertEquals(counted(withPackages(m, "apt", "libz-dev", "awk").ok("install")), "1 installed, 1 skipped");
    m.sh("apt-get install -y mawk");
    calls();
    assertEquals([counted(m.ok("install")), calls().length], ["2 already there", 1]);
    assertEquals(counted(m.ok("install", "--force")), "2 reinstalled");
    assertEquals(installed(), ["mawk 1.0", "zlib-dev 1.0"]);
    assertFinds(m, "apt", {
      present: ["libz-dev=3", "libzip"],
      missing: ["libz-dev=1.0", "libzip=1.0", "gawk"],
    });
  },
);

test("apt: a version and an architecture must be those asked for", NEEDS_APT, (m) => {
  const own = m.sh("dpkg --print-architecture").trim();
  const { installed } = realApt(m, [
    { name: "tool", version: "1.0" },
    { name: "tool", version: "2.0" },
    { name: "libboth", arch: own },
    { name: "libboth", arch: "i386" },
    { name: "only32", arch: "i386" },
  ]);
  m.sh("apt-get install -y tool");
  withPackages(m, "apt", "tool=1.0", "libboth:i386", "only32", "tool=3.0", "libboth:s390x");
  assertEquals(counted(m.ok("install")), "3 installed, 2 skipped");
  assertEquals(installed(), ["libboth:i386 1.0", "only32:i386 1.0", "tool 1.0"]);
  assertFinds(m, "apt", {
    present: ["tool=1.0", `tool:${own}`, "libboth:i386", "only32"],
    missing: ["tool=2.0", "libboth", `libboth:${own}`],
  });
});

test("apt: a failure names the dependency that is not met", NEEDS_APT, (m) => {
  realApt(m, [{ name: "broken", tags: "Depends: lost" }]);
  const result = withPackages(m, "apt", "broken").run("install");
  assertEquals([result.code, counted(result)], [1, "1 not installed"]);
  assertMatch(result.err, /last said: broken : Depends: lost but it is not installable/);
});

test("apt: a list is installed when a name of it is provided already", NEEDS_APT, (m) => {
  const providers = ["gawk", "mawk"].map((name) => ({ name, tags: "Provides: awk" }));
  const { installed } = realApt(m, [...providers, { name: "script" }]);
  m.sh("apt-get install -y mawk");
  withModules(m, { "1-a.toml": '[packages.both]\napt = ["awk", "script"]' }).ok("install");
  assertEquals(installed(), ["mawk 1.0", "script 1.0"]);
});
