import { assertEquals } from "@std/assert";
import * as fc from "fast-check";
import { parse, stringify } from "smol-toml";
import { openCheckout } from "../../src/git/checkout.ts";
import { withScratch } from "../../src/git/scratch.ts";
import { mergeToml, mergeValues } from "../../src/sync/merge_keys.ts";
import { test } from "../support/machine.ts";
import { check } from "../support/property.ts";
import { SAVED_AS } from "../support/saved_as.ts";

const bytesOf = (text) => typeof text === "string" ? new TextEncoder().encode(text) : text;
const plain = (value) => JSON.parse(JSON.stringify(value));

async function merger(m) {
  const checkout = withScratch(await openCheckout(m.withRepo().repo), m.env.TMPDIR);
  return (base, mine, theirs) =>
    mergeToml(checkout, { base: bytesOf(base), mine: bytesOf(mine), theirs: bytesOf(theirs) }, "mine");
}

Deno.test("lists get both sides' additions and removals, and clash only where both replaced one item", () => {
  const merge = (base, mine, theirs) => {
    const clashes = [];
    return [mergeValues({ base, mine, theirs }, "mine", clashes, ["list"]), clashes];
  };
  assertEquals(merge(["a", "b"], ["b", "m"], ["a", "b", "t"]), [["b", "t", "m"], []]);
  assertEquals(merge(["a", "z"], ["a", "m", "z"], ["a", "z", "t"]), [["a", "m", "z", "t"], []]);
  assertEquals(merge("a", ["a", "m"], ["a", "t"]), [["a", "t", "m"], []]);
  assertEquals(merge(["old"], ["mine"], ["theirs"]), [["mine"], ["list"]]);
});

test("a merged TOML file says exactly what the merge of its keys does", async (m) => {
  const merge = await merger(m);
  const name = fc.constantFrom("a", "b", "c.d");
  const value = fc.oneof(fc.constantFrom(1, "x", true), fc.uniqueArray(name, { maxLength: 2 }));
  const tableOf = (inner) => fc.dictionary(name, inner, { maxKeys: 3, noNullPrototype: true });
  const document = tableOf(fc.oneof(value, tableOf(fc.oneof(value, tableOf(value)))));
  await check(
    fc.asyncProperty(document, document, document, async (base, mine, theirs) => {
      const { bytes } = await merge(stringify(base), stringify(mine), stringify(theirs));
      assertEquals(
        plain(parse(new TextDecoder().decode(bytes))),
        mergeValues({ base, mine, theirs }, "mine", []),
      );
    }),
    100,
  );
});

test("a manifest merges however an editor saved it, and stays saved that way", async (m) => {
  const merge = await merger(m);
  for (const how of ["bom", "crlf", "UTF-16 from Windows"]) {
    const saved = SAVED_AS[how];
    const { bytes } = await merge(saved("[vars]\n"), "[vars]\nm = 1\n", saved("[vars]\nt = 2\n"));
    assertEquals(bytes, bytesOf(saved("[vars]\nm = 1\nt = 2\n")), how);
  }
});
