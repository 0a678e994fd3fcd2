import { assertEquals } from "@std/assert";
import * as fc from "fast-check";
import { decode, encodeLike } from "../../src/system/text.ts";
import { nasty, property, worded } from "../support/property.ts";

const style = fc.record({
  encoding: fc.constantFrom("utf-8", "utf-16le", "utf-16be"),
  bom: fc.boolean(),
  newline: fc.constantFrom("\n", "\r\n", "\r"),
});
property("text comes back from any way of saving it", 1000, nasty, style, (text, saved) => {
  assertEquals(decode(encodeLike(saved, `#${text}\n`), "f"), { ...saved, text: `#${text}\n` });
});
property(
  "any bytes are text or a worded error",
  1000,
  fc.uint8Array(),
  (bytes) => void worded(() => decode(bytes, "f")),
);
