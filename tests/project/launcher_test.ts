import { assert, assertEquals, assertMatch } from "@std/assert";
import { freshCheckout } from "../support/checkout.ts";
import { link, PROJECT, test } from "../support/machine.ts";

test("the launcher builds once when started twice, through a link, from a foreign project", async (m) => {
  const checkout = freshCheckout(m);
  m.put({
    "deno.json": "{ not json",
    "package.json": '{"type":"commonjs"}',
    df: link("../check out/dotfiler"),
  });
  const both = await Promise.all([1, 2].map(() => m.command(m.at("df"), ["--version"]).output()));
  for (const { stdout, stderr } of both) {
    assertMatch(new TextDecoder().decode(stdout), /^dotfiler [\d.]+\n$/, new TextDecoder().decode(stderr));
  }
  assertEquals(Object.keys(m.snapshot().home).sort(), ["deno.json", "df", "package.json"]);

  const build = () => Deno.readLinkSync(`${checkout}/dist/current`);
  const first = build();
  m.exec(m.at("df"), ["--version"]);
  assertEquals(build(), first);
  const self = `${checkout}/src/system/self.ts`;
  Deno.writeTextFileSync(
    self,
    Deno.readTextFileSync(self).replace(/VERSION = "[^"]*"/, 'VERSION = "edited"'),
  );
  assertEquals(m.exec(m.at("df"), ["--version"]).out, "dotfiler edited\n");
});

test("a checkout under .nounpack finds the repo around it", (m) => {
  const checkout = freshCheckout(m, "dots/.nounpack/dotfiler");
  m.withRepo();
  assertEquals(JSON.parse(m.exec(`${checkout}/dotfiler`, ["status", "--json"]).out).repo, `${m.root}/dots`);
});

test("with neither Deno nor npm the launcher says how to get one", (m) => {
  const checkout = freshCheckout(m);
  m.sh(`mkdir ../few; for tool in sh awk dirname mkdir; do ln -s "$(command -v $tool)" ../few; done`);
  const { code, out, err } = m.exec(`${checkout}/dotfiler`, ["--version"], {
    env: { PATH: `${m.root}/few` },
  });
  assertEquals([code, out], [1, ""]);
  assertMatch(err, /^error: dotfiler needs Deno.*\nhint: install Deno/);
});

test("the demo unpacks the starter and leaves the home alone", (m) => {
  const { code, out } = m.exec(`${PROJECT}/scripts/demo`, []);
  const demo = /That home is (.*)\. To/.exec(out)[1];
  assertEquals([code, m.snapshot().home], [0, {}]);
  assert(Deno.statSync(`${demo}/.local/bin/git-recent`).mode & 0o100);
  assertEquals(Deno.statSync(`${demo}/.ssh/config`).mode & 0o777, 0o600);
});

test("unpacking loads neither Deno's Node layer nor the code of other commands", ["strace"], (m) => {
  m.withRepo({ ".a": "a" }).exec("strace", [
    "-f",
    "-o",
    "../trace",
    "-e",
    "trace=%file",
    `${PROJECT}/dotfiler`,
    "setup",
    "-u",
  ]);
  const chunks = new Set(
    Deno.readTextFileSync(`${m.root}/trace`).match(/(?<=")[^"]*\/dist\/[^"]*\.js(?=")/g),
  );
  const loaded = [...chunks].map((path) => Deno.readTextFileSync(path)).join("");
  assert(loaded.includes("there is no dotfiles repo at"));
  assertEquals(
    loaded.match(/from ?"node:\w+"|Preview: nothing has changed|age-encryption\.org|Knotfile/g),
    null,
  );
});
