// `status` and `diff --outgoing` name what a sync would send.
import { assert, assertEquals, assertMatch } from "@std/assert";
import { put, snapshot, test } from "../support/machine.ts";
import { twoMachines } from "../support/pair.ts";

const TOKEN = `ghp_${"a".repeat(36)}`;
const outgoing = (m, ...args) =>
  m.json("status", ...args).outgoing.map(({ path, change, committed }) =>
    `${path.replace(`${m.home}/`, "")} ${change}${committed ? " committed" : ""}`
  );

test("edits and unpushed commits are named, and not what sync leaves out or what came in", (m) => {
  const [, other] = twoMachines(m, { ".a": "one\n", ".b": "b\n", ".c": "c\n", ".back": "1\n", ".far": "" });
  other.edit(".far", "theirs\n").ok("sync");
  m.git("fetch", "-q");
  m.commit({ ".b": "b2\n", ".back": "2\n", ".b.swp": "", "README.md": "hi\n" });
  m.edit(".a", "two\n").edit(".back", "1\n").inRepo("rm .c; touch .a.swp");
  const before = [snapshot(`${m.repo}/.git`), snapshot(m.state)];
  assertEquals(outgoing(m), [
    ".a modified",
    ".b modified committed",
    ".c deleted",
    ".dotfiles/README.md added committed",
  ]);
  assertEquals(m.ok("status", "--check", ".a").lines[0], `outgoing ${m.at(".a")} (modified, not committed)`);
  assertEquals(outgoing(m, `${m.repo}/README.md`), [".dotfiles/README.md added committed"]);
  assertEquals(m.ok("diff", "--outgoing", ".a").lines.slice(2), ["@@ -1,1 +1,1 @@", "-one", "+two"]);
  assertEquals([snapshot(`${m.repo}/.git`), snapshot(m.state)], before);
  m.ok("sync");
  assertEquals(outgoing(m), []);
});

test("files go by their names in the home", (m) => {
  m.withRepo({
    "dotfiler.toml": 'mirror = false\ntemplates = ["*.tmpl"]\n[packages.sh]\ndot_prefix = true\n' +
      '[packages.nvim]\ntarget = "~/.config/nvim"\nmode = "link-dir"\n',
    "sh/bashrc.tmpl": "a\n",
    "sh/gone.tmpl": "a\n",
    "nvim/init.lua": "",
  }).ok("setup", "-u");
  m.inRepo("echo b >>sh/bashrc.tmpl; rm sh/gone.tmpl; echo new >nvim/new.lua");
  assertEquals(outgoing(m), [".bashrc modified", ".config/nvim/new.lua added", ".gone deleted"]);
  assertEquals(outgoing(m, ".config/nvim/new.lua"), [".config/nvim/new.lua added"]);
  assertEquals(outgoing(m, "--package", "nvim"), [".config/nvim/new.lua added"]);
});

test("a pipe gets no secret's plain text", (m) => {
  m.withRepo({ ".was": "hunter1\n", ".rc": "", ".gitattributes": ".hid filter=rot\n" });
  m.git("config", "filter.rot.clean", "tr a-z n-za-m");
  m.git("config", "filter.rot.smudge", "tr a-z n-za-m");
  m.ok("setup", "-u");
  m.ok("ingest", "--encrypt", "-y", ".was");
  put(m.repo, { ".hid": "hunter2\n", ".rc": `${TOKEN}\n` });
  const { out } = m.ok("diff", "--outgoing");
  assert(!/hunter|ghp_/.test(out), out);
  for (const name of [".was", ".hid", ".rc"]) assert(out.includes(`# outgoing ${m.at(name)} `), out);
});

test("it works with no git repo, no commit, and a remote that has nothing yet", (m) => {
  put(m.repo, { ".a": "a\n" });
  assertEquals(outgoing(m), []);
  m.git("init", "-q");
  assertMatch(m.ok("diff", "--outgoing").out, /^--- \/dev\/null\n.*\n.*\n\+a\n$/);
  m.commit();
  assertEquals(outgoing(m), []);
  m.git("remote", "add", "origin", `${m.root}/nowhere`);
  assertEquals(outgoing(m), [".a added committed"]);
});

test("a lower layer's edit is named with its repo", (m) => {
  m.withRepo({ ".a": "a\n" });
  put(m.root, { "top/.b": "" });
  m.ok("repo", "add", `${m.root}/top`);
  assertEquals(
    m.edit(".a", "b\n").ok("status").lines[0],
    `outgoing ${m.at(".a")} (modified, not committed, in ${m.repo})`,
  );
});
