import { assert, assertEquals, assertMatch } from "@std/assert";
import { ageKey, IDENTITY, keyOf, opened, withSecrets } from "../support/keys.ts";
import { test } from "../support/machine.ts";
import { followHint, twoMachines } from "../support/pair.ts";

/** Two machines, each with a key of its own, that read the same secrets. */
function twoReaders(m, secrets) {
  const [a, b] = twoMachines(m);
  withSecrets(a, secrets).ok("secrets", "allow", keyOf(b));
  a.ok("sync");
  b.ok("sync");
  return [a, b];
}

test("a new machine is allowed, reads the secrets, and is revoked", ["age"], (old) => {
  const remote = withSecrets(old.withRepo({ ".a": "a" }), { ".netrc": "first" }).publish();
  const fresh = old.other("fresh");
  const key = followHint(fresh, { err: fresh.ok("init", remote).err }).trim();
  assertMatch(fresh.run("sync").err, /dotfiler secrets key.*dotfiler secrets allow/);
  assertEquals([fresh.read(".a"), fresh.has(".netrc")], ["a", false]);

  old.ok("secrets", "allow", key);
  old.ok("sync");
  fresh.ok("sync");
  assertEquals([old.ok("cat", ".netrc").out, fresh.read(".netrc")], ["first", "first"]);

  assertMatch(old.ok("secrets", "revoke", key).err, /history still opens with[^]*change the secrets/);
  old.edit(".netrc", "second").put({ ".dotfiles/.b": "b" }).ok("add", ".dotfiles/.b");
  old.ok("sync", "--changed");
  assertMatch(fresh.run("update").err, /not encrypted to this machine's identity/);
  assertEquals([fresh.read(".netrc"), fresh.read(".b")], ["first", "b"]);
  assertEquals(fresh.sh(`git -C .dotfiles show HEAD~:.netrc.age | age -d -i ${IDENTITY}`), "first");

  // Its next secret must not let it back in.
  assertMatch(fresh.put({ ".new": "n" }).ok("ingest", "--encrypt", ".new").err, /not among the recipients/);
  assert(!fresh.read(".dotfiles/dotfiler.toml").includes(key));
  assertEquals([fresh.read(".new"), opened(fresh, old.at(IDENTITY), ".new.age")], ["n", "n"]);
});

for (const first of ["the keys", "the secrets"]) {
  test(`one machine swaps a key while another writes secrets, and ${first} are sent first`, ["age"], (m) => {
    const [a, b] = twoReaders(m, { ".edited": "1", ".same": "1", ".dropped": "1" });
    const [leaving, coming] = [ageKey(a, "leaving"), ageKey(a, "coming")];
    a.ok("secrets", "allow", leaving);
    a.ok("sync");
    b.ok("sync");

    a.ok("secrets", "revoke", leaving);
    a.ok("secrets", "allow", coming);
    b.edit(".edited", "2").put({ ".added": "2" }).ok("ingest", "--encrypt", ".added", ".edited");
    b.git("rm", "-q", ".dropped.age");
    for (const machine of first === "the keys" ? [a, b, a] : [b, a, b]) machine.ok("sync");

    const sources = [".edited.age", ".added.age", ".same.age"];
    assertEquals(sources.map((name) => opened(a, "coming", name)), ["2", "2", "1"]);
    assertEquals(sources.filter((name) => opened(a, "leaving", name)), []);
    assertEquals([a.read(".edited"), a.has(".dotfiles/.dropped.age")], ["2", false]);
    assertEquals(a.git("rev-parse", "HEAD"), b.git("rev-parse", "HEAD"));
  });
}

test("two machines each allow a key, and both keys open everything", ["age"], (m) => {
  const [a, b] = twoReaders(m, { ".s": "s" });
  a.ok("secrets", "allow", ageKey(a, "x"));
  b.ok("secrets", "allow", ageKey(b, "y"));
  for (const machine of [a, b, a]) machine.ok("sync");
  assertEquals([opened(a, "x", ".s.age"), opened(b, "y", ".s.age")], ["s", "s"]);
});

test("a secret that arrives without a recipient is noticed", ["age"], (m) => {
  const [a, b] = twoReaders(m, { ".s": "s" });
  b.inRepo(`echo t | age -r ${keyOf(a)} > .t.age`);
  b.commit().git("push", "-q");
  const result = a.ok("update");
  assertMatch(result.err, /\.t\.age lacks 1 recipient/);
  followHint(a, result);
  a.ok("sync");
  b.ok("sync");
  assertEquals(b.read(".t"), "t\n");
});

test("an update that swaps a key names the secret that is not committed yet", ["age"], (m) => {
  const [a, b] = twoReaders(m, { ".s": "s" });
  const leaving = ageKey(a, "leaving");
  a.ok("secrets", "allow", leaving);
  a.ok("sync");
  assertEquals(b.ok("update").err, "");
  b.put({ ".new": "n" }).ok("ingest", "--encrypt", ".new");
  a.ok("secrets", "revoke", leaving);
  a.ok("secrets", "allow", ageKey(a, "coming"));
  a.ok("sync");
  const result = b.ok("update");
  assertMatch(result.err, /\.new\.age was not encrypted again/);
  followHint(b, result);
  assertEquals(opened(b, a.at("leaving"), ".new.age"), undefined);
});

test("revoke warns of a secret that an unpushed commit has encrypted to the key", (m) => {
  const key = m.other().ok("secrets", "key").out.trim();
  m.withRepo().put({ ".token": "one" }).ok("ingest", "--encrypt", "-y", ".token");
  m.ok("secrets", "allow", key);
  m.commit().publish();
  m.edit(".token", "two").ok("ingest", "--changed");
  assertMatch(
    m.commit().ok("secrets", "revoke", key).err,
    /not pushed yet have \.token\.age.*\nhint: .*sync --squash/,
  );
});
