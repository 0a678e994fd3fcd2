import { assert, assertEquals } from "@std/assert";
import * as fc from "fast-check";
import { parse as parseToml } from "smol-toml";
import { editToml, keysOf, tomlValue } from "../../src/system/toml_edit.ts";
import { nasty, property } from "../support/property.ts";

const plain = (value) => JSON.parse(JSON.stringify(value));
const DOCUMENT =
  '# top\nv = 1 # after\nin = { k = 1 }\nd.k = """\n[t]\n"""\n\n# about t\n[t]\nk = [\n  1,\n]\n';
const edit = fc.tuple(
  fc.constantFrom([], ["t"], ["in"], ["d"], ["new", "deep"]),
  fc.oneof(fc.constant("k"), nasty.map((text) => `_${text}`)),
  fc.option(fc.oneof(nasty, fc.integer(), fc.array(nasty)), { nil: undefined }),
);
property(
  "TOML edits set just what they are told to, and keep the comments",
  500,
  fc.array(edit, { maxLength: 5 }),
  (edits) => {
    let text = DOCUMENT;
    for (const [table, key, value] of edits) {
      const expected = plain(parseToml(text));
      const at = (data) => table.reduce((inner, name) => inner[name] ??= {}, data);
      at(expected)[key] = value;
      const actual = plain(parseToml(text = editToml(text, [...table, key], value)));
      at(actual);
      assertEquals(actual, plain(expected));
    }
    assert(["# top\n", " # after\n", "# about t\n[t]"].every((comment) => text.includes(comment)), text);
  },
);
property(
  "a quoted key reads back",
  300,
  nasty,
  (key) => assertEquals(keysOf(`vars.${tomlValue(key)}`), ["vars", key]),
);
