// What sync does to commits and branches.
import { assert, assertEquals, assertMatch } from "@std/assert";
import { file, put, snapshot, test } from "../support/machine.ts";
import { followHint, onRemote, remoteFiles, spaced, twoMachines } from "../support/pair.ts";

const subjects = (m) => onRemote(m, "log", "--format=%s", "main").split("\n");

test("plain commits go on top of the remote's, with their authors, and the preview is exact", (m) => {
  const [a, b] = twoMachines(m, { ".a": spaced() });
  b.edit(".a", spaced({ top: "b" })).ok("sync", "-m", "From b");
  a.edit(".a", spaced({ middle: "a" })).git(
    "commit",
    "-qam",
    "Mine\n\nWhy.",
    "--author=Other <o@example.com>",
  );
  put(a.repo, { ".new": "n" });
  a.git("fetch", "-q");
  const gitFolder = () => snapshot(`${a.repo}/.git`, (path) => path.endsWith("FETCH_HEAD"));
  const before = [a.snapshot(), gitFolder(), snapshot(a.state)];
  const preview = a.ok("sync", "-D");
  assertEquals([a.snapshot(), gitFolder(), snapshot(a.state)], before);
  assertEquals(a.ok("sync").lines, preview.lines);
  assertEquals(subjects(a), ["Update .new", "Mine", "From b", "Change"]);
  assertEquals(onRemote(a, "log", "-1", "--format=%an %b", "main^"), "Other Why.");
  assertEquals([a.read(".a"), a.git("status", "-sb")], [
    spaced({ top: "b", middle: "a" }),
    "## main...origin/main",
  ]);
  assertEquals(a.git("fsck", "--no-dangling"), "");
});

for (const flag of ["--squash", ""]) {
  test(`a subtree ${flag} is merged, never flattened, and can be pulled again`, (m) => {
    const [a, b] = twoMachines(m);
    const plugin = m.other("plugin").withRepo({ Makefile: "all:", ".DS_Store": "theirs" });
    b.edit(".a", "b\n").ok("sync");
    a.inRepo(`git subtree -q add ${flag} --prefix .vim/p ${plugin.repo} main`);
    a.ok("sync");
    plugin.commit({ Makefile: "new:" });
    a.inRepo(`GIT_EDITOR=: git subtree -q pull ${flag} --prefix .vim/p ${plugin.repo} main`);
    a.ok("sync");
    b.ok("update");
    assertEquals(remoteFiles(a), [".a", ".vim/p/.DS_Store", ".vim/p/Makefile"]);
    assertEquals([a.read(".a"), b.read(".vim/p/Makefile"), a.has("Makefile")], ["b\n", "new:", false]);
  });
}

test("two repos that were started apart are joined", (m) => {
  const remote = m.withRepo({ ".a": "a" }).publish();
  const b = m.other().withRepo({ ".b": "b" });
  b.git("remote", "add", "origin", remote);
  b.ok("sync");
  assertEquals([b.read(".a"), b.read(".b"), b.git("status", "-sb")], ["a", "b", "## main...origin/main"]);
});

test("a force-push is named with what it dropped, and the hint brings that back", (m) => {
  const [a, b] = twoMachines(m);
  put(a.repo, { ".work": "a week of work" });
  a.ok("sync", "-m", "The week");
  b.commit({ ".b": "b" }).git("push", "-qf");
  a.refuses(["push"], /was rewritten.*"The week"/);
  const result = a.edit(".a", "unpushed\n").ok("sync");
  assertMatch(result.err, /was rewritten .* dropped 1 commit: \w+ "The week"/);
  assertEquals([remoteFiles(a), a.has(".work")], [[".a", ".b"], false]);
  followHint(a, result);
  assertEquals([remoteFiles(a), a.read(".work"), a.read(".a")], [
    [".a", ".b", ".work"],
    "a week of work",
    "unpushed\n",
  ]);
});

test("a remote that was only set back does not get the dropped commit again, even under a merge", (m) => {
  const [a] = twoMachines(m);
  a.commit({ ".oops": "leak" }, "Oops").ok("sync");
  onRemote(a, "update-ref", "refs/heads/main", "main^");
  a.inRepo("git checkout -qb side; echo s > .side; git add .side; git commit -qm Side; git checkout -q main");
  a.git("merge", "-q", "--no-ff", "-m", "Merge", "side");
  assertMatch(a.ok("update").err, /was rewritten/);
  a.ok("sync");
  assertEquals([remoteFiles(a), subjects(a).includes("Oops")], [[".a", ".side"], false]);
});

test("a new remote that lacks our files is not followed unasked; an empty one gets everything", (m) => {
  const [a] = twoMachines(m);
  a.edit(".a", "two\n").ok("sync");
  a.remote = m.other("new").withRepo({ "README.md": "hello" }).publish();
  a.git("remote", "set-url", "origin", a.remote);
  followHint(a, a.refuses(["sync"], /shares no history/));
  assertEquals(remoteFiles(a), [".a", "README.md"]);

  a.git("init", "-q", "--bare", a.remote = `${m.root}/empty.git`);
  a.git("remote", "set-url", "origin", a.remote);
  a.ok("sync");
  assertEquals(remoteFiles(a), [".a", "README.md"]);
});

test("an old copy at a new address is not taken for a force-push", (m) => {
  const [a] = twoMachines(m);
  a.git("clone", "-q", "--bare", a.remote, `${m.root}/copy.git`);
  a.commit({ ".recent": "r" }).ok("sync");
  a.git("remote", "set-url", "origin", a.remote = `${m.root}/copy.git`);
  a.ok("update");
  followHint(a, a.refuses(["sync"], /it has a new address/));
  assertEquals(remoteFiles(a), [".a", ".recent"]);
});

test("a branch that the remote has renamed is never pushed back, and the hint follows the new one", (m) => {
  const [a] = twoMachines(m);
  onRemote(a, "branch", "-m", "main", "trunk");
  a.edit(".a", "mine\n").git("commit", "-qam", "Mine");
  const gone = /no longer has the branch main; its default branch is trunk/;
  for (const command of ["update", "push"]) a.refuses([command], gone);
  assertMatch(a.run("check-updates", "-f").err, gone);
  a.git("fetch", "-q", "--prune");
  followHint(a, a.refuses(["sync"], gone));
  assertEquals([onRemote(a, "branch", "--format=%(refname:short)"), onRemote(a, "show", "trunk:.a")], [
    "trunk",
    "mine",
  ]);
});

for (
  const [name, settings, branch = "main"] of [
    ["remote.pushDefault", "git config remote.pushDefault fork"],
    ["a branch's pushRemote", "git config branch.main.pushRemote fork"],
    ["a pushurl", "git config remote.origin.pushurl $(git config remote.fork.url)"],
    [
      "a push refspec",
      "git config remote.pushDefault fork; git config remote.fork.push HEAD:refs/heads/mine",
      "mine",
    ],
  ]
) {
  test(`with ${name}, sync pushes where git would, round after round`, (m) => {
    const [a, b] = twoMachines(m, { ".a": "a", ".b": "b" });
    const fork = `${m.root}/fork.git`;
    b.inRepo(`git clone -q --bare ${a.remote} ${fork}; git remote add fork ${fork}; ${settings}`);
    for (const round of ["1", "2"]) {
      a.edit(".a", `a${round}`).ok("sync");
      assertEquals(b.edit(".b", `b${round}`).ok("sync").err, "");
    }
    const inFork = (path) => b.git("--git-dir", fork, "show", `${branch}:${path}`);
    assertEquals([onRemote(a, "show", "main:.b"), inFork(".a"), inFork(".b")], ["b", "a2", "b2"]);
    assertEquals(b.git("rev-parse", "--abbrev-ref", "@{upstream}"), "origin/main");
  });
}

test("a push that another machine beats starts over; one that is refused leaves the work committed", (m) => {
  const [a, b] = twoMachines(m);
  b.commit({ ".b": "b" });
  put(a.repo, { ".git/hooks/post-commit": file(`#!/bin/sh\nrm "$0"; git -C ${b.repo} push -q`, 0o755) });
  a.edit(".a", "mine\n").ok("sync");
  assertEquals([remoteFiles(a), a.read(".b"), a.git("status", "-sb")], [
    [".a", ".b"],
    "b",
    "## main...origin/main",
  ]);

  put(a.remote, { "hooks/pre-receive": file("#!/bin/sh\necho closed today; exit 1", 0o755) });
  const { code, err, out } = a.edit(".a", "again\n").run("sync");
  assertMatch(err, /refused it.*closed today.*the next sync sends it/);
  assertEquals([code, /^push/m.test(out), a.json("history")[0].counts.push], [1, false, undefined]);
  Deno.renameSync(`${a.remote}/hooks/pre-receive`, `${a.repo}/.git/hooks/pre-push`);
  a.refuses(["sync"], /pre-push hook refused/);
  Deno.removeSync(`${a.repo}/.git/hooks/pre-push`);
  assertEquals(a.ok("sync").lines, [`push ${a.repo} (1 commit to origin/main)`]);
});

test(
  "the user's commit hooks have their say, but not in a dry run, and commits are signed",
  ["ssh-keygen"],
  (m) => {
    const [a, b] = twoMachines(m);
    b.commit({ ".b": "b" }).git("push", "-q");
    a.inRepo(`ssh-keygen -q -t ed25519 -N '' -f ${m.root}/key
    git config gpg.format ssh; git config user.signingKey ${m.root}/key; git config commit.gpgSign true`);
    put(a.repo, {
      ".git/hooks/pre-commit": file("#!/bin/sh\n! git diff --cached | grep -q '^+bad'", 0o755),
      ".git/hooks/commit-msg": file('#!/bin/sh\necho "Checked: yes" >> "$1"', 0o755),
    });
    a.edit(".a", "bad\n").ok("sync", "-D");
    a.refuses(["sync"], /pre-commit hook exited with 1/);
    a.edit(".a", "good\n").ok("sync");
    assertMatch(onRemote(a, "cat-file", "commit", "main"), /^gpgsig [^]*Update \.a\nChecked: yes$/m);
  },
);

for (
  const [operation, start] of [
    ["rebase", "git pull --rebase"],
    ["merge", "git pull --no-rebase"],
    ["cherry-pick", "git fetch; git cherry-pick origin/main"],
  ]
) {
  test(`a ${operation} that git left half done is named by every command, with a way out`, (m) => {
    const [a, b] = twoMachines(m, { "dotfiler.toml": "[vars]\nx = 1\n" });
    b.commit({ "dotfiler.toml": "[vars]\nx = 2\n" }).git("push", "-q");
    a.commit({ "dotfiler.toml": "[vars]\nx = 3\n" }).inRepo(`(${start}) >/dev/null 2>&1 || true`);
    for (const command of ["status", "doctor", "update", "push", "sync"]) {
      const { out, err } = a.run(command);
      assert(
        `${out}${err}`.includes(`in the middle of a ${operation}, and there may be conflict markers in`),
        out + err,
      );
    }
    followHint(a, a.refuses(["sync"], /--continue/));
    a.ok("sync", "--prefer", "mine");
    assertEquals(onRemote(a, "show", "main:dotfiler.toml"), "[vars]\nx = 3");
  });
}

test("a clash that a later commit of mine clears up takes nobody's line out meanwhile", (m) => {
  const [a, b] = twoMachines(m);
  b.edit(".a", "b\n").ok("sync");
  a.commit({ ".a": "tried\n" }).commit({ ".a": "one\n" }).commit({ ".other": "o" }).ok("sync");
  assertEquals([a.read(".a"), onRemote(a, "log", "--format=%s", "main", "--", ".a")], [
    "b\n",
    "Update .a\nChange",
  ]);
});

test("commits whose dates run backwards are not taken for unpushed or dropped ones", (m) => {
  m.env.GIT_COMMITTER_DATE = "2030-01-01T00:00:00Z";
  const [a, b] = twoMachines(m);
  a.env.GIT_COMMITTER_DATE = "2001-01-01T00:00:00Z";
  for (let count = 0; count < 10; count++) a.commit({ ".a": `${count}` });
  a.git("push", "-q");
  assertEquals([b.ok("update").err, b.read(".a")], ["", "9"]);
});
