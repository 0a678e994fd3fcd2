import { assertEquals } from "@std/assert";
import * as fc from "fast-check";
import { parseKeys } from "../../src/tui/terminal.ts";
import { property } from "../support/property.ts";

property(
  "keys are split the same however they are grouped",
  500,
  fc.array(fc.constantFrom("a", "é", "😀", "\r", "\x1b[A", "\x1bOB", "\x1b[6~", "\x1b[1;5C")),
  (keys) => {
    assertEquals(parseKeys(keys.join("")), keys.flatMap(parseKeys));
  },
);
