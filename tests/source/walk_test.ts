import { assert, assertThrows } from "@std/assert";
import { walk } from "../../src/source/walk.ts";
import { Failure } from "../../src/system/errors.ts";

Deno.test("a tree past the limit of entries is refused at the limit, not walked to its end", () => {
  const many = (kind) => Array.from({ length: 10_000 }, (_, name) => ({ name: String(name), kind }));
  const [folders, files] = [many("folder"), many("file")];
  let seen = 0;
  assertThrows(
    () => walk({ list: (folder) => folder === "/top" ? folders : files }, "/top", () => ++seen),
    Failure,
    "limit of 500,000",
  );
  assert(seen < 501_000);
});
