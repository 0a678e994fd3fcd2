import { assert, assertEquals, assertNotMatch } from "@std/assert";
import { OTHER_VERBS } from "../../src/cli/other_verbs.ts";
import { parse } from "../../src/cli/parse.ts";
import { ROOT_COMMAND } from "../../src/cli/tree.ts";
import { test } from "../support/machine.ts";
import { followHint } from "../support/pair.ts";

test("another tool's verb is a usage error that names our command", (m) => {
  m.refuses(["apply", "--force"], /unknown command "apply"\nhint: .*dotfiler setup -u\n/, 2);
  m.refuses(["version"], /hint: .*dotfiler --version/, 2);
  m.refuses(["config", "apply"], /hint: see dotfiler config --help/, 2);
});

Deno.test("each hint names commands that exist, for a verb that is not ours", () => {
  for (const [verb, hint] of OTHER_VERBS) {
    assert(!ROOT_COMMAND.commands.some(({ name }) => name === verb), verb);
    const lines = [...hint.matchAll(/: dotfiler ([^;]+)/g)];
    assert(lines.length > 0, hint);
    for (const [, line] of lines) parse(ROOT_COMMAND, line.split(" "));
  }
});

test("add of untracked files gives an ingest that works when pasted", (m) => {
  m.put({ ".it's here": "a", ".app/b": "b", ".netrc": "machine a password b", ".c.swp": "c" });
  m.sh("git init -q elsewhere");
  const add = (...paths) => ["add", "--repo-dir", m.at("elsewhere"), ...paths];
  followHint(m, m.refuses([...add("../.it's here", "b"), { cwd: m.at(".app") }], /is not tracked/));
  assertEquals(m.states("--repo-dir", m.at("elsewhere")), { ".it's here": "ok", ".app/b": "ok" });
  m.refuses(add(".netrc"), /run: dotfiler ingest .*--encrypt \S+\.netrc\n/);
  for (const path of [".absent", ".c.swp"]) assertNotMatch(m.refuses(add(path), /not tracked/).err, /ingest/);
});
