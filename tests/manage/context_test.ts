// Which repo and which home a command works on.
import { assert, assertEquals, assertMatch } from "@std/assert";
import { exists, folder, link, put, snapshot, test } from "../support/machine.ts";

test("a repo made in an unusual place is remembered", (m) => {
  m.put({ ".a": "a" }).ok("init", "--repo-dir", "code/dots");
  assertMatch(m.read(".config/dotfiler/config.toml"), /\[repos\]\nmain = "~\/code\/dots"/);
  m.ok("ingest", ".a");
  assertEquals(m.linkOf(".a"), m.at("code/dots/.a"));
});

test("the repo is the flag's, the environment's, the config's, ~/.dotfiles, or the nearest manifest's", (m) => {
  put(m.root, {
    flag: folder(),
    env: folder(),
    config: folder(),
    "near/dotfiler.toml": "",
    "near/sub": folder(),
  });
  const repo = (...args) =>
    JSON.parse(m.ok("status", "--json", ...args, { cwd: `${m.root}/near/sub` }).out).repo;
  assertEquals(repo(), `${m.root}/near`);
  m.withRepo();
  assertEquals(repo(), m.repo);
  m.put({ ".config/dotfiler/config.toml": `[repos]\nmain = "${m.root}/config"` });
  assertEquals(repo(), `${m.root}/config`);
  m.env.DOTFILER_REPO = `${m.root}/env`;
  assertEquals([repo(), repo("--repo-dir", "../../flag")], [`${m.root}/env`, `${m.root}/flag`]);
});

test("--link-dest is a home with its own record and history", (m) => {
  m.withRepo({ ".a": "a" }).ok("setup", "-u", "--link-dest", `${m.root}/try`);
  assertEquals([snapshot(`${m.root}/try`), m.snapshot().home], [{ ".a": `link ${m.repo}/.a` }, {}]);
  assertEquals(m.json("history"), []);
  m.ok("undo", "--link-dest", `${m.root}/try`);
  assert(!exists(`${m.root}/try`));
});

test("a home that is reached through a link works by either name", (m) => {
  put(m.root, { alias: link("home") });
  m.withRepo().put({ ".a": "a" }).env.HOME = `${m.root}/alias`;
  m.ok("ingest", `${m.root}/alias/.a`);
  m.assertLinked(".a");
});

test("a new repo goes on top of the one whose files are in the home", (m) => {
  m.withRepo({ ".a": "a" }).ok("setup", "-u");
  assertMatch(m.ok("init", "--repo-dir", "fresh").err, /\.dotfiles stays as a layer/);
  assertEquals([m.json("status").repo, m.states()], [m.at("fresh"), { ".a": "ok" }]);
  m.ok("repo", "use", "main");
  assertEquals(m.json("status").repo, m.repo);
});

test("init takes the only branch of a remote whose default branch was never pushed", (m) => {
  m.withRepo({ ".a": "a" }).sh(
    "git init -q --bare -b unused r.git; git -C .dotfiles push -q ../r.git main; rm -rf .dotfiles",
  );
  m.ok("init", m.at("r.git"));
  m.assertLinked(".a");
});
