import { assert, assertEquals, assertMatch } from "@std/assert";
import { BIN, exists, file, folder, link, modeOf, put, snapshot, test } from "../support/machine.ts";
import { Terminal, until } from "../support/terminal.ts";
import { becomeUser, USER } from "../support/user.ts";

const TARS = [["tar"], ["busybox", "tar"], ["bsdtar"]];
const NEEDS_TARS = ["tar", "busybox", "bsdtar"];
const TOKEN = `ghp_${"a1".repeat(18)}`;

/** A script in which `dotfiler` is the program, under the usual umask. */
const shell = (m, script, options) =>
  m.exec("bash", ["-o", "pipefail", "-c", `umask 022; dotfiler() { "$0" "$@"; }; ${script}`, BIN], options);

/** Exports through a pipe, and returns the archive's path with what was said. */
function exported(m, flags = "") {
  const archive = `${m.root}/${crypto.randomUUID()}.tar`;
  const { code, err } = shell(m, `dotfiler export ${flags} | cat > ${archive}`);
  assertEquals(code, 0, err);
  return { archive, err };
}

function unpacked(m, archive, tar = ["tar"]) {
  const top = Deno.makeTempDirSync({ dir: m.root });
  const { code, err } = shell(m, `${tar.join(" ")} -xf - < ${archive}`, { cwd: top });
  assertEquals([code, err], [0, ""], tar.join(" "));
  return top;
}

const namesIn = (m, archive) => m.exec("tar", ["-tf", archive]).lines;

/** What a program sees below `top`, with every link followed that leads to a file or a folder. */
function seen(top, prefix = "") {
  const found = {};
  for (const { name } of Deno.readDirSync(`${top}/${prefix}`)) {
    const [relative, path] = [prefix + name, `${top}/${prefix}${name}`];
    if (relative === ".dotfiles" || name === ".git") continue;
    const info = leadsSomewhere(path) ? Deno.statSync(path) : undefined;
    const mode = info && modeOf(path).toString(8);
    if (info?.isDirectory) Object.assign(found, { [relative]: `folder ${mode}` }, seen(top, `${relative}/`));
    else found[relative] = info?.isFile ? `file ${mode} ${Deno.readFileSync(path).toBase64()}` : "neither";
  }
  return found;
}

function leadsSomewhere(path) {
  try {
    return !!Deno.statSync(path);
  } catch {
    return false;
  }
}

/** Exports, then runs `setup -u`, and expects each tar to give what that placed. Returns the links that they made. */
function assertAsSetup(m, flags = "", exportFlags = "") {
  const { archive } = exported(m, `${flags} ${exportFlags}`);
  const placed = `${m.root}/placed`;
  Deno.mkdirSync(placed);
  const { code, err } = shell(m, `dotfiler setup -u --no-hooks --link-dest ${placed} ${flags}`);
  assertEquals(code, 0, err);
  const links = TARS.map((tar) => {
    const top = unpacked(m, archive, tar);
    assertEquals(seen(top), seen(placed), tar.join(" "));
    return Object.fromEntries(Object.entries(snapshot(top)).filter(([, what]) => what.startsWith("link ")));
  });
  for (const others of links) assertEquals(others, links[0]);
  return { links: links[0], names: Object.keys(seen(placed)) };
}

const EVERY_FORM = {
  "dotfiler.toml": `templates = ["*.tmpl"]
    vars = { email = "me@example.com" }
    links = { "~/.null" = "/dev/null", "~/.vim" = "~/.config/nvim", "~/.ex" = ".bashrc", "~/.a/b/c" = "../../.bashrc" }
    folders = { "~/.cache/vim" = "700", "~/empty" = "755" }
    [packages]
    nvim = { target = "~/.config/nvim", mode = "link-dir", tags = ["editor"] }
    parts = { target = "~/.parts", mode = "link-children" }
    copied = { mode = "copy", dot_prefix = true }
    hard = { mode = "hardlink", target = "~/.hard" }
    private = { target = "~/.private", perm = "640", dir_perm = "750" }
    gpg = { target = "~/.gnupg", mode = "link-dir" }
    work = { target = "~/.work" }
    [profiles]
    default = { tags = ["editor"] }
    work = { packages = ["work"], vars = { email = "me@work.example" } }`,
  dotfiles_exclude: "notes\n",
  ".nounpack/permissions.toml":
    'version = 1\n[modes]\n".noted" = "600"\n".mail" = "700"\n"nvim/lua/own.lua" = "600"\n',
  ".nounpack/shared/aliases": "alias l=ls\n",
  ".bashrc": "bashrc\n",
  ".bash_profile": link(".bashrc"),
  ".aliases": link(".nounpack/shared/aliases"),
  ".shared": link(".nounpack/shared"),
  ".dangling": link("nowhere"),
  ".empty": "",
  ".binary": Uint8Array.from({ length: 70_001 }, (_, index) => index % 251),
  ".gitconfig.tmpl": "email = {{ email }}\n",
  ".local/bin/run": file("#!/bin/sh\n", 0o755),
  ".local/bin/made.tmpl": file("#!/bin/sh\necho {{ email }}\n", 0o755),
  ".noted": "noted\n",
  ".mail/rc": "rc\n",
  ".ssh/config": "Host *\n",
  ".ssh/authorized_keys": "ssh-ed25519 AAAA\n",
  "notes/todo": "excluded\n",
  "nvim/init.lua": "init\n",
  "nvim/lua/own.lua": "own\n",
  "nvim/vimrc": link("init.lua"),
  "nvim/bashrc": link("../.bashrc"),
  "parts/one/file": "one\n",
  "parts/two": "two\n",
  "copied/inputrc": "inputrc\n",
  "hard/file": file("hard\n", 0o755),
  "private/file": "private\n",
  "gpg/gpg.conf": "conf\n",
  "work/vpn": "vpn\n",
};

test("each tar unpacks the files and modes that setup -u places", NEEDS_TARS, (m) => {
  const { links, names } = assertAsSetup(m.withRepo(EVERY_FORM));
  assertEquals(links, {
    ".a/b/c": "link ../../.bashrc",
    ".bash_profile": "link .bashrc",
    ".config/nvim/bashrc": "link ../../.bashrc",
    ".config/nvim/vimrc": "link init.lua",
    ".dangling": "link nowhere",
    ".ex": "link .bashrc",
    ".null": "link /dev/null",
    ".vim": "link .config/nvim",
  });
  assertEquals(["notes", ".work", ".cache/vim"].filter((name) => names.includes(name)), [".cache/vim"]);
});

test("a profile, a package and a tag pick what goes in", ["tar"], (m) => {
  m.withRepo(EVERY_FORM);
  const work = snapshot(unpacked(m, exported(m, "--profile work").archive));
  assertEquals([work[".gitconfig"], work[".work/vpn"], work[".config"]], [
    "file 644 email = me@work.example\n",
    "file 644 vpn\n",
    undefined,
  ]);
  assertEquals(namesIn(m, exported(m, "--package private").archive), [".private", ".private/file"]);
  // The file that this link leads to is not picked, so its bytes come along.
  const editor = snapshot(unpacked(m, exported(m, "--tag editor").archive));
  assertEquals([editor[".config/nvim/bashrc"], editor[".bashrc"]], ["file 644 bashrc\n", undefined]);
  m.refuses(["export", "--package", "nvin"], /did you mean "nvim"/);
});

test("a later layer covers an earlier one", NEEDS_TARS, (m) => {
  m.withRepo(EVERY_FORM);
  put(`${m.root}/top`, { ".bashrc": "top\n", ".config/nvim/init.lua": "top init\n" });
  m.put({ ".config/dotfiler/config.toml": `[repos]\nmain = "${m.repo}"\ntop = "${m.root}/top"\n` });
  assertAsSetup(m);
  assertEquals(Deno.readTextFileSync(`${m.root}/placed/.config/nvim/init.lua`), "top init\n");
});

test("long and odd names and link texts survive", NEEDS_TARS, (m) => {
  const deep = `${"d".repeat(99)}/${"é".repeat(100)}/${"f".repeat(255)}`;
  const names = [
    "a b",
    "new\nline",
    "-rf",
    "日本語/ü",
    "back\\slash",
    "Case",
    "case",
    "x".repeat(100),
    "y".repeat(101),
  ];
  m.withRepo({
    ...Object.fromEntries([...names, `${"p".repeat(120)}/split`, deep].map((name) => [name, name])),
    [`${"q".repeat(130)}\n20 path=other\n`]: "a name that looks like a header",
    long: link(deep),
    [`${"l".repeat(200)}`]: link(deep),
    "dotfiler.toml": `folders = { "~/${"e".repeat(150)}" = "700" }`,
  });
  assertEquals(assertAsSetup(m).links, { long: `link ${deep}`, ["l".repeat(200)]: `link ${deep}` });
});

test("the bytes do not depend on the time, the user, the umask or the home", ["root"], (m) => {
  const first = Deno.readFileSync(exported(m.withRepo(EVERY_FORM)).archive);
  const other = m.other();
  other.sh(`umask 077; git clone -q ${m.repo} .dotfiles; find .dotfiles -exec touch -h -d 2011-01-01 {} +`);
  other.ok("setup", "-U");
  other.put({
    ".bashrc": "edited",
    ".gitconfig": file("edited", 0o600),
    ".cache/vim": folder(0o777),
    stray: "x",
  });
  becomeUser(m, other);
  assertEquals(Deno.readFileSync(exported(other).archive).toBase64(), first.toBase64());
});

test("it changes nothing and runs no hook, and -D lists the members", ["tar"], (m) => {
  m.withRepo({
    "dotfiler.toml": `hooks = { after_setup = ["touch ~/ran"], before_setup = ["touch ~/ran"] }
      packages.p = { perm = "600", before = ["touch ~/ran"], after = ["touch ~/ran"] }`,
    "p/.p": "p",
    ".l": link("p/.p"),
    ".ssh/config": file("c", 0o666),
  });
  const before = m.snapshot();
  const { archive, err } = exported(m);
  assertEquals([err, namesIn(m, archive)], ["", [".p", ".ssh", ".ssh/config", ".l"]]);
  assertEquals(m.ok("export", "-D", "-o", "home.tar").lines, [
    "file .p (600)",
    "folder .ssh (700)",
    "file .ssh/config (644)",
    "link .l -> .p",
  ]);
  assertEquals([m.snapshot(), exists(m.state)], [before, false]);
});

function withSecrets(m) {
  m.withRepo({
    "dotfiler.toml": `templates = ["*.tmpl"]
      [packages.bundle]
      target = "~/.keys"
      decode = 'touch "$TMPDIR/decoded"; mkdir "$2"; tr a-z A-Z < "$1" > "$2/key"'`,
    bundle: "hush-decoded",
    ".keys/public": "public",
  }).inRepo("git-crypt init");
  m.put({ ".aged": "hush-aged" }).ok("ingest", "--encrypt", "-y", m.at(".aged"));
  Deno.removeSync(`${m.root}/tmp/decoded`);
  return m.commit({
    ".gitattributes": ".crypt filter=git-crypt\n*.inc filter=git-crypt\n",
    ".crypt": file("hush-crypt", 0o600),
    ".nounpack/part.inc": "hush-included",
    ".made.tmpl": '{% include ".nounpack/part.inc" %}',
    ".alias": link(".nounpack/part.inc"),
    ".token": `hush ${TOKEN}`,
  });
}

test("secrets of every kind are left out and named, and none is opened", ["tar", "git-crypt"], (m) => {
  const { archive, err } = exported(withSecrets(m));
  assertEquals(namesIn(m, archive), [".gitattributes", ".keys/public"]);
  const named = [...err.matchAll(/^warning: left out (\S+):/gm)].map(([, path]) => path);
  assertEquals(named, [".aged", ".alias", ".crypt", ".keys", ".made", ".token"].map((name) => m.at(name)));
  assertMatch(err, /^hint: --secrets /m);
  assert(!/hush/i.test(Deno.readTextFileSync(archive) + err));
  assert(!exists(`${m.root}/tmp/decoded`));

  // Where git cannot say which files are filtered, none is taken on trust.
  m.inRepo("mv .git ../git");
  m.refuses(["export"], /\.gitattributes names a filter/);
});

test("--secrets puts them in, in a private file", [...NEEDS_TARS, "git-crypt"], (m) => {
  assert(assertAsSetup(withSecrets(m), "", "--secrets").names.includes(".keys/key"));
  m.put({ "home.tar": "old" }).ok("export", "--secrets", "-y", "-o", "home.tar");
  assertEquals(modeOf(m.at("home.tar")), 0o600);
});

test("what cannot be had here is named, and what fails to open is an error", ["tar", "git-crypt"], (m) => {
  withSecrets(m).inRepo("git rm -q .made.tmpl; git commit -qm Remove; git-crypt lock");
  m.commit({ big: "version https://git-lfs.github.com/spec/v1\n" }).inRepo(
    "echo 'big filter=lfs' >> .gitattributes",
  );
  Deno.removeSync(m.at(".config/dotfiler/identity.txt"));
  const { archive, err } = exported(m, "--secrets");
  assertEquals(namesIn(m, archive), [".gitattributes", ".keys/key", ".keys/public", ".token"]);
  for (const said of [/\.aged: .*no identity/, /\.crypt: git-crypt is locked/, /big: .*LFS pointer/]) {
    assertMatch(err, said);
  }

  m.inRepo("sed -i 's/touch/exit 3; touch/' dotfiler.toml");
  m.refuses(["export", "--secrets", "-o", "home.tar"], /cannot decode .*bundle: exit code 3/);
});

test("a secret that is left out does not uncover a lower layer's file, and a submodule's filter counts", [
  "tar",
], (m) => {
  m.withRepo({ ".a": "covered", ".b": "b" });
  put(`${m.root}/top`, {
    "dotfiler.toml": "[secrets]",
    ".a.age": "sealed",
    "sub/.gitattributes": "s filter=crypt\n",
    "sub/s": "hush",
  });
  m.sh("git init -q; git init -q sub", { cwd: `${m.root}/top` });
  m.put({ ".config/dotfiler/config.toml": `[repos]\nmain = "${m.repo}"\ntop = "${m.root}/top"\n` });
  assertEquals(
    namesIn(m, exported(m).archive).filter((name) => !name.endsWith(".gitattributes") && name !== "sub"),
    [".b"],
  );
});

test("nothing lands outside the destination, and links that loop come to an end", NEEDS_TARS, (m) => {
  put(m.root, { outside: folder() });
  m.withRepo({
    "dotfiler.toml": `packages.etc = { target = "${m.root}/outside/etc" }
      links = { "~/out" = "${m.root}/outside", "~/dots" = "~/.dotfiles", "~/bin" = "~/.dotfiles/.nounpack/bin" }
      folders = { "~/out/made" = "700", "${m.root}/outside/folder" = "700", "~" = "777" }`,
    "etc/conf": "conf",
    ".nounpack/bin/tool": "tool",
    ".nounpack/bin/self": link("."),
    ".loop": link(".loop"),
  });
  const { archive, err } = exported(m);
  assertEquals(namesIn(m, archive), ["bin/tool", ".loop", "bin/self", "out"]);
  for (
    const said of [
      /etc\/conf: it is not inside/,
      /folder: it is not inside/,
      /made: it is behind/,
      /dots: .* the repo itself/,
    ]
  ) {
    assertMatch(err, said);
  }
  for (const tar of TARS) assertEquals(snapshot(unpacked(m, archive, tar))["bin/self"], "link .");
  assertEquals(snapshot(`${m.root}/outside`), {});
});

test("whoever unpacks owns the files, and the folders that are there keep their modes", [
  ...NEEDS_TARS,
  "root",
], (m) => {
  const root = becomeUser(m.withRepo({ ".config/app/rc": "rc", ".ssh/config": "c" }));
  const { archive } = exported(m);
  for (const [machine, id] of [[root, 0], [m, USER]]) {
    for (const tar of TARS) {
      const top = machine.sh("mktemp -d").trim();
      machine.sh(`chmod 710 .; mkdir -m 700 .config; ${tar.join(" ")} -xf ${archive}`, { cwd: top });
      assertEquals([modeOf(top), modeOf(`${top}/.config`)], [0o710, 0o700]);
      assertEquals(machine.sh("find . -printf '%U:%G\\n' | sort -u", { cwd: top }), `${id}:${id}\n`);
    }
  }
});

test("-o replaces no tracked file, and another only when told to", ["tar"], (m) => {
  m.withRepo({ "dotfiler.toml": 'copy = [".copied"]', ".linked": "l", ".copied": "c" }).ok("setup", "-u");
  m.commit({ ".unplaced": "u" }).put({ "thesis.txt": "years of work" });
  m.refuses(["export", "-y", "-o", ".linked"], /leads into the repo/);
  m.refuses(["export", "-y", "-o", ".dotfiles/new.tar"], /is in the repo/);
  m.refuses(["export", "-y", "-o", ".unplaced"], /tracked/);
  m.refuses(["export", "-y", "-o", ".copied", "--ignore", ".copied"], /tracked/);
  m.refuses(["export", "-y", "-o", `${m.store}/x`], /own state/);
  m.refuses(["export", "-y", "-o", "."], /folder's name/);
  m.refuses(["export", "-o", "no/such.tar"], /there is no folder/);
  m.refuses(["export", "-o", "home.tar", "--ignore", "*"], /nothing to export/);
  m.refuses(["export", "-o", "thesis.txt"], /already exists\nhint: .*-y/);
  m.ok("export", "-n", "-o", "thesis.txt");
  assertEquals(m.read("thesis.txt"), "years of work");
  assertEquals(m.ok("export", "-y", "-o", "thesis.txt").out, "");
  assertEquals(namesIn(m, m.at("thesis.txt")), [".copied", ".linked", ".unplaced"]);
  assertEquals(
    shell(m, "dotfiler export -o >(cat) | cmp - thesis.txt && dotfiler export -o - | cmp - thesis.txt").code,
    0,
  );
});

test("a failure is not exit 0, and leaves what was under the name", (m) => {
  m.withRepo({ ".a": "a", ".big": "x".repeat(3_000_000) }).put({ "home.tar": "old" });
  const before = m.snapshot();
  const full = shell(m, "trap '' XFSZ; ulimit -f 1000; dotfiler export -y -o home.tar");
  assertEquals([full.code, m.snapshot()], [1, before]);
  assertMatch(full.err, /cannot write .*home\.tar: .*large/);
  assertMatch(shell(m, "dotfiler export > /dev/full || echo failed >&2").err, /the disk is full[^]*failed/);

  Deno.chmodSync(`${m.repo}/.big`, 0);
  const unreadable = m.runUnprivileged("export");
  assertEquals([unreadable.code, unreadable.out], [1, ""]);
  assertMatch(unreadable.err, /cannot read .*\.big: permission denied/);
});

test("a closed pipe ends it quietly, and a file that changes meanwhile is an error", (m) => {
  m.withRepo().inRepo("truncate -s 20M .big; echo last > .last");
  const closed = shell(m, "dotfiler export | head -c 4");
  assertEquals([closed.code, closed.out, closed.err], [0, ".big", ""]);
  const changed = shell(m, "dotfiler export | { head -c 1; echo more >> .dotfiles/.last; cat; } > /dev/null");
  assertEquals(changed.code, 1);
  assertMatch(changed.err, /\.last changed while it was being exported/);
});

test("a large file is streamed, and a signal leaves no part of it", ["tar"], async (m) => {
  // With --secrets the file is not searched for any, which would take most of the time.
  const size = 400 * 1024 * 1024;
  m.withRepo().inRepo(`truncate -s ${size} .big`);
  const running = m.command(BIN, ["export", "--secrets"], { stderr: "null" }).spawn();
  let [count, peak] = [0, 0];
  for await (const { length } of running.stdout) {
    count += length;
    if (peak > 0 || count < size * 0.9) continue;
    peak = 1024 * Number(/VmHWM:\s*(\d+)/.exec(Deno.readTextFileSync(`/proc/${running.pid}/status`))[1]);
  }
  assertEquals([(await running.status).code, count], [0, size + 3 * 512]);
  assert(peak > 0 && peak < size * 0.75, `it used ${peak} bytes`);

  put(m.root, { out: folder() });
  const stopped = m.command(BIN, ["export", "--secrets", "-o", `${m.root}/out/home.tar`]).spawn();
  const written = () => [...Deno.readDirSync(`${m.root}/out`)];
  await until(() => written().length > 0);
  stopped.kill("SIGTERM");
  assertEquals([(await stopped.output()).code, written()], [143, []]);
});

test("a terminal gets no archive, and is asked before a file is replaced", ["tmux", "tar"], async (m) => {
  m.withRepo({ ".a": "a" }).put({ "home.tar": "old" });
  using bare = Terminal.dotfiler(m, ["export"]);
  assertMatch(await bare.sees("[exit 2]"), /not written to a terminal\nhint: name a file with -o/);
  using asked = Terminal.dotfiler(m, ["export", "-o", "home.tar"]);
  await asked.sees("Replace ~/home.tar?");
  asked.enter("y");
  assertMatch(await asked.sees("[exit 0]"), /Wrote ~\/home\.tar: 1 file/);
  assertEquals(namesIn(m, m.at("home.tar")), [".a"]);
});
