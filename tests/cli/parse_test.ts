import { assert } from "@std/assert";
import * as fc from "fast-check";
import { parse } from "../../src/cli/parse.ts";
import { ROOT_COMMAND } from "../../src/cli/tree.ts";
import { Misuse } from "../../src/system/errors.ts";
import { property, worded } from "../support/property.ts";

const word = fc.constantFrom(
  "setup",
  "ingest",
  "hook",
  "install",
  "help",
  "-u",
  "-i",
  "-uy",
  "-m",
  "--profile",
  "--ingest=a",
  "--",
  "-",
  "x",
  "",
  "--=",
  "constructor",
);
property(
  "a command line parses or is misuse, and -D before any -- is never lost",
  2000,
  fc.array(word, { maxLength: 5 }),
  fc.nat(5),
  fc.constantFrom("-D", "-qD", "-Dq", "--dry-run"),
  (words, at, flag) => {
    const line = words.toSpliced(Math.min(at, [...words, "--"].indexOf("--")), 0, flag);
    const parsed = worded(() => parse(ROOT_COMMAND, line), Misuse);
    assert(!parsed || parsed.flags.dryRun, line.join(" "));
  },
);
