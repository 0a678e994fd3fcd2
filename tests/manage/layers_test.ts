import { assert, assertEquals, assertMatch } from "@std/assert";
import { exists, put, test } from "../support/machine.ts";
import { follower } from "../support/pair.ts";
import { assertPromises } from "../support/promises.ts";

test("two people's repos: the top one wins path by path, and removing it leaves nothing behind", (m) => {
  m.withRepo({
    ".vimrc": "mine",
    ".only-mine": "m",
    "dotfiler.toml": '[packages.app]\ntarget = "~/.app"\nmode = "link-dir"',
    "app/a": "mine",
    "app/b": "mine",
  }).ok("setup", "-u");
  const alone = m.snapshot().home;
  const remote = m.other("partner").withRepo({ ".vimrc": "theirs", ".theirs/x": "t", ".app/b": "theirs" })
    .publish();
  const reads = () => [".vimrc", ".only-mine", ".app/a", ".app/b"].map((name) => m.read(name));

  const preview = m.ok("repo", "add", "pair", remote, "-D");
  assertEquals(m.ok("repo", "add", "pair", remote).lines, preview.lines);
  assertEquals(reads(), ["theirs", "m", "mine", "theirs"]);
  assertPromises(m, ["repo", "use", "main"]);
  m.ok("repo", "use", "main");
  assertEquals([reads(), m.json("repo", "list").map(({ name }) => name)], [["mine", "m", "mine", "mine"], [
    "pair",
    "main",
  ]]);
  m.ok("repo", "use", "pair");
  m.ok("repo", "remove", "pair");
  assertEquals(
    Object.fromEntries(Object.entries(m.snapshot().home).filter(([name]) => !name.startsWith(".config"))),
    alone,
  );
  m.ok("undo");
  assertEquals(reads(), ["theirs", "m", "mine", "theirs"]);
  m.refuses(["repo", "use", "piar"], /did you mean "pair"/);
});

test("an update covers every layer, as one run", (m) => {
  const [first, second] = [follower(m), m.other("second").withRepo({ ".b": "b" })];
  m.ok("repo", "add", "work", second.publish());
  first.send({ ".c": "c" });
  second.commit({ ".d": "d" }).git("push", "-q");
  assertEquals(m.json("check-updates", "-f").repos.map(({ state }) => state), ["behind", "behind"]);
  m.ok("update");
  assertEquals(Object.keys(m.states()), [".a", ".b", ".c", ".d"]);
  m.ok("undo");
  assertEquals(Object.keys(m.states()), [".a", ".b"]);
});

test("--repo-dir picks the layer that gets a new file", (m) => {
  m.withRepo().put({ ".a": "a", ".b": "b" });
  put(m.root, { "work/.w": "w" });
  m.ok("repo", "add", `${m.root}/work`);
  m.ok("ingest", ".a");
  m.ok("ingest", ".b", "--repo-dir", m.ok("repo", "path", "main").out.trim());
  assertEquals([m.linkOf(".a"), m.linkOf(".b")], [`${m.root}/work/.a`, `${m.repo}/.b`]);
});

for (const [name, needs] of [["on one file system", []], ["to another file system", ["/dev/shm"]]]) {
  test(`repo move ${name} repoints the links, and can be undone`, needs, (m) => {
    const top = needs.length > 0 ? Deno.makeTempDirSync({ dir: "/dev/shm" }) : m.at("code");
    try {
      m.withRepo({ ".a": "a", ".b": "b", "dotfiler.toml": 'copy = [".b"]' }).ok("setup", "-u");
      const before = m.snapshot();
      m.ok("repo", "move", `${top}/dots`);
      assertEquals([m.linkOf(".a"), m.states(), exists(m.repo)], [`${top}/dots/.a`, {
        ".a": "ok",
        ".b": "ok",
      }, false]);
      assertMatch(m.ok("git", "log", "--oneline").out, /Change/);
      m.ok("undo");
      assertEquals(m.snapshot(), before);
      assert(!exists(`${top}/dots`));
    } finally {
      if (exists(top)) Deno.removeSync(top, { recursive: true });
    }
  });
}
