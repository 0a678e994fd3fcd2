import { assertEquals, assertMatch, assertNotEquals, assertThrows } from "@std/assert";
import { Failure } from "../../src/system/errors.ts";

/** Short ways to say what a format of `src/source/parts/` must do. */
export function examplesFor(format) {
  const read = (text) => format.read(text, "file");
  const meanings = (text) => Object.fromEntries([...read(text)].map(([key, { meaning }]) => [key, meaning]));
  const set = (text, source) => format.edit(text, "file", read(source));
  const remove = (text, ...keys) => format.edit(text, "file", new Map(keys.map((key) => [key, undefined])));
  return {
    set,
    remove,
    keys: (text) => [...read(text).keys()],
    same: (a, b) => assertEquals(meanings(a), meanings(b)),
    differ: (a, b) => assertNotEquals(meanings(a), meanings(b)),
    refuses: (text, message) => assertMatch(assertThrows(() => read(text), Failure).message, message),
    /** The keys of `source` are new, and removing them again gives back `text`. */
    adds(text, source, expected) {
      assertEquals(set(text, source), expected);
      assertEquals(remove(expected, ...read(source).keys()), text);
    },
  };
}
