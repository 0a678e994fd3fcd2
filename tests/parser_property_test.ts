// Each parser that we wrote, on input that nobody would think of.
import { assert, assertEquals, assertThrows } from "@std/assert";
import * as fc from "fast-check";
import { parse as parseToml } from "smol-toml";
import { readJsonLines } from "../src/apply/json_lines.ts";
import { parse } from "../src/cli/parse.ts";
import { ROOT_COMMAND } from "../src/cli/tree.ts";
import { Description } from "../src/migrate/description.ts";
import { manifestText } from "../src/migrate/write_manifest.ts";
import { expandVariables } from "../src/source/manifest/targets.ts";
import { literalPattern, parseRules, patternsOf } from "../src/source/rules.ts";
import { jinjaDialect } from "../src/source/template/dialects/jinja.ts";
import { walk } from "../src/source/walk.ts";
import { Failure, Misuse } from "../src/system/errors.ts";
import { decode, encodeLike } from "../src/system/text.ts";
import { editToml, keysOf, tomlValue } from "../src/system/toml_edit.ts";
import { printable, shellQuote } from "../src/system/words.ts";
import { parseKeys } from "../src/tui/terminal.ts";
import { commitAddress } from "../src/sync/github.ts";
import { SHELLS } from "../src/login/shells.ts";
import { readStamp } from "../src/sync/stamp.ts";
import { put, test } from "./support/machine.ts";
import { check, textOf } from "./support/property.ts";

const nasty = textOf(
  [..."ab '\"\\$`(){}%#*?[]!~=;&|<>.-\n\té😀", "{{", "{%", "$(", "\x1b", "\x7f", "\u202e"],
  12,
);
const property = (name, runs, ...rest) => Deno.test(name, () => check(fc.property(...rest), runs));

/** Whether `work` ends well, or with an error of the kind that has words for the user. */
function worded(work, kind = Failure) {
  try {
    return work() ?? true;
  } catch (error) {
    assert(error instanceof kind, error.stack);
    return false;
  }
}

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

const style = fc.record({
  encoding: fc.constantFrom("utf-8", "utf-16le", "utf-16be"),
  bom: fc.boolean(),
  newline: fc.constantFrom("\n", "\r\n", "\r"),
});
property("text comes back from any way of saving it", 1000, nasty, style, (text, saved) => {
  assertEquals(decode(encodeLike(saved, `#${text}\n`), "f"), { ...saved, text: `#${text}\n` });
});
property(
  "any bytes are text or a worded error",
  1000,
  fc.uint8Array(),
  (bytes) => void worded(() => decode(bytes, "f")),
);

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

property(
  "a literal pattern matches its own name, and comments never make a rule longer",
  1000,
  nasty.filter((name) => !/\n|^\.+$/.test(name)),
  (name) => {
    assert(patternsOf([literalPattern(name)], "f").matches(name, false));
    assert(parseRules(`x${name}  # note`, "f").every(({ pattern }) => `x${name} `.startsWith(pattern)));
  },
);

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

property("another tool's text stays text in a generated manifest", 500, nasty, (text) => {
  const description = new Description("/repo", "/home");
  const name = description.addPackage(text, {
    target: description.target(`~/${text}`),
    after: [description.text(text)],
  }, text);
  description.omit("/repo/f", text, text);
  const { packages, ...rest } = parseToml(manifestText(description, "tool"));
  const fill = (value) =>
    jinjaDialect.render({ name: "t", text: value }, { lookUp: () => undefined, names: () => [] });
  assertEquals([Object.keys(rest), Object.keys(packages)], [["version", "mirror"], [name]]);
  assertEquals([expandVariables(fill(packages[name].target), {}, ""), fill(packages[name].after[0])], [
    `~/${text}`,
    text,
  ]);
});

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

property(
  "keys are split the same however they are grouped",
  500,
  fc.array(fc.constantFrom("a", "é", "😀", "\r", "\x1b[A", "\x1bOB", "\x1b[6~", "\x1b[1;5C")),
  (keys) => {
    assertEquals(parseKeys(keys.join("")), keys.flatMap(parseKeys));
  },
);

const remote = textOf([
  "https://",
  "ssh://",
  "git@",
  "github.com",
  "evil.example",
  ".",
  ":",
  "/",
  "@",
  "a",
  "..",
  ".git",
], 8);
property(
  "only a remote on GitHub leads to its API, and only to a commit there",
  5000,
  remote,
  nasty.filter((name) => !/^\.+$/.test(name)),
  (url, branch) => {
    const address = commitAddress(url, branch);
    assert(
      !address ||
        (url.includes("github.com") &&
          /^https:\/\/api\.github\.com\/repos\/[^/]+\/[^/]+\/commits\/[^/?#]+$/.test(address.href)),
      `${url} ${address}`,
    );
  },
);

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

test("JSON lines read back across the reader's chunks", (m) =>
  check(
    fc.property(fc.array(fc.tuple(nasty, fc.nat(9000)), { maxLength: 6 }), (pairs) => {
      const values = pairs.map(([text, times]) => text.repeat(times));
      put(m.root, { lines: values.map((value) => `${JSON.stringify(value)}\n`).join("") });
      assertEquals([...readJsonLines(`${m.root}/lines`)], values);
    }),
    50,
  ));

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
