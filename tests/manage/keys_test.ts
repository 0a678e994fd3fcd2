import { assert, assertEquals, assertMatch } from "@std/assert";
import { ageKey, IDENTITY, keyOf, opened, sshKey, withSecrets } from "../support/keys.ts";
import { modeOf, test } from "../support/machine.ts";
import { followHint } from "../support/pair.ts";
import { assertPromises } from "../support/promises.ts";

const MANIFEST = ".dotfiles/dotfiler.toml";

function listByHand(m, keys) {
  m.edit(MANIFEST, `[secrets]\nrecipients = ${JSON.stringify(keys)}\n`);
}

test("secrets key prints the key alone, and makes one identity, with no repo", ["age"], (m) => {
  assertEquals([m.ok("secrets", "key", "-D").out, m.has(IDENTITY)], ["", false]);
  const { out, err } = m.ok("secrets", "key");
  assertEquals([out, modeOf(m.at(IDENTITY))], [m.sh(`age-keygen -y ${IDENTITY}`), 0o600]);
  assertMatch(err, /keep a copy/);
  m.run("undo");
  assertEquals([m.ok("secrets", "key", "-q").out, m.has(".dotfiles")], [out, false]);
  m.refuses(["secrets", "rekey"], /no dotfiles repo/);
  m.ok("config", "set", "identity", "~/.ssh/id_ed25519");
  m.refuses(["secrets", "key"], /no such file/);
});

test("allow and revoke reach every secret, placed or not, in one run that can be undone", ["age"], (m) => {
  m.withRepo({
    "dotfiler.toml": `[packages.off]\nwhen = { os = "plan9" }\n[packages.own]\ndecode = 'cp "$1" "$2"'\n`,
    "dotfiles_exclude": "/notes/\n",
    ".gitignore": "ignored.age\n",
    "own/.theirs.age": "for the package's own command",
    "off/.plain": "",
    "notes/plain": "",
  });
  withSecrets(m, { ".netrc": "s\n", ".empty": "" });
  const others = ["off/.a.age", "notes/b.age", "notes/ignored.age"];
  for (const name of others) m.inRepo(`echo s | age -a -r ${keyOf(m)} > ${name}`);
  m.commit();
  const key = ageKey(m, "second");
  const all = [".netrc.age", ...others];

  assertPromises(m, ["secrets", "allow", key]);
  m.ok("secrets", "allow", key);
  assertEquals(all.map((name) => opened(m, "second", name)), all.map(() => "s\n"));
  assertEquals(opened(m, "second", ".empty.age"), "");
  assertMatch(m.read(".dotfiles/notes/b.age"), /^-----BEGIN AGE/);
  assertEquals([m.git("diff", "--name-only"), m.git("ls-files", "notes/ignored.age")], ["", ""]);

  assertPromises(m, ["secrets", "revoke", key]);
  m.ok("secrets", "revoke", key);
  assertEquals(all.filter((name) => opened(m, "second", name)), []);
  assertEquals(opened(m, IDENTITY, "off/.a.age"), "s\n");
});

test("the first allow lets this machine in too", ["age"], (m) => {
  m.withRepo().ok("secrets", "allow", ageKey(m, "second"));
  withSecrets(m, { ".s": "s" });
  assertEquals([opened(m, "second", ".s.age"), opened(m, IDENTITY, ".s.age")], ["s", "s"]);
});

test("a secret that does not open here is named, and nothing changes", ["age"], (m) => {
  withSecrets(m.withRepo(), { ".s": "s" });
  const key = ageKey(m, "second");
  m.inRepo(`echo x | age -r ${key} > .theirs.age; echo x > junk.age`);
  m.refuses(["secrets", "allow", key], /cannot open .*\.theirs\.age, .*junk\.age/);
  m.inRepo(
    "rm junk.age; git add -A; git commit -qm More; git sparse-checkout set --no-cone '/*' '!.theirs.age'",
  );
  m.refuses(["secrets", "rekey"], /sparse checkout lacks .*\.theirs\.age/);
});

test("nobody is locked out by accident", ["age"], (m) => {
  withSecrets(m.withRepo(), { ".s": "s" });
  const [own, other] = [keyOf(m), ageKey(m, "second")];
  m.refuses(["secrets", "revoke", own, "--force"], /only recipient/);
  m.refuses(["secrets", "revoke", other], /not among the recipients/);
  listByHand(m, [other]);
  followHint(m, m.refuses(["secrets", "rekey"], /could no longer read/));
  m.refuses(["secrets", "revoke", own, "-y"], /this machine's own key/);
  m.ok("secrets", "revoke", own, "--force");
  assertEquals([opened(m, IDENTITY, ".s.age"), opened(m, "second", ".s.age")], [undefined, "s"]);
});

test("an SSH key is one key, whether quoted, in words or in a file", ["age", "ssh-keygen"], (m) => {
  withSecrets(m.withRepo(), { ".s": "s" });
  const key = sshKey(m, "id");
  m.ok("secrets", "allow", ...key.split(" "));
  assert(m.read(MANIFEST).includes(key));
  assertEquals(opened(m, "id", ".s.age"), "s");
  m.put({ "saved.pub": `\uFEFF${key}\r\n` });
  for (const same of [key, "id.pub", "~/saved.pub"]) assertEquals(m.ok("secrets", "allow", same).out, "");
  m.ok("secrets", "revoke", ...key.split(" ").slice(0, 2));
  assertEquals(opened(m, "id", ".s.age"), undefined);

  const age = ageKey(m, "second");
  m.refuses(["secrets", "allow", sshKey(m, "ec", "-t ecdsa -N ''")], /only SSH keys of the types/, 2);
  m.refuses(["secrets", "allow", key.slice(0, 60)], /cut short/, 2);
  m.refuses(["secrets", "allow", age.slice(0, -1) + (age.endsWith("q") ? "p" : "q")], /mistyped/, 2);
  m.refuses(["secrets", "allow", key, age], /more than one key/, 2);
  m.refuses(["secrets", "allow", "missing.pub"], /neither a public key nor a file/, 2);
});

test("a private key is refused, and is neither shown nor stored", ["age", "ssh-keygen"], (m) => {
  withSecrets(m.withRepo(), { ".s": "s" });
  ageKey(m, "second");
  sshKey(m, "id");
  const [age, ssh] = [/AGE-SECRET-KEY-\S+/.exec(m.read("second"))[0], m.read("id")];
  const parts = [age.slice(20), ssh.split("\n")[3]];
  for (
    const args of [
      ...[[age], [ssh], ssh.split(/\s/), ["second"], ["id"]].map((words) => ["secrets", "allow", ...words]),
      ["secrets", "revoke", age],
      ["secrets", "key", age],
      ["config", "set", "identity", age],
    ]
  ) {
    const { out, err } = m.refuses(args, /private key/, 2);
    assert(!parts.some((part) => (out + err).includes(part)), err);
  }
  for (const part of parts) assertEquals(m.exec("grep", ["-rlF", part, m.state, m.repo]).out, "");
});

test("ingest --encrypt encrypts an unchanged secret to a recipient that was added by hand", ["age"], (m) => {
  withSecrets(m.withRepo(), { ".s": "s", ".t": "t" });
  listByHand(m, [keyOf(m), ageKey(m, "second")]);
  assertPromises(m, ["ingest", "--encrypt", ".s"]);
  m.ok("ingest", "--encrypt", ".s");
  assertEquals([opened(m, "second", ".s.age"), opened(m, "second", ".t.age")], ["s", undefined]);
});

test(
  "doctor notices a missing recipient, one too many, and a lack of our own",
  ["age", "ssh-keygen"],
  (m) => {
    withSecrets(m.withRepo({ "dotfiles_exclude": "/away.age\n" }), { ".s": "s" });
    const [own, other] = [keyOf(m), ageKey(m, "second")];
    const mend = (pattern) => {
      const result = m.ok("doctor");
      assertMatch(result.err, pattern);
      followHint(m, { err: result.err.slice(result.err.search(pattern)) });
      assertEquals(m.json("doctor").findings.filter(({ topic }) => topic === "secrets"), []);
    };
    listByHand(m, [own, other, sshKey(m, "a")]);
    mend(/\.s\.age lacks 2 recipients/);
    listByHand(m, [own, other, sshKey(m, "b")]);
    mend(/lacks 1 recipient, and still opens with 1 key/);
    listByHand(m, [own]);
    mend(/still opens with 2 keys/);
    m.inRepo(`echo x | age -r ${other} > away.age`);
    assertMatch(m.ok("doctor").err, /away\.age lacks this machine's key/);
  },
);
