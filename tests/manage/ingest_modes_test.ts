import { assertEquals } from "@std/assert";
import { test } from "../support/machine.ts";
import { assertPromises } from "../support/promises.ts";

for (
  const [manifest, source] of [
    ['names = "yadm"', ".t##template"],
    ['templates = ["*.tmpl"]', ".t.tmpl"],
    ['copy = [".t"]', ".t"],
  ]
) {
  test(`ingest takes a new executable bit into ${source}, which has it in git`, (m) => {
    m.withRepo({ "dotfiler.toml": `version = 1\n${manifest}\n`, [source]: "a\n" }).ok("setup", "-u");
    for (const [change, staged] of [["+x", "100755"], ["-x", "100644"]]) {
      m.sh(`chmod ${change} .t`);
      assertPromises(m, ["ingest", ".t"]);
      m.ok("ingest", ".t");
      assertEquals([m.git("ls-files", "-s", source).slice(0, 6), m.states()], [staged, { ".t": "ok" }]);
    }
  });
}
