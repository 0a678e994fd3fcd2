import { assertEquals, assertMatch } from "@std/assert";
import { test } from "../support/machine.ts";
import { assertFinds, counted, withPackages } from "../support/packages.ts";
import { NEEDS_CARGO, realCargo } from "../support/real_managers.ts";
import { withModules } from "../support/stand_ins.ts";

test(
  "cargo: a crate is installed at the version asked for, or skipped if there is none",
  NEEDS_CARGO,
  (m) => {
    const { installed } = realCargo(m, [{ name: "my_tool", version: "1.2.3" }, {
      name: "my_tool",
      version: "2.0.0",
    }]);
    withPackages(m, "cargo", "my_tool@1.2", "my_tool@9.0.0", "gone@1.0.0");
    assertEquals([counted(m.ok("install")), installed()], ["1 installed, 2 skipped", ["my_tool 1.2.3"]]);
    assertFinds(m, "cargo", {
      present: ["my_tool", "My-Tool", "my_tool@1.2.3", "my_tool@^1.1", "my_tool@>=1, <2"],
      missing: ["my_tool@1.2.0", "my_tool@~1.1", "my_tool@2"],
    });

    // Its command is on PATH, but that says nothing of the version.
    withModules(m, { "1-a.toml": '[packages.tool]\ncommand = "my_tool"\ncargo = "my_tool@2.0.0"' });
    assertEquals([counted(m.ok("install")), installed()], ["1 installed", ["my_tool 2.0.0"]]);
    assertEquals(counted(m.ok("install")), "1 already there");
  },
);

test(
  "cargo: when one crate does not build, the other counts and the compiler is quoted",
  NEEDS_CARGO,
  (m) => {
    const { installed } = realCargo(m, [{ name: "broken", code: "fn main() { lost() }" }, { name: "fine" }]);
    const result = withPackages(m, "cargo", "broken", "fine").run("install");
    assertEquals([result.code, counted(result), installed()], [1, "1 installed, 1 not installed", [
      "fine 1.0.0",
    ]]);
    assertMatch(result.err, /last said: error\[E0425\]: cannot find function `lost`/);
  },
);
