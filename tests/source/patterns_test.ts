import { assert } from "@std/assert";
import { literalPattern, parseRules, patternsOf } from "../../src/source/rules.ts";
import { nasty, property } from "../support/property.ts";

property(
  "a literal pattern matches its own name, and comments never make a rule longer",
  1000,
  nasty.filter((name) => !/\n|^\.+$/.test(name)),
  (name) => {
    assert(patternsOf([literalPattern(name)], "f").matches(name, false));
    assert(parseRules(`x${name}  # note`, "f").every(({ pattern }) => `x${name} `.startsWith(pattern)));
  },
);
