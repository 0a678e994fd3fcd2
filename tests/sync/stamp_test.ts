import { assert } from "@std/assert";
import * as fc from "fast-check";
import { readStamp } from "../../src/sync/stamp.ts";
import { put, test } from "../support/machine.ts";
import { check, textOf } from "../support/property.ts";

test("any stamp can be read", (m) =>
  check(
    fc.property(
      textOf([
        "LAST_EPOCH=",
        "FINISHED_EPOCH=",
        "1",
        "\n",
        "# ",
        '{"version":1',
        ',"repos":',
        "[]",
        "}",
        "\0",
        "x",
      ], 10),
      (text) => {
        put(m.root, { dotfiles_update: text });
        assert(Array.isArray(readStamp({ cache: m.root }).repos));
      },
    ),
    300,
  ));
