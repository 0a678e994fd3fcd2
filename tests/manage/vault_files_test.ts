// Files and scripts that take a value from a password manager.
import { assertEquals, assertMatch } from "@std/assert";
import { exists, file, modeOf, put, test } from "../support/machine.ts";
import { remoteObjects, spaced, twoMachines } from "../support/pair.ts";
import { keepassxcDatabase, NEEDS_KEEPASSXC, NEEDS_PASS, passStore } from "../support/vaults.ts";

const VALUE = "s3cr3t-value";
const TREE = {
  "dotfiler.toml": `templates = "*.tmpl"\n[vars]\nname = "me"\ntoken = "{{ secret('pass:token') }}"\n`,
  ".one.tmpl": `token={{ token }}\n${spaced()}`,
  ".two.tmpl": "{{ name }} {{ token | upper }}{% if false %}{{ secret('pass:unused') }}{% endif %}\n",
  ".plain.tmpl": "{{ name }}",
};

/** A `pass` that gives the text of the file `value`, and counts its calls. The result gives those since it last did. */
function countingPass(m) {
  put(m.root, {
    value: VALUE,
    "bin/pass": file(`#!/bin/sh\necho "$*" >> ${m.root}/calls\ncat ${m.root}/value\n`, 0o755),
  });
  m.env.PATH = `${m.root}/bin:${m.env.PATH}`;
  return () => {
    const calls = exists(`${m.root}/calls`) ? Deno.readTextFileSync(`${m.root}/calls`) : "";
    put(m.root, { calls: "" });
    return calls.split("\n").length - 1;
  };
}

test("with the real pass and keepassxc-cli, no value is in the repo, the state or a pipe", [
  ...NEEDS_PASS,
  ...NEEDS_KEEPASSXC,
], (m) => {
  using _store = passStore(m, { token: VALUE });
  m.put({ ".config/dotfiler/config.toml": keepassxcDatabase(m, { mail: { Password: `${VALUE}-2` } }) });
  m.remote = m.withRepo({
    ...TREE,
    "dotfiler.toml": `${TREE["dotfiler.toml"]}[scripts.s]\nsource = ".nounpack/s.tmpl"`,
    ".nounpack/s.tmpl": "echo {{ secret('keepassxc:mail') }} > ~/from-script",
  }).publish();
  const printed = [m.ok("setup", "-uD", "--debug"), m.ok("sync", "--debug")];
  assertEquals([m.read(".two"), m.read("from-script")], [`me ${VALUE.toUpperCase()}\n`, `${VALUE}-2\n`]);
  assertEquals([".one", ".two", ".plain"].map((name) => modeOf(m.at(name))), [0o600, 0o600, 0o644]);

  m.edit(".one", `${m.read(".one")}copy=${VALUE}\n`);
  const commands =
    "status --json,diff,diff --outgoing,cat .one,list,history 1,doctor,export,setup -u,sync --changed -y,ingest .one";
  for (const command of commands.split(",")) printed.push(m.run(...command.split(" ")));
  const stored = m.sh(`find ${m.state} ${m.root}/tmp ${m.root}/data .dotfiles -type f -exec cat {} + || :`);
  assertEquals([JSON.stringify(printed), stored, remoteObjects(m)].map((text) => /s3cr3t/i.test(text)), [
    false,
    false,
    false,
  ]);
  assertMatch(m.ok("cat", "--secrets", ".one").out, /s3cr3t/);
});

test("a locked vault leaves the file as it is, and the rest is placed", NEEDS_PASS, (m) => {
  using _store = passStore(m, { token: VALUE }, { passphrase: "words" });
  const { code, err } = m.withRepo(TREE).put({ ".one": "as it was" }).run("setup", "-uy");
  assertMatch(err, /cannot fill in .*\.one\.tmpl: cannot look up "pass:token"/);
  assertEquals([code, m.read(".one"), m.has(".two"), m.read(".plain")], [1, "as it was", false, "me"]);
});

test("it is asked once a run, and only for a file that the command is about", (m) => {
  const calls = countingPass(m);
  const callsOf = (...args) => (m.ok(...args), calls());
  const origin = m.other("origin").withRepo(TREE);
  assertEquals(callsOf("init", origin.publish()), 1);
  m.put({ ".new": "" });
  for (
    const command of [
      "setup -u .plain",
      "status .plain",
      "ingest .new",
      "undo",
      "list",
      "names tag",
      "doctor",
    ]
  ) {
    m.run(...command.split(" "));
    assertEquals(calls(), 0, command);
  }
  const send = (tree) => origin.commit(tree).git("push", "-q");
  send({ ".plain.tmpl": "other", "dotfiler.toml": `# A remark.\n${TREE["dotfiler.toml"]}` });
  assertEquals(callsOf("update"), 0);
  send({ "dotfiler.toml": TREE["dotfiler.toml"].replace('"me"', '"you"') });
  assertEquals([callsOf("update"), m.read(".two").split(" ")[0]], [1, "you"]);

  send({ ".two.tmpl": "at login {{ token }}" });
  m.ok("hook", "check", { env: { DOTFILER_UPDATE_MODE: "auto", DOTFILER_UPDATE_FREQUENCY: "0" } });
  assertEquals([calls(), m.read(".dotfiles/.two.tmpl"), m.read(".two").split(" ")[0]], [
    0,
    "at login {{ token }}",
    "you",
  ]);
});

test("an edit flows back, unless it may hold a value", (m) => {
  countingPass(m);
  m.remote = m.withRepo(TREE).publish();
  m.ok("setup", "-u");
  m.edit(".one", m.read(".one").replace("middle", "mine")).ok("sync", "--changed");
  assertEquals(m.read(".dotfiles/.one.tmpl"), `token={{ token }}\n${spaced({ middle: "mine" })}`);
  m.edit(".two", `${m.read(".two")}again ${VALUE.toUpperCase()}\n`).refuses(
    ["ingest", "-y", ".two"],
    /holds a value/,
  );
  m.edit(".one", m.read(".one").replace(VALUE, "typed")).refuses(["ingest", "-y", ".one"], /cannot take in/);
  put(m.root, { value: "rotated" });
  m.refuses(["ingest", "-y", ".two"], /may hold an older value/);
});

test("a value cannot be used where it would be shown, and no error quotes one", (m) => {
  countingPass(m);
  twoMachines(m);
  for (
    const use of [
      "[scripts.s]\ncommand = 'echo {{ token }}'",
      "[packages.p]\nsource = '.a'\ntarget = '{{ token }}'",
    ]
  ) {
    m.commit({ "dotfiler.toml": TREE["dotfiler.toml"] + use }).refuses(
      ["setup", "-u"],
      /cannot be used here/,
    );
  }
  const { err } = m.commit({ ...TREE, ".one.tmpl": "{% include token %}" }).refuses(
    ["setup", "-u"],
    /\.one\.tmpl:1/,
  );
  assertEquals(err.includes(VALUE), false);
});

test("a value stays out of pipes once its template has dropped it, and a copy of it is not sent", (m) => {
  countingPass(m);
  m.remote = m.withRepo(TREE).publish();
  m.ok("setup", "-u");
  put(m.repo, { ".one.tmpl": "none" });
  assertEquals(m.ok("diff").out.includes(VALUE), false);
  m.put({ ".copy": `${m.read(".one")}more\n` }).ok("ingest", ".copy");
  m.refuses(["sync"], /\.copy.*it holds a value from your password manager/);
});

test("the password of a whole entry is not sent, and its other lines may be", (m) => {
  countingPass(m);
  put(m.root, { value: "correct horse\nuser: margaret@example.com\n" });
  m.remote = m.withRepo({ "dotfiler.toml": 'templates = "*.tmpl"', ".p.tmpl": "{{ secret('pass:x#*') }}" })
    .publish();
  m.ok("setup", "-u");
  put(m.repo, { ".plain": "pw=correct horse" });
  m.refuses(["sync"], /\.plain.*it holds a value from your password manager/);
  put(m.repo, { ".plain": "user: margaret@example.com" });
  m.ok("sync");
});

test("a piped diff of what would leave hides a copy of a decrypted file", (m) => {
  m.withRepo().publish();
  m.put({ ".s": "my own words\n" }).ok("ingest", "--encrypt", "-y", ".s");
  put(m.repo, { ".copy": "my own words\n" });
  const { out } = m.ok("diff", "--outgoing");
  assertMatch(out, /\.copy .*not shown, as it is a copy of a file that dotfiler decrypted/);
  assertEquals(out.includes("my own words"), false);
});

test("a piped diff of what would leave hides a text that has left its encrypting filter", (m) => {
  m.withRepo();
  for (const way of ["clean", "smudge"]) m.git("config", `filter.crypt.${way}`, "tr a-z n-za-m");
  m.commit({ ".gitattributes": ".s filter=crypt\n", ".s": "my own words\n" }).publish();
  m.inRepo("mv .s .moved");
  const { out } = m.ok("diff", "--outgoing");
  assertMatch(out, /\.moved .*not shown, as it has the text that was kept encrypted/);
  assertEquals(out.includes("my own words"), false);
});

test("a vault that fails is named by status, and fails a sync", (m) => {
  countingPass(m);
  m.withRepo(TREE).publish();
  m.ok("setup", "-u");
  Deno.removeSync(`${m.root}/value`);
  assertMatch(m.ok("status").err, /warning: cannot fill in .*\.one\.tmpl/);
  assertEquals(m.run("sync").code, 1);
});

const SCRIPTS = {
  "dotfiler.toml": [
    `[scripts.changed]\nsource = ".nounpack/changed.tmpl"\nbefore = true`,
    `[scripts.once]\nsource = ".nounpack/once.tmpl"\nrun = "once"`,
  ].join("\n"),
  ".nounpack/changed.tmpl": "[ ! -e ~/fail ] && echo {{ secret('pass:token') }} >> ~/log",
  ".nounpack/once.tmpl": "echo {{ secret('pass:other') }} >> ~/once",
};

test("a new value makes a changed script due, for the commands that would place a file anew", (m) => {
  const calls = countingPass(m);
  m.withRepo(SCRIPTS).publish();
  m.ok("setup", "-u");
  calls();
  assertEquals([m.ok("setup", "-u").out.includes("script"), calls()], [false, 1]);

  put(m.root, { value: "second" });
  for (const command of ["status", "diff", "doctor", "names tag", "update", "setup -u --no-hooks"]) {
    m.run(...command.split(" "));
    assertEquals(calls(), 0, command);
  }
  assertMatch(m.ok("setup", "-uD").out, /the script changed/);
  assertEquals(m.read("log"), `${VALUE}\n`);
  m.ok("setup", "-u");
  put(m.root, { value: "third" });
  m.ok("sync");
  m.ok("sync");
  assertEquals([m.read("log"), m.read("once")], [`${VALUE}\nsecond\nthird\n`, `${VALUE}\n`]);
});

test("a script's value is not compared at login, and a locked vault leaves it as not due", (m) => {
  const calls = countingPass(m);
  const origin = m.other("origin").withRepo(SCRIPTS);
  m.ok("init", origin.publish());
  Deno.removeSync(`${m.root}/value`);
  origin.commit({ ".new": "new" }).git("push", "-q");
  calls();
  m.ok("hook", "check", { env: { DOTFILER_UPDATE_MODE: "auto", DOTFILER_UPDATE_FREQUENCY: "0" } });
  assertEquals([calls(), m.read(".new")], [0, "new"]);

  const { code, err } = m.run("setup", "-u");
  assertMatch(err, /cannot fill in .*changed\.tmpl/);
  put(m.root, { value: VALUE });
  m.ok("setup", "-u");
  assertEquals([code, m.read("log")], [1, `${VALUE}\n`]);
});

test("a script that fails with a new value is tried again by an update", (m) => {
  countingPass(m);
  m.withRepo(SCRIPTS).publish();
  m.ok("setup", "-u");
  put(m.root, { value: "second" });
  assertEquals(m.put({ fail: "" }).run("setup", "-u").code, 1);
  m.sh("rm fail");
  m.ok("update");
  assertEquals(m.read("log"), `${VALUE}\nsecond\n`);
});

test("what is noted of a script's value differs from run to run, and the rest does not depend on it", (m) => {
  countingPass(m);
  m.withRepo(SCRIPTS);
  const noted = [VALUE, "second", VALUE].map((value) => {
    put(m.root, { value });
    m.ok("setup", "-u");
    return /"(\w+):\w+:(\w+) changed"/.exec(m.sh(`find ${m.state} -type f -exec cat {} +`));
  });
  assertEquals([1, 2].map((part) => new Set(noted.map((note) => note[part])).size), [1, 3]);
});

test("a script that waits for a locked vault holds back those after it", (m) => {
  countingPass(m);
  m.withRepo({
    "dotfiler.toml":
      '[scripts.1]\nsource = ".nounpack/1.tmpl"\n[scripts.2]\nrun = "once"\ncommand = "echo 2 >> ~/log"',
    ".nounpack/1.tmpl": ": {{ secret('pass:token') }}; echo 1 >> ~/log",
  });
  Deno.removeSync(`${m.root}/value`);
  assertMatch(m.run("setup", "-u").err, /the script 2 waits for 1/);
  put(m.root, { value: VALUE });
  m.ok("setup", "-u");
  assertEquals(m.read("log"), "1\n2\n");
});

test("a copy of a value is not sent while its vault is locked", (m) => {
  countingPass(m);
  m.withRepo(TREE).publish();
  m.ok("setup", "-u");
  Deno.removeSync(`${m.root}/value`);
  put(m.repo, { ".notes": `curl -u me:${VALUE}` });
  m.refuses(["sync"], /\.notes.*it holds a value from your password manager/);
});

test("a value that only a script uses is not sent", (m) => {
  countingPass(m);
  m.withRepo(SCRIPTS).publish();
  put(m.repo, { ".notes": `curl -u me:${VALUE}` });
  m.refuses(["sync"], /\.notes.*it holds a value from your password manager/);
});
