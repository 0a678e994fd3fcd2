import { assertEquals, assertMatch } from "@std/assert";
import { test } from "../support/machine.ts";
import { assertFinds, counted, withPackages } from "../support/packages.ts";
import { realNpm } from "../support/real_managers.ts";

test(
  "npm: a package is installed at the version asked for, or skipped if there is none",
  ["npm"],
  async (m) => {
    await using _registry = realNpm(m, [
      { name: "@me/tool", version: "1.2.3" },
      { name: "@me/tool", version: "2.0.0" },
      { name: "picky", version: "1.0.0", os: ["aix"] },
    ]);
    withPackages(m, "npm", "@me/tool@1", "gone@1.0.0", "picky@9");
    assertEquals(counted(await m.start("install")), "1 installed, 2 skipped");
    assertFinds(m, "npm", {
      present: ["@me/tool", "@me/tool@1.2.3", "@me/tool@^1.0.0", "@me/tool@latest"],
      missing: ["@me/tool@2.0.0", "@me/tool@>=2 <3", "tool"],
    });
    const failed = await withPackages(m, "npm", "picky").start("install");
    assertEquals([failed.code, counted(failed)], [1, "1 not installed"]);
    assertMatch(failed.err, /last said: .*Unsupported platform for picky/);
  },
);
