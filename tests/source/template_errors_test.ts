import { assert } from "@std/assert";
import { jinjaDialect } from "../../src/source/template/dialects/jinja.ts";
import { Failure } from "../../src/system/errors.ts";
import { property, textOf } from "../support/property.ts";

const piece = textOf([
  "{{",
  "}}",
  "{%",
  "%}",
  "{#",
  "#}",
  " ",
  "if",
  "endif",
  "for",
  "in",
  "raw",
  "x",
  "1",
  "'",
  "(",
  ")",
  "|",
  "-",
  ".",
  "\n",
  "include",
  "set",
  "=",
], 10);
property("any template renders or is an error with a line", 3000, piece, (text) => {
  try {
    jinjaDialect.render({ name: "t", text }, {
      lookUp: () => undefined,
      names: () => [],
      load: () => undefined,
    });
  } catch (error) {
    assert(error instanceof Failure && /^t:\d+: /.test(error.message), error.stack);
  }
});
