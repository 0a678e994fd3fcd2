import { assertEquals } from "@std/assert";
import * as fc from "fast-check";
import { parseRules, Rules } from "../../src/source/rules.ts";
import { folder, put, test } from "../support/machine.ts";
import { check, textOf } from "../support/property.ts";

const FOLDERS = ["a", "a/b", "a/b/a", "b.c", "é", "a b"];
const NAMES = ["ab", "A", "c", ".a", "a.c", "a ", "#a", "!a", "*", "[a]", "-", "1", "aé", "a\\b"];
const FILES = ["", ...FOLDERS.map((name) => `${name}/`)].flatMap((prefix) =>
  NAMES.map((name) => prefix + name)
);

const PARTS = String.raw`a,a,b,c,A,.,é, ,*,*,**,?,/,/,**/,/**,[,],-`.split(",")
  .concat(String.raw`[ab],[!a],[^b],[a-c],[[:digit:]],\*,\ ,\#,\!,\\`.split(","));
const pattern = fc.tuple(fc.constantFrom("", "", "!"), textOf(PARTS, 4)).map((parts) => parts.join(""))
  // Against its own manual, git 2.39 lets `a**/` cross folders.
  .filter((text) => !/[^/*!]\*\*+(\/|$)/.test(text));

test("exclusions agree with git check-ignore, down to the line", (m) => {
  m.withRepo();
  put(
    m.repo,
    Object.fromEntries([...FOLDERS.map((name) => [name, folder()]), ...FILES.map((name) => [name, ""])]),
  );
  const paths = [...FOLDERS, ...FILES];
  put(m.root, { paths: paths.map((path) => `./${path}\0`).join("") });
  return check(
    fc.property(fc.array(pattern, { minLength: 1, maxLength: 5 }), (lines) => {
      const text = `${lines.join("\n")}\n`;
      put(m.repo, { ".gitignore": text });
      const fields = m.sh("git check-ignore -zvn --stdin < ../../paths || true", { cwd: m.repo }).split("\0");
      const rules = new Rules(parseRules(text, "rules"));
      paths.forEach((path, index) => {
        const [, line, pattern] = fields.slice(index * 4);
        const excluded = line !== "" && !pattern.startsWith("!");
        const isFolder = FOLDERS.includes(path);
        assertEquals(rules.matches(path, isFolder), excluded, path);
        if (excluded) assertEquals(rules.explain(path, isFolder).rule.line, Number(line), path);
      });
    }),
    400,
  );
});

Deno.test("blanks followed by `# ` start a comment, unless escaped", () => {
  const patterns = parseRules(".git/   # never\na#b\na #b\nx\\ # y\nz\\  # w\n  # indented\n\t# tab", "f")
    .map((rule) => rule.pattern);
  assertEquals(patterns, [".git/", "a#b", "a #b", "x\\ # y", "z\\ "]);
});
