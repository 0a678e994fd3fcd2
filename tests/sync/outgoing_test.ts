// Nothing leaves that would hurt another machine.
import { assert, assertEquals, assertMatch } from "@std/assert";
import { link, put, test } from "../support/machine.ts";
import { followHint, joins, onRemote, remoteFiles, remoteObjects, twoMachines } from "../support/pair.ts";

const KEY = "-----BEGIN OPENSSH PRIVATE KEY-----\nhush\n";
const TOKEN = `token=ghp_${"x1".repeat(18)}\n`;

test("a secret does not leave, whoever staged or committed it, and is not written into git either", (m) => {
  const [a] = twoMachines(m);
  put(a.repo, { key: KEY });
  a.refuses(["sync"], /key \(it holds a private key\)/);
  assert(!a.git("cat-file", "--batch-all-objects", "--batch").includes("hush"));
  a.git("add", "key");
  a.refuses(["sync"], /private key/);
  a.git("commit", "-qm", "Key");
  a.refuses(["push"], /private key/);
  const refusal = a.refuses(["sync"], /hint: take the secret out of/);
  a.edit(".a", "two\n").inRepo("rm key");
  a.refuses(["sync"], /an unpushed commit holds in plain text/);
  followHint(a, refusal);
  assertEquals([onRemote(a, "show", "main:.a"), remoteObjects(a).includes("hush")], ["two", false]);
});

test("a secret on a merged branch is found, and so is one before the first push", (m) => {
  m.withRepo({ key: KEY }).inRepo("git rm -q key; echo a > .a; git add .a; git commit -qm Later");
  m.inRepo(`git init -q --bare ${m.remote = `${m.root}/remote.git`}; git remote add origin ${m.remote}`);
  followHint(m, m.refuses(["sync"], /unpushed commit/));
  m.git("checkout", "-qb", "side");
  m.commit({ key: KEY }).inRepo("git rm -q key; echo s > .s; git add .s; git commit -qm Side");
  m.inRepo("git checkout -q main; git merge -q --no-ff -m Merge side");
  followHint(m, m.refuses(["sync"], /unpushed commit/));
  assertEquals([remoteFiles(m), remoteObjects(m).includes("hush")], [[".a", ".s"], false]);
});

test("the plain text of a file that has since been encrypted does not leave, nor does a copy of it", (m) => {
  const [a] = twoMachines(m);
  a.put({ ".db": "password=hush-hush\n" }).ok("ingest", ".db");
  a.ok("commit");
  a.ok("ingest", "--encrypt", "-y", ".db");
  followHint(a, a.refuses(["sync"], /\.db \(the repo keeps it encrypted\)/));
  a.inRepo("cp ../.db notes");
  a.refuses(["sync"], /notes \(it is a copy of a file that dotfiler decrypted\)/);
  assertEquals([remoteFiles(a).includes(".db.age"), remoteObjects(a).includes("hush")], [true, false]);
});

test("--allow-secrets, given once, holds for the sync; another kind of secret in that file does not pass", (m) => {
  const [a, b] = twoMachines(m);
  a.put({ ".t": TOKEN }).ok("ingest", "--allow-secrets", ".t");
  a.edit(".a", TOKEN).ok("commit", "-a", "--allow-secrets");
  a.ok("sync");
  b.ok("sync");
  b.inRepo("git mv .t .moved; echo more >> .a");
  b.ok("sync");
  b.edit(".a", TOKEN + KEY).refuses(["sync"], /private key/);
});

test("litter is left out and named once, even if the user's own commits swept it up", (m) => {
  const [a] = twoMachines(m, { ".a": "one\n", "kept~": "on the remote already" });
  a.commit({ ".a.swp": "buffer" }, "Only litter").commit({ ".b": "b", "sub/.DS_Store": "buffer" }, "Mixed");
  put(a.repo, {
    ".a~": "buffer",
    ".a.swn": "buffer",
    "kept~": "edited",
    "#wanted#": "w",
    dotfiles_exclude: "!\\#wanted#\n",
  });
  a.refuses(["push"], /what a sync leaves out/);
  assertMatch(a.ok("add").err, /left out, as litter.*\.a~/);
  assertMatch(a.ok("sync").err, /left out, as litter.*\.a~.*\.a\.swp.*\.DS_Store/);
  assertEquals(remoteFiles(a), ["#wanted#", ".a", ".b", "dotfiles_exclude", "kept~"]);
  assertEquals(onRemote(a, "log", "--format=%s", "main^").split("\n"), ["Mixed", "Change"]);
  assertEquals([remoteObjects(a).includes("buffer"), a.read(".dotfiles/.a.swp")], [false, "buffer"]);
  const again = a.ok("sync");
  assertEquals([again.out, again.err], ["", ""]);
});

test("a nested clone, and this machine's own files behind a linked folder, stay here", (m) => {
  const [a] = twoMachines(m, {
    "dotfiler.toml": '[packages.config]\ntarget = "~/.config"\nmode = "link-dir"',
    "config/app": "x",
  });
  const plugin = m.other("plugin").withRepo({ p: "p" });
  a.sh(
    `git clone -q ${plugin.repo} .config/cloned; git clone -q ${plugin.repo} .config/staged; git init -q .config/empty`,
  );
  a.git("add", "config/staged");
  // By hand, since `config set` has git ignore the file.
  a.sh("mkdir -p .config/dotfiler; echo 'vars.name = \"me\"' > .config/dotfiler/config.toml");
  const { err } = a.edit(".config/app", "y").ok("sync");
  assertMatch(err, /no submodule: .*staged.*cloned.*empty/);
  assertMatch(err, /own files for this machine: .*config\.toml/);
  assertEquals(remoteFiles(a), ["config/app", "dotfiler.toml"]);
});

test("conflict markers do not leave, unless the file is marked as having them", (m) => {
  const [a] = twoMachines(m);
  a.edit(".a", "<<<<<<< HEAD\n1\n=======\n2\n>>>>>>> other\n").refuses(["sync"], /conflict markers in .*\.a/);
  put(a.repo, { ".gitattributes": ".a conflict-marker-size=32\n" });
  a.ok("sync");
});

const PROFILES = '[profiles.default]\nvars = { only = "here" }\n[profiles.work]\n';
for (
  const [name, start, change, message] of [
    ["a package's last file is gone", "[packages.p]", "rm p/.x", /packages.p.source: .* does not exist/],
    [
      "a package's only file is ignored",
      "[packages.p]",
      "git rm -q --cached p/.x; echo p > .gitignore",
      /does not exist/,
    ],
    [
      "a package for another system is gone",
      '[packages.p]\nwhen = { os = "plan9" }',
      "rm -r p",
      /does not exist/,
    ],
    [
      "a template needs a var that another profile lacks",
      `templates = ["*.tmpl"]\n${PROFILES}`,
      "echo '{{ only }}' > .t.tmpl",
      /under the profile work: .*\.t\.tmpl:1: "only" is not defined/,
    ],
    [
      "a template includes an ignored file",
      'templates = ["*.tmpl"]',
      "echo part > .git/info/exclude; echo p > part; echo '{% include \"part\" %}' > .t.tmpl",
      /there is no template "part"/,
    ],
    [
      "two packages of another profile want one path",
      `${PROFILES}packages = ["p"]\n[packages.p]`,
      "echo x > p/.a",
      /under the profile work: .*both want/,
    ],
  ]
) {
  test(`sync stops if a fresh clone could not be unpacked: ${name}`, (m) => {
    m.remote = m.withRepo({ "dotfiler.toml": start, "p/.x": "x", ".a": "a" }).publish();
    m.inRepo(change);
    m.refuses(["sync"], new RegExp(`a fresh clone could not be unpacked.*${message.source}`));
  });
}

test("what only another machine can supply, or the remote has wrong already, does not stop a sync", (m) => {
  const manifest =
    'templates = ["*.tmpl"]\n[profiles.work]\npackages = ["w"]\ncommand_vars = { c = "touch ~/ran" }\n[packages.w]';
  const [a] = twoMachines(m, { "dotfiler.toml": manifest, "w/.old.tmpl": "{{ undefined_var }}" });
  put(a.repo, {
    "w/.c.tmpl": "{{ c }}",
    "w/.e.tmpl": "{{ env.ONLY_AT_WORK }}",
    "w/.old.tmpl": "\n{{ undefined_var }}",
  });
  assertMatch(a.ok("sync").err, /^warning: a fresh clone .*profile work.*undefined_var/);
  assertEquals([a.has("ran"), remoteFiles(a).length], [false, 4]);
});

test("the check is of the combined commit: each machine takes away one of a package's two files", (m) => {
  const [a, b] = twoMachines(m, {
    "dotfiler.toml": "[packages.p]\n",
    "p/.x": "x",
    "p/.y": "y",
    ".l": link("p/.x"),
  });
  b.inRepo("rm p/.x .l");
  b.ok("sync");
  a.inRepo("rm p/.y");
  a.refuses(["sync"], /hint: .*set enabled = false under \[packages.p\]/);
  a.inRepo("echo 'enabled = false' >> dotfiler.toml");
  a.ok("sync");
  assertEquals(joins(m, "c").states(), {});
});

test("plain text is known under an older name, and after its secret was chosen against; hints keep their flags", (m) => {
  const [a, b] = twoMachines(m, { ".db": "user=me\n" });
  b.inRepo("git rm -q .db");
  b.ok("sync");
  a.commit({ ".db": "user=me\nhush\n", ".old": "hush 1\nhush 2\n" }).inRepo(
    "git mv .old .new; echo more | tee -a .new >> .db",
  );
  a.ok("setup", "-u");
  a.ok("ingest", "--encrypt", "-y", ".db", ".new");
  followHint(a, a.refuses(["sync", "--prefer", "theirs"], /\.old \(it has the text/));
  assertEquals([remoteFiles(a), remoteObjects(a).includes("hush")], [[".new.age", "dotfiler.toml"], false]);
});

test("a credential file is known by the name that it has in the home", (m) => {
  const [a] = twoMachines(m, {
    "dotfiler.toml": '[packages.aws]\ntarget = "~/.aws"\nmode = "link-dir"',
    "aws/config": "c",
  });
  a.edit(".aws/credentials", "hush").refuses(["sync"], /aws\/credentials \(it is a credential file\)/);
});

test("--allow-secrets ends with the undo of the run that it was given to", (m) => {
  const [a] = twoMachines(m);
  a.put({ ".t": TOKEN }).ok("ingest", "--allow-secrets", ".t");
  a.ok("undo");
  put(a.repo, { ".t": TOKEN });
  a.refuses(["sync"], /GitHub token/);
});

test("a template that needs a var of this machine alone is a warning here, and has a way out there", (m) => {
  const [a, b] = twoMachines(m, { "dotfiler.toml": 'templates = ["*.tmpl"]' });
  a.ok("config", "set", "vars.email", "a@example.com");
  assertMatch(
    a.commit({ ".e.tmpl": "{{ email }}" }).ok("sync").err,
    /a var that only this machine's config has/,
  );
  b.refuses(["update"], /hint: .*dotfiler config set vars\.email VALUE/);
});

test("new files leave a layer that dotfiler has cloned into its own data folder", (m) => {
  const origin = m.other("origin").withRepo({ ".a": "a" });
  m.withRepo().ok("repo", "add", "work", origin.publish());
  m.put({ ".new": "new" }).ok("ingest", ".new");
  m.ok("sync", "--repo-dir", `${m.root}/data/dotfiler/repos/work`);
  origin.ok("update");
  assertEquals(origin.read(".new"), "new");
});

test("an .age file need not be age's where the innermost package has a decode command", (m) => {
  const [laptop] = twoMachines(m);
  laptop.commit({
    "dotfiler.toml": [
      "[secrets]",
      '[packages.all]\nsource = "."',
      `[packages.p]\ntarget = "~/p"\ndecode = 'cp "$1" "$2"'`,
    ].join("\n"),
    "p/own.age": "in a format of its own",
  }).ok("sync");
  laptop.commit({ "plain.age": "plain" }).refuses(["sync"], /plain\.age is named as a secret/);
});
