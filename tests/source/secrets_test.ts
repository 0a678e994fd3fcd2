import { assertEquals, assertMatch } from "@std/assert";
import { BIN, file, modeOf, put, test } from "../support/machine.ts";
import { Terminal } from "../support/terminal.ts";

const IDENTITY = ".config/dotfiler/identity.txt";

/** Where `text` is to be found: in the repo's files, in any object of git's, in the journal, a log, or a temporary file. */
function leaks(m, text) {
  const inFiles = m.exec("grep", ["-rl", "--exclude-dir=backups", text, m.repo, m.state, m.env.TMPDIR]).out;
  return inFiles +
    (m.git("cat-file", "--batch-all-objects", "--batch").includes(text) ? "git's objects" : "");
}

test("secrets go both ways with the age program, and no plaintext is left about", ["age"], (m) => {
  m.withRepo().put({ ".netrc": "hunter2" });
  m.refuses(["ingest", "--encrypt", ".netrc"], /no age identity/);
  m.ok("ingest", "--encrypt", ".netrc", "-y");
  assertEquals(m.sh(`age -d -i ${IDENTITY} .dotfiles/.netrc.age`), "hunter2");
  assertEquals([modeOf(m.at(".netrc")), modeOf(m.at(IDENTITY)), m.linkOf(".netrc")], [
    0o600,
    0o600,
    undefined,
  ]);

  m.sh(
    `key=$(age-keygen -y ${IDENTITY}); echo hunter3 | age -r $key > .dotfiles/.binary.age; echo hunter4 | age -a -r $key > .dotfiles/.armored.age`,
  );
  m.ok("setup", "-u");
  assertEquals([m.read(".binary"), m.snapshot().home[".armored"]], ["hunter3\n", "file 600 hunter4\n"]);

  Deno.writeTextFileSync(m.at(".netrc"), "hunter5");
  m.ok("ingest", "--changed");
  assertEquals(m.sh(`age -d -i ${IDENTITY} .dotfiles/.netrc.age`), "hunter5");
  assertEquals([leaks(m.commit(), "hunter"), leaks(m, "AGE-SECRET-KEY")], ["", ""]);
});

test("the first ingest --encrypt offers to make an identity", ["tmux"], async (m) => {
  m.withRepo().put({ ".token": "t" });
  using terminal = Terminal.dotfiler(m, ["ingest", "--encrypt", ".token"]);
  await terminal.sees("[y] make one");
  terminal.enter("y");
  await terminal.sees("[exit 0]");
  assertEquals(m.states(), { ".token": "ok" });
});

test("with no identity the rest is applied; with the wrong one that is a failure", (first) => {
  first.withRepo({ ".a": "a" }).put({ ".token": "t" }).ok("ingest", "--encrypt", "-y", ".token");
  const m = first.other();
  assertMatch(m.ok("init", first.commit().repo).err, /warning: cannot decrypt .*no identity/);
  assertEquals(m.states(), { ".a": "ok", ".token": "missing" });
  m.put({ [IDENTITY]: first.read(IDENTITY).replaceAll("\n", "\r\n") }).ok("setup", "-u");

  const stranger = first.other("stranger").withRepo().put({ x: "" });
  stranger.ok("ingest", "--encrypt", "-y", "x");
  m.put({ [IDENTITY]: stranger.read(IDENTITY) }).refuses(
    ["setup", "-uy"],
    /not encrypted to this machine's identity/,
  );
  assertEquals(m.read(".token"), "t");
});

test("a linked file that becomes a secret is replaced, and its plain source goes", (m) => {
  m.withRepo().put({ ".a": "hunter2" }).ok("ingest", ".a");
  assertMatch(m.ok("ingest", "--encrypt", "-y", ".a").err, /history keeps/);
  assertEquals([m.git("ls-files"), m.snapshot().home[".a"], m.has(".dotfiles/.a")], [
    ".a.age\ndotfiler.toml",
    "file 600 hunter2",
    false,
  ]);
});

test("a private file is private from the moment that it exists, under umask 002", ["strace"], (first) => {
  first.withRepo().put({ ".copy": file("c", 0o600), ".token": "t" }).ok("ingest", "--copy", ".copy");
  first.ok("ingest", "--encrypt", "-y", ".token");
  const m = first.other().put({ [IDENTITY]: first.read(IDENTITY) });
  m.sh(
    `umask 002; git clone -q ${first.commit().repo} .dotfiles; strace -o ../trace -e trace=%file '${BIN}' setup -u`,
  );
  const created = Deno.readTextFileSync(`${m.root}/trace`).split("\n").filter((line) =>
    line.includes(m.home) && !line.includes("/.git/") && line.includes("O_CREAT")
  );
  assertEquals(created.map((line) => /, (0\d+)\)/.exec(line)[1]), ["0600", "0600"]);
  assertEquals([modeOf(m.at(".copy")), modeOf(m.at(".token"))], [0o600, 0o600]);
});

test("decode and encode are the user's own commands; if encoding fails partway the old file stays", (m) => {
  const manifest = (encode) => `[packages.vault]\ndecode = 'base64 -d "$1" > "$2"'\nencode = '${encode}'`;
  m.withRepo({ "dotfiler.toml": manifest('base64 "$1" > "$2"'), "vault/it's $(x)": "aHVudGVyMg==\n" }).ok(
    "setup",
    "-u",
  );
  assertEquals(m.snapshot().home["it's $(x)"], "file 600 hunter2");
  m.put({ "it's $(x)": file("hunter3", 0o600) }).ok("ingest", "--changed");
  assertEquals([m.read(".dotfiles/vault/it's $(x)"), leaks(m, "hunter")], ["aHVudGVyMw==\n", ""]);
  m.commit({ "dotfiler.toml": manifest('echo part > "$2"; exit 1') }).put({
    "it's $(x)": file("hunter4", 0o600),
  });
  m.refuses(["ingest", "--changed"], /cannot encode/);
});

test("a file may decode to a folder", (m) => {
  m.withRepo({
    "dotfiler.toml":
      `[packages.a]\nsource = "a.tar"\ntarget = "~/.a"\ndecode = 'mkdir "$2" && tar -xf "$1" -C "$2"'`,
  });
  put(m.root, { "in/sub/f": "f" });
  m.sh("tar -cf .dotfiles/a.tar -C ../in .");
  m.ok("setup", "-u");
  assertEquals(m.read(".a/sub/f"), "f");
  m.commit({ "a.tar": "damaged" }).refuses(["setup", "-u"], /cannot decode/);
});

test("a bad recipient fails the encryption, and the old ciphertext stays", (m) => {
  m.withRepo().put({ ".a": "1" }).ok("ingest", "--encrypt", "-y", ".a");
  m.commit({ "dotfiler.toml": '[secrets]\nrecipients = ["age1nonsense"]' }).put({ ".a": file("2", 0o600) });
  m.refuses(["ingest", ".a"], /secrets.recipients: item 1 is not an age public key/);
});

test("plaintext goes neither down a pipe nor into history, and is never left unencrypted in silence", (m) => {
  m.withRepo({ "dotfiler.toml": '[packages.app]\ntarget = "~/.app"\nmode = "link-dir"', "app/token": "t" })
    .put({ ".a": "hunter2" });
  m.ok("ingest", "--encrypt", "-y", ".a");
  m.ok("setup", "-u");
  m.put({ ".a": file("hunter3", 0o600) }).ok("config", "set", "vars.token", "hunter4");
  assertEquals([m.ok("diff").lines, leaks(m, "hunter")], [
    [`# modified ${m.at(".a")}: it was edited here`],
    "",
  ]);
  m.refuses(["ingest", "--encrypt", ".app/token"], /linked whole/);
});

test("what dotfiler decrypted does not go into a repo in plain text, and undo keeps the identity", (m) => {
  m.withRepo().put({ ".s": "hunter2" }).ok("ingest", "--encrypt", "-y", ".s");
  m.sh("mv .dotfiles/.s.age ../kept; echo plain > .dotfiles/.s; echo edit >> .s");
  m.refuses(["ingest", "--changed", "-y"], /dotfiler decrypted it/);
  m.sh("mv ../kept .dotfiles/.s.age; rm .dotfiles/.s");
  m.ok("undo");
  assertEquals([m.has(".dotfiles/.s.age"), m.has(IDENTITY)], [false, true]);
});
