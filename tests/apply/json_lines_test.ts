import { assertEquals } from "@std/assert";
import * as fc from "fast-check";
import { readJsonLines } from "../../src/apply/json_lines.ts";
import { put, test } from "../support/machine.ts";
import { check, nasty } from "../support/property.ts";

test("JSON lines read back across the reader's chunks", (m) =>
  check(
    fc.property(fc.array(fc.tuple(nasty, fc.nat(9000)), { maxLength: 6 }), (pairs) => {
      const values = pairs.map(([text, times]) => text.repeat(times));
      put(m.root, { lines: values.map((value) => `${JSON.stringify(value)}\n`).join("") });
      assertEquals([...readJsonLines(`${m.root}/lines`)], values);
    }),
    50,
  ));
