// A user who is not root, and root at work in that user's home.
import { assertEquals, assertMatch } from "@std/assert";
import { BIN, file, put, test } from "../support/machine.ts";
import { follower, followHint, spaced } from "../support/pair.ts";
import { assertPromises } from "../support/promises.ts";
import { becomeUser, USER } from "../support/user.ts";

const NEEDS = ["root", "setpriv"];
const rootsFiles = (m) => m.sh("find home state data cache -user 0 2>/dev/null || true", { cwd: m.root });

test("the main journeys work for a user who is not root, on two machines", NEEDS, (m) => {
  const laptop = m.put({ ".vimrc": spaced(), ".app/conf": "conf", ".token": file("t", 0o600), ".t": "t" });
  const desktop = m.other("desktop").put({ ".vimrc": file("the desktop's", 0o400) });
  becomeUser(laptop, desktop);
  laptop.ok("init");
  assertPromises(laptop, ["ingest", ".vimrc", ".app"]);
  laptop.ok("ingest", ".vimrc", ".app");
  laptop.ok("ingest", "--encrypt", "-y", ".token");
  laptop.ok("ingest", "--template", ".t");
  laptop.git("commit", "-qm", "Start");
  desktop.ok("init", "-y", laptop.publish());
  desktop.ok("hook", "install", "bash");
  laptop.edit(".vimrc", spaced({ top: "laptop" })).ok("sync");
  desktop.edit(".vimrc", spaced({ bottom: "desktop" })).ok("sync");
  assertPromises(laptop, ["update"]);
  laptop.ok("update");
  assertEquals(laptop.read(".vimrc"), spaced({ top: "laptop", bottom: "desktop" }));
  laptop.ok("doctor");
  desktop.ok("unlink", "--restore");
  assertEquals([desktop.snapshot().home[".vimrc"], desktop.read(".t")], ["file 400 the desktop's", "t"]);
});

test(
  "a home that is writable through its group or an access list is written to",
  [...NEEDS, "setfacl"],
  (m) => {
    m.withRepo({ ".a": "a", "shared/b": "b" }).sh("mkdir shared");
    const root = becomeUser(m);
    root.sh(`chown 0:${USER} .; chmod 775 .; chown 0:0 shared; setfacl -m u:${USER}:rwx shared`);
    assertPromises(m, ["setup", "-u"]);
    root.sh("setfacl -b shared");
    m.refuses(["setup", "-u"], /cannot write in .*shared: permission denied/);
  },
);

test("one command skips every target of a migrated repo that the user may not write", NEEDS, (m) => {
  const [etc, opt] = [`${m.root}/etc`, `${m.root}/opt dir`];
  m.withRepo({
    ".dotter/local.toml": 'packages = ["a"]',
    ".dotter/global.toml": `[a.files]\nrc = "~/.rc"\nconf = "${etc}/conf"\napp = "${etc}/app"\n` +
      `tool = "${opt}/tool"\nmine = "${etc}/mine/rc"\nrun = { target = "${etc}/run", type = "template" }`,
    ...Object.fromEntries(["rc", "conf", "app/x", "app/deep/y", "tool", "mine"].map((name) => [name, name])),
    run: file("run", 0o755),
  });
  const root = becomeUser(m);
  root.sh(`mkdir -p ${etc}/mine '${opt}'; chown ${USER} ${etc}/mine; printf run >${etc}/run`);
  m.ok("migrate");
  const refusal = m.refuses(["setup", "-uy"], /cannot write in .*etc, .*opt dir: permission denied/);
  assertEquals(m.run("setup", "-uyD").err, refusal.err);
  followHint(m, refusal);
  m.ok("setup", "-u");
  assertEquals(m.states(), { ".rc": "ok", [`${etc}/mine/rc`]: "ok" });
});

test("targets that the user may not even read are skipped by that one command too", NEEDS, (m) => {
  const etc = `${m.root}/etc`;
  m.withRepo({
    "dotfiler.toml": `[packages.etc]\ntarget = "${etc}"\nmode = "copy"`,
    ...Object.fromEntries(
      [".a", "etc/closed/deep/x", "etc/closed/y", "etc/private", "etc/new"].map((name) => [name, "a"]),
    ),
  });
  becomeUser(m).sh(
    `mkdir ${etc}; mkdir -m 700 ${etc}/closed; printf b >${etc}/private; chmod 600 ${etc}/private`,
  );
  followHint(m, m.refuses(["setup", "-u"], /cannot write in .*etc\/closed, .*etc: permission denied/));
  m.ok("setup", "-u");
  assertEquals(m.states(), { ".a": "ok" });
});

test("a target that a sync would bring, or an empty folder, can be skipped as the hint says", NEEDS, (m) => {
  const origin = follower(m, { ".a": "a", ".skipped": "" });
  m.ok("skip", ".skipped");
  origin.send({
    "dotfiler.toml": `[folders]\n"${m.root}/etc/empty" = "755"\n[packages.etc]\ntarget = "${m.root}/etc"`,
    "etc/conf": "",
    ".b": "b",
  });
  becomeUser(m).sh("mkdir ../etc");
  followHint(m, m.refuses(["sync"], /cannot write in .*etc: permission denied/));
  m.ok("sync");
  assertEquals(m.states(), { ".a": "ok", ".b": "ok" });
});

test("a skip is not offered for a link that root has placed, which it could not replace", NEEDS, (m) => {
  m.withRepo({ "dotfiler.toml": `[packages.etc]\ntarget = "${m.root}/etc"`, "etc/conf": "" }).ok(
    "setup",
    "-u",
  );
  m.commit({ "dotfiler.toml": `[packages.etc]\ntarget = "${m.root}/etc"\nmode = "copy"` });
  becomeUser(m).sh("chown 0 ../etc");
  m.refuses(["setup", "-u"], /cannot write in .*\nhint: check the owner/);
});

test("a dry run knows a read-only mount", ["root", "unshare"], (m) => {
  m.withRepo({ "ro/a": "a" }).sh("mkdir ro");
  const { err } = m.exec("unshare", [
    "--mount",
    "sh",
    "-c",
    'mount -t tmpfs -o ro none ro; "$0" setup -uD',
    BIN,
  ]);
  assertMatch(err, /cannot write in .*ro: .*read-only/);
});

test("what root does in a user's home is the user's, and what it does in /etc stays root's", NEEDS, (m) => {
  const etc = `${m.root}/etc`;
  const origin = m.other("origin").withRepo({
    "dotfiler.toml": `[packages.etc]\ntarget = "${etc}"\nmode = "copy"`,
    "etc/conf": "repo",
    "etc/private": "repo",
    ".d/a": "a",
  });
  const remote = origin.publish();
  m.put({ ".new": "new", ".token": "t" });
  const root = becomeUser(m);
  put(etc, { conf: "system", private: file("secret", 0o600) });
  Object.assign(root.env, { SUDO_UID: `${USER}`, SUDO_GID: `${USER}` });

  root.ok("init", "-y", remote);
  root.ok("ingest", ".new");
  root.ok("ingest", "--encrypt", "-y", ".token");
  root.ok("sync");
  assertMatch(rootsFiles(root), /^state\/.*\/backups\/1\/root\/.*\/etc\/private\n$/);
  assertEquals(root.sh(`stat -c %u ${etc}/*`), "0\n0\n");

  m.ok("status", ".d");
  m.ok("setup", "-x", ".new");
  m.ok("commit", "-m", "Untrack");
  root.ok("undo", "1", "--force");
  assertEquals(root.sh(`stat -c '%u %a' ${etc}/*; cat ${etc}/*`), "0 644\n0 600\nsystemsecret");
  m.ok("history", "--prune", "-y");
});

test("what install clones as root into a user's home is the user's", NEEDS, (m) => {
  const tool = m.other("tool").withRepo({ "bin/tool": "tool" });
  m.withRepo({ ".nounpack/install/1-a.toml": `[[clones]]\nurl = "${tool.repo}"\npath = "~/src/tool"` });
  const root = becomeUser(m);
  root.sh("git config --file ../gitconfig safe.directory '*'");
  root.env.GIT_CONFIG_GLOBAL = `${m.root}/gitconfig`;
  root.ok("install");
  root.ok("install", "--force");
  assertEquals([m.read("src/tool/bin/tool"), rootsFiles(root)], ["tool", ""]);
});

test("a remote in the home, and what a hook starts there, stay the user's after root's sync", NEEDS, (m) => {
  m.withRepo({ "dotfiler.toml": '[hooks]\nafter_sync = ["mkdir -p ~/.tool/deep"]' }).put({ ".a": "a" });
  m.sh("git init -q --bare cloud.git; git -C .dotfiles remote add origin ~/cloud.git");
  const root = becomeUser(m);
  Object.assign(root.env, { SUDO_UID: `${USER}`, SUDO_GID: `${USER}` });
  root.ok("ingest", ".a");
  root.ok("sync");
  assertEquals([m.has(".tool/deep"), rootsFiles(root)], [true, ""]);
});

test("no command needs the working folder, and a relative path says that it does", NEEDS, (m) => {
  follower(m).send({ ".b": "b" });
  const root = becomeUser(m);
  root.sh("mkdir -m 700 ../closed");
  m.ok("update", { cwd: `${m.root}/closed` });
  m.ok("status", ".a", { cwd: `${m.root}/closed` });
  // It is the launcher that leaves a deleted folder, and a binary has none.
  if (Deno.env.has("DOTFILER_BIN")) return;
  const fromDeleted = (args) =>
    m.exec("sh", ["-c", `mkdir gone; cd gone; rmdir ../gone; exec "$0" ${args}`, BIN]);
  assertEquals(["sync", "undo", "doctor"].map((args) => fromDeleted(args).code), [0, 0, 0]);
  assertMatch(fromDeleted("unlink .").err, /\. is a relative path, and the working folder is gone/);
  m.assertLinked(".a");
});
