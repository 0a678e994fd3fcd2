import { assertEquals } from "@std/assert";
import { parseOsRelease } from "../../src/system/machine.ts";
import { test } from "../support/machine.ts";

test("os-release is read as a shell reads it", (m) => {
  const text = String.raw`# ID=comment
ID=first
ID='gentoo'

ID_LIKE="rhel centos"${" "}
NAME="Ann's \"own\" \$5 \\ \d"
VARIANT='a \" b'
VERSION_ID=
BUILD_ID=a=b`;
  const keys = ["ID", "ID_LIKE", "NAME", "VARIANT", "VERSION_ID", "BUILD_ID"];
  const script = keys.map((key) => `printf '%s\\n' "$${key}"`).join("; ");
  const values = m.put({ release: text }).sh(`. ./release; ${script}`).split("\n");
  assertEquals(parseOsRelease(text), Object.fromEntries(keys.map((key, index) => [key, values[index]])));
});
