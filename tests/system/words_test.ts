import { assert, assertEquals } from "@std/assert";
import * as fc from "fast-check";
import { printable, shellQuote } from "../../src/system/words.ts";
import { SHELLS } from "../../src/login/shells.ts";
import { put, test } from "../support/machine.ts";
import { nasty, property } from "../support/property.ts";

test("quoted text stays text in every shell", ["zsh", "fish"], async (m) => {
  const texts = await fc.sample(nasty, { seed: 1, numRuns: 300 });
  for (const { name, quote } of [...SHELLS, { name: "sh", quote: shellQuote }]) {
    put(m.root, { script: texts.map((text) => `printf '%s\\0' ${quote(text)}\n`).join("") });
    assertEquals(m.exec(name, ["../script"]).out.split("\0").slice(0, -1), texts, name);
  }
});

property(
  "what is printed holds no control character",
  500,
  fc.string({ unit: "binary" }),
  (text) => assert(!/\p{Cc}/u.test(printable(text))),
);
