import { assertEquals } from "@std/assert";
import { meetsSpecifiers } from "../../src/install/managers/python_versions.ts";
import { isInRange } from "../../src/install/managers/semver.ts";

/** Each row is a range, the versions in it, and some that are not. */
function assertRanges(holds, rows) {
  for (const [range, inside, outside] of rows) {
    const all = `${inside} ${outside}`.split(" ");
    assertEquals(all.filter((version) => holds(version, range)).join(" "), inside, range);
  }
}

Deno.test("npm's and cargo's ranges", () => {
  assertRanges(isInRange, [
    ["1.2.3", "1.2.3 1.2.3+build", "1.2.30 1.2.3-rc.1"],
    ["v1.2", "1.2.0 1.2.9", "1.20.0 1.3.0"],
    ["1.x", "1.0.0 1.9.0", "2.0.0"],
    ["*", "0.0.1 3.0.0", "3.0.0-rc.1"],
    ["^1.2.3", "1.2.3 1.10.0", "1.2.2 2.0.0"],
    ["^0.2.3", "0.2.4", "0.3.0"],
    ["^0.0.3", "0.0.3", "0.0.4"],
    ["~1.2.3", "1.2.9", "1.2.2 1.3.0"],
    ["~1", "1.9.0", "2.0.0"],
    [">1.2, <=2", "1.3.0 2.5.0", "1.2.9 3.0.0"],
    [">=1.0.0-rc.2 <2", "1.0.0-rc.10 1.0.0", "1.0.0-rc.1 1.1.0-rc.3"],
  ]);
});

Deno.test("Python's specifiers", () => {
  assertRanges(meetsSpecifiers, [
    ["==1.2", "1.2 1.2.0 1.2+local", "1.2.1 1.2rc1 1.2.post1"],
    ["==1.2.*", "1.2 1.2.7", "1.20 1.3"],
    ["!=1.2.*", "1.3", "1.2.7"],
    ["==1.0.RC.1", "1.0rc1", "1.0b1 1.0"],
    ["~=1.4.2", "1.4.2 1.4.10", "1.4.1 1.5"],
    [">=1.0b2,!=1.5,<2", "1.0b10 1.0rc1 1.0 1.0.post1", "1.0.dev3 1.0a5 1.5.0 2.0"],
  ]);
});
