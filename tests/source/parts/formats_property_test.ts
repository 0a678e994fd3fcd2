// What all the formats promise, on files that are written in many styles.
import { assert, assertEquals } from "@std/assert";
import * as fc from "fast-check";
import {
  comments,
  FORMATS,
  isSubsequence,
  members,
  overlap,
  pick,
} from "../../support/generated_settings.ts";
import { property } from "../../support/property.ts";

for (const [name, [format, write]] of Object.entries(FORMATS)) {
  const read = (text) => format.read(text, "file");
  const edit = (text, changes) => format.edit(text, "file", new Map(changes));
  const removals = (keys) => keys.map((key) => [key, undefined]);
  const lineEnds = fc.constantFrom(["\n"], ["\r\n"], ["\r"], ["\r\n", "\n", "\n"]);
  const file = fc.tuple(members(2), fc.nat(11), lineEnds, fc.boolean()).map(([table, form, ends, isCut]) =>
    write(table, form).slice(0, isCut ? -1 : undefined).replace(/\n/g, (_, at) => pick(ends, at))
  );

  property(
    `${name}: an edit does what is asked and no more, and a second does nothing`,
    100,
    file,
    file,
    fc.nat(),
    (text, source, mask) => {
      const before = read(text);
      const changes = new Map([
        ...removals([...before.keys()].filter((_, i) => mask >> i & 1)),
        ...read(source),
      ]);
      const edited = edit(text, changes);
      const after = read(edited);
      for (const [key, setting] of changes) assertEquals(after.get(key)?.meaning, setting?.meaning);
      for (const [key, { meaning }] of before) {
        if (![...changes.keys()].some((other) => overlap(key, other))) {
          assertEquals(after.get(key)?.meaning, meaning);
        }
      }
      assertEquals(edit(edited, changes), edited);
    },
  );

  property(
    `${name}: new keys change no other byte, and removing them restores the file`,
    100,
    file,
    file,
    (text, source) => {
      const keys = [...read(text).keys()];
      const added = [...read(source)].filter(([key]) => !keys.some((other) => overlap(key, other)));
      const edited = edit(text, added);
      assert(isSubsequence(text, edited), edited);
      assertEquals(
        edit(
          edited,
          removals(added.map(([key]) => key)),
        ),
        text,
      );
    },
  );

  property(`${name}: a removal only takes bytes away, and no comment`, 60, file, fc.nat(), (text, mask) => {
    const edited = edit(text, removals([...read(text).keys()].filter((_, i) => mask >> i & 1)));
    assert(isSubsequence(edited, text), edited);
    assertEquals(comments(edited), comments(text), edited);
  });
}
