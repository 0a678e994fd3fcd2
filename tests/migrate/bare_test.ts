import { assert, assertEquals, assertMatch } from "@std/assert";
import { bareGit, remoteWith } from "../support/home_repo.ts";
import { file, link, modeOf, snapshot, test } from "../support/machine.ts";
import { seenIn } from "../support/migration.ts";
import { followHint } from "../support/pair.ts";

function checkedOut(m, remote, folder = ".cfg") {
  m.sh(`git clone -q --bare '${remote}' ${folder}`);
  const git = bareGit(m, folder);
  git("config", "status.showUntrackedFiles", "no");
  git("checkout");
  return git;
}

const said = ({ out, err }) => out + err;

test("history, branches, the stash, the remote and edits are kept, and undo gives the home back", (m) => {
  const remote = remoteWith(m, {
    ".zshrc": "one\n",
    ".gone": "",
    ".bashrc": link(".zshrc"),
    "bin/tool": file("run", 0o755),
    "notes/page.tmpl": "{{ theirs }}",
    "README.md": "about",
  });
  const git = checkedOut(m, remote);
  git("branch", "old");
  m.edit(".zshrc", "stashed\n");
  git("stash");
  m.edit(".zshrc", "two\n");
  git("commit", "-qam", "Not pushed");
  m.put({ ".staged": file("new", 0o600), ".untracked": "" }).edit(".zshrc", "three\n");
  git("add", ".staged");
  m.sh("rm README.md .gone");
  const before = snapshot(m.home);

  assertMatch(m.ok("migrate", "-D").out, /clone .*\.dotfiles \(from .*\.cfg\)/);
  assertEquals(snapshot(m.home), before);

  assertMatch(said(m.ok("migrate")), /deletes them on every machine: \.gone\./);
  for (const args of [["log", "--all", "--format=%H"], ["branch"], ["stash", "list"], ["remote", "-v"]]) {
    assertEquals(m.git(...args), git(...args));
  }
  assertEquals(m.git("status", "--short"), "D .gone\nA  .staged\n M .zshrc\n?? dotfiler.toml");
  assertEquals(m.ok("migrate").out, "");

  m.ok("setup", "-u");
  m.assertLinked(".zshrc");
  m.assertLinked("notes/page.tmpl");
  assertEquals([m.read(".zshrc"), m.linkOf(".bashrc"), modeOf(m.at(".staged"))], [
    "three\n",
    ".zshrc",
    0o600,
  ]);
  assertEquals([m.has("README.md"), m.has(".gone")], [false, false]);

  m.refuses(["undo", "1"], /relies on it/);
  m.ok("undo");
  m.ok("undo");
  assertEquals(snapshot(m.home), before);
  m.ok("undo", "4");
  assertEquals(m.git("log", "--all", "--format=%H"), git("log", "--all", "--format=%H"));
});

test("two machines move in, one after the other, and then sync", (m) => {
  const remote = remoteWith(m, { ".zshrc": "one\n", ".vimrc": "one\n", "README.md": "about" });
  const desk = m.other("desk");
  checkedOut(m, remote);
  const deskGit = checkedOut(desk, remote, ".dotfiles.git");
  m.edit(".zshrc", "laptop\n").sh("rm README.md");
  m.ok("migrate");
  m.ok("setup", "-u");
  m.ok("sync", "-y");

  deskGit("pull", "-q", "origin", "main");
  desk.edit(".vimrc", "desk\n");
  desk.ok("migrate");
  desk.ok("setup", "-u");
  desk.ok("sync", "-y");
  m.ok("update");
  for (const machine of [m, desk]) {
    assertEquals([machine.read(".zshrc"), machine.read(".vimrc")], ["laptop\n", "desk\n"]);
    assertEquals(machine.git("ls-files"), ".vimrc\n.zshrc\nREADME.md\ndotfiler.toml");
  }
});

test("a bare repo at ~/.dotfiles is never placed, and the hint leads on", (m) => {
  checkedOut(m, remoteWith(m, { ".zshrc": "one\n" }), ".dotfiles");
  const before = snapshot(m.home);
  m.refuses(["setup", "-u"], /bare git repo[^]*dotfiler migrate/);
  const { err } = m.refuses(["migrate"], /the clone needs another place/);
  const [, args] = /run: dotfiler (.*)/.exec(err);
  assertMatch(said(m.ok(...args.replace("~", m.home).split(" "))), /^(?![^]*(--repo-dir|no longer))/);
  m.ok("setup", "-u");
  assertEquals(m.linkOf(".zshrc"), m.at("dotfiles/.zshrc"));
  m.ok("undo");
  m.ok("undo");
  assertEquals(snapshot(m.home), before);
});

test("submodules come along with no network, and so do their edits", (m) => {
  const plugin = m.other("plugin").withRepo({ "a.vim": "one\n" }).publish();
  const author = m.other("author").withRepo({ ".vimrc": "" });
  author.git("submodule", "-q", "add", plugin, ".vim/used");
  author.git("submodule", "-q", "add", plugin, ".vim/unused");
  const git = checkedOut(m, author.commit().publish());
  git("submodule", "-q", "update", "--init", ".vim/used");
  m.sh(`git clone -q '${plugin}' .vim/own`);
  git("submodule", "-q", "add", plugin, ".vim/own");
  git("commit", "-qm", "Add a clone that was there");
  m.edit(".vim/used/a.vim", "two\n").put({ ".vim/used/cache": "" }).sh(`rm -rf '${plugin}'`);
  const old = snapshot(m.at(".cfg"));

  assertMatch(said(m.ok("migrate")), /not checked out: \.vim\/unused\./);
  m.ok("setup", "-u");
  m.assertLinked(".vim/used/a.vim");
  m.assertLinked(".vim/own/a.vim");
  assertEquals(m.git("-C", ".vim/used", "status", "--short"), "M a.vim");
  assertEquals(m.git("status", "--short"), "m .vim/used\n?? dotfiler.toml");
  assertEquals(snapshot(m.at(".cfg")), old);
});

test("undo does not drop work that was done in the clone", (m) => {
  checkedOut(m, remoteWith(m, { ".zshrc": "" }));
  m.ok("migrate");
  m.git("commit", "-q", "--allow-empty", "-m", "Later");
  m.refuses(["undo"], /changed since then: .*refs\/heads\/main/);
  m.ok("undo", "--force");
  assert(!m.has(".dotfiles"));
});

test("only a git folder that is checked out in the home is taken", (m) => {
  const remote = remoteWith(m, { ".zshrc": "" });
  m.sh(`git clone -q --bare '${remote}' backup.git; git clone -q '${remote}' project`);
  m.refuses(["migrate"], /there is no folder/);
  m.refuses(["migrate", "backup.git"], /none of the files/);
  checkedOut(m, remote);
  m.sh("cp -r .cfg .config.git");
  m.refuses(["migrate"], /more than one git folder/);
  m.ok("migrate", ".cfg");
});

test("the home's own .git, with rules that ignore everything", (m) => {
  m.put({ ".gitignore": "*\n", ".zshrc": "" }).sh(
    "git init -q; git add -f .gitignore .zshrc; git commit -qm First",
  );
  assertMatch(said(m.ok("migrate")), /dotfiler git check-ignore -v dotfiler\.toml/);
  assertMatch(m.ok("git", "check-ignore", "-v", "dotfiler.toml").out, /^\.gitignore:1:/);
  m.ok("setup", "-u");
  m.edit(".gitignore", "");
  m.put({ ".vimrc": "" }).ok("ingest", ".vimrc");
  assertEquals(m.git("ls-files"), ".gitignore\n.vimrc\n.zshrc");
});

test("another tool's repo in the working folder comes before a search of the home", (m) => {
  checkedOut(m, remoteWith(m, { ".zshrc": "" }));
  m.put({ "stowed/.stowrc": "", "stowed/vim/.vimrc": "" });
  assertMatch(m.ok("migrate", "-D", { cwd: m.at("stowed") }).out, /\(from stow\)/);
  assertMatch(m.ok("migrate", "-D", "--from", "bare", { cwd: m.at("stowed") }).out, /\(from bare\)/);
});

test("init leaves a bare repo at ~/.dotfiles as it is", (m) => {
  checkedOut(m, remoteWith(m, { ".a": "a" }), ".dotfiles");
  m.refuses(["init"], /is a bare git repo[^]*dotfiler migrate/);
});

test("a manifest that was pulled, and deleted from the home, is kept", (m) => {
  const manifest = "keep_links = true\n[vars]\nmine = 1\n";
  checkedOut(m, remoteWith(m, { ".a": "a", "dotfiler.toml": manifest }));
  m.sh("rm dotfiler.toml");
  m.ok("migrate");
  assertEquals([m.read(".dotfiles/dotfiler.toml"), m.git("status", "--porcelain")], [manifest, ""]);
});

test("a branch that was made here is pushed under its own name", (m) => {
  const remote = remoteWith(m, { ".a": "a" });
  checkedOut(m, remote)("checkout", "-qb", "laptop");
  m.ok("migrate");
  m.ok("setup", "-u");
  m.ok("sync");
  assertMatch(m.git("ls-remote", "origin"), /refs\/heads\/laptop/);
});

test("overlooked files are named, and a link is taken in as it is", (m) => {
  const git = checkedOut(m, remoteWith(m, { ".a": "a", ".b": "b" }));
  git("update-index", "--skip-worktree", ".a");
  git("update-index", "--assume-unchanged", ".b");
  assertMatch(
    said(m.ok("migrate")),
    /overlook these files.*: \.a\..*skip-worktree[^]*: \.b\..*assume-unchanged/,
  );
  m.ok("setup", "-u");
  m.put({ ".null": link("/dev/null") }).ok("ingest", ".null");
  assertEquals([m.linkOf(".dotfiles/.null"), m.states()[".null"]], ["/dev/null", "ok"]);
});

const gitFindings = (m) => m.json("doctor").findings.filter(({ topic }) => topic === "git");

const follow = (m, { remedy }) => followHint(m, { err: `hint: ${remedy}` });

/** Returns what the hint's command prints. It must end the warning, and change no file, branch or staged edit. */
function fetchLater(m, message) {
  const state = () => [m.snapshot().home, m.git("status", "--short", "--branch"), m.git("diff", "HEAD")];
  const [before, finding] = [state(), gitFindings(m).at(-1)];
  assertMatch(finding.message, message);
  const printed = follow(m, finding);
  assertEquals([state(), gitFindings(m)], [before, []]);
  return printed;
}

test("later commits of the old git folder are fetched and listed, and touch no file that has edits", (m) => {
  const git = checkedOut(m, remoteWith(m, { ".a": "1\n" }));
  m.edit(".a", "1\n2\n").ok("migrate");
  assertEquals(gitFindings(m), []);
  git("add", m.put({ ".late": "late" }).at(".late"));
  git("commit", "-qam", "Later");
  assertMatch(m.ok("migrate").err, /warning: .*1 commit on main that the clone lacks/);
  m.ok("setup", "-u");
  m.edit(".a", "1\n2\n3\n");
  assertMatch(fetchLater(m, /1 commit on main that the clone lacks$/), /M\t\.a\nA\t\.late/);
  m.ok("ingest", ".late");
  m.ok("sync");
  assertEquals([m.read(".a"), m.git("show", "origin/main:.late"), gitFindings(m)], ["1\n2\n3\n", "late", []]);
  m.sh("rm -rf .cfg");
  assertEquals(gitFindings(m), []);
});

test("later commits are fetched a second time, when the first had links and the next deletes one", (m) => {
  const git = checkedOut(m, remoteWith(m, { ".a": "a", ".b": "b" }));
  m.ok("migrate");
  m.ok("setup", "-u");
  git("commit", "-qam", "Out of habit");
  fetchLater(m, /1 commit on main/);
  git("rm", "-qf", ".b");
  git("commit", "-qm", "Delete");
  assertMatch(fetchLater(m, /1 commit on main/), /D\t\.b/);
  m.ok("git", "rm", ".b");
  m.ok("setup", "-u");
  assertEquals([m.states(), m.read(".a")], [{ ".a": "ok" }, "a"]);
});

test("later commits that were pushed with links give the files back, each in its last version", (m) => {
  const remote = remoteWith(m, { ".a": "a", ".b c": "b" });
  const git = checkedOut(m, remote);
  m.edit(".b c", "newer").ok("migrate");
  git("commit", "-qam", "Before the links");
  m.ok("setup", "-u");
  m.edit(".a", "edited").put({ ".late": "late" });
  git("add", ".late");
  git("commit", "-qam", "Out of habit");
  git("push", "-q", "origin", "main");
  const [finding] = gitFindings(m);
  assertMatch(finding.message, /links in place of these files: \.a, \.b c$/);
  follow(m, finding);
  assertEquals([git("show", "main:.b c"), gitFindings(m).length], ["newer", 1]);
  git("push", "-q", "origin", "main");
  m.ok("sync");
  const other = m.other();
  other.ok("init", remote);
  assertEquals(seenIn(other.home), { ".a": "edited", ".b c": "newer", ".late": "late" });
  assertEquals([new Set(Object.values(m.states())), gitFindings(m)], [new Set(["ok"]), []]);
});

test("a later commit on another branch is found, and a branch that the clone has dropped is not missed", (m) => {
  const git = checkedOut(m, remoteWith(m, { ".a": "a" }));
  const onTop = (subject) => git("commit-tree", "-p", "main", "-m", subject, "main^{tree}");
  git("branch", "dropped", onTop("Early"));
  m.ok("migrate");
  m.git("branch", "-D", "dropped");
  git("branch", "side", onTop("Later"));
  fetchLater(m, /1 commit on side/);
  assertEquals(m.git("log", "-1", "--format=%s", "old/side"), "Later");
});
