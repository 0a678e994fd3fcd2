// A secret that the remote has never had does not leave readable by a revoked key.
import { assertEquals, assertMatch } from "@std/assert";
import { ageKey, keyOf, withSecrets } from "../support/keys.ts";
import { test } from "../support/machine.ts";
import { followHint, twoMachines } from "../support/pair.ts";

const IN_OLDER_COMMIT = /an unpushed commit has encrypted to a revoked key: .*\.s\.age/;
const STILL = /is still encrypted to a revoked key: .*\.age/;

/** The remote has the secret `.s`, which the key `leaving` in the first machine's home opens too. */
function withLeavingKey(m) {
  const [a, b] = twoMachines(m);
  const key = ageKey(a, "leaving");
  withSecrets(a, { ".s": "old" }).ok("secrets", "allow", key);
  a.ok("sync");
  return { a, b, key };
}

/** Every text that the key `leaving` can get from the remote's history. */
function exposed(a) {
  const git = `git -C '${a.git("remote", "get-url", "origin")}'`;
  const texts = a.sh(`${git} rev-list --objects --all | sed -n 's/ .*[.]age$//p' | while read -r object; do
    if ${git} cat-file blob $object | age -d -i leaving 2>/dev/null; then echo; fi
  done`);
  return [...new Set(texts.split("\n").filter(Boolean))].sort();
}

function commitEdit(m, text) {
  m.edit(".s", text).ok("ingest", ".s");
  return m.commit();
}

for (const comes of ["no key", "another key"]) {
  test(`a commit from before the revocation is not sent, when ${comes} comes instead`, ["age"], (m) => {
    const { a, key } = withLeavingKey(m);
    commitEdit(a, "new").ok("secrets", "revoke", key);
    if (comes === "another key") a.ok("secrets", "allow", ageKey(a, "coming"));
    a.commit().refuses(["push"], IN_OLDER_COMMIT);
    followHint(a, a.refuses(["sync"], IN_OLDER_COMMIT));
    assertEquals([exposed(a), a.git("rev-parse", "HEAD")], [["old"], a.git("rev-parse", "@{u}")]);
  });
}

test(
  "a key that was replaced by hand stops even a squash, until the secrets are encrypted again",
  ["age"],
  (m) => {
    const { a, key } = withLeavingKey(m);
    const manifest = a.read(".dotfiles/dotfiler.toml").replace(key, ageKey(a, "coming"));
    commitEdit(a, "new").commit({ "dotfiler.toml": manifest });
    followHint(a, a.refuses(["sync", "--squash"], STILL));
    assertEquals([exposed(a), a.git("rev-parse", "HEAD")], [["old"], a.git("rev-parse", "@{u}")]);
  },
);

test("a key that the header shows stops a sync only once a key has been revoked", ["age"], (m) => {
  const { a, key } = withLeavingKey(m);
  const encrypt = (text, ...keys) =>
    a.inRepo(`printf ${text} | age -r ${[keyOf(a), ...keys].join(" -r ")} > .s.age`);
  encrypt("meant", key, ageKey(a, "guest"));
  a.ok("sync");
  a.ok("secrets", "revoke", key);
  a.ok("sync");
  encrypt("new", key);
  followHint(a, a.refuses(["sync"], STILL));
  assertEquals([exposed(a), a.read(".s")], [["meant", "old"], "new"]);
});

test("what the remote has had may go back to it, and --allow-secrets sends the rest", ["age"], (m) => {
  const { a, key } = withLeavingKey(m);
  a.ok("secrets", "revoke", key);
  a.ok("sync");
  a.git("checkout", "HEAD~", "--", ".s.age");
  a.ok("sync");
  a.ok("secrets", "allow", key);
  commitEdit(a, "new").ok("secrets", "revoke", key);
  assertMatch(a.ok("sync", "--allow-secrets").err, /warning: a revoked key opens what is sent of .*\.s\.age/);
  assertEquals(exposed(a), ["new", "old"]);
});

test(
  "commits that another machine's revocation overtakes are encrypted again, each of them",
  ["age"],
  (m) => {
    const { a, b, key } = withLeavingKey(m);
    a.ok("secrets", "allow", keyOf(b));
    a.ok("sync");
    b.ok("sync");
    commitEdit(commitEdit(b, "first"), "second");
    a.ok("secrets", "revoke", key);
    a.ok("sync");
    b.ok("sync");
    a.ok("sync");
    assertEquals([exposed(a), a.read(".s")], [["old"], "second"]);
  },
);

test("a machine that cannot open its own new secret does not send it past a revocation", ["age"], (m) => {
  const { a, b, key } = withLeavingKey(m);
  b.ok("sync");
  b.put({ ".t": "new" }).ok("ingest", "--encrypt", "-y", ".t");
  a.ok("secrets", "revoke", key);
  a.ok("secrets", "allow", ageKey(a, "coming"));
  a.ok("sync");
  b.refuses(["sync"], STILL);
  b.ok("update");
  b.refuses(["sync"], STILL);
  b.inRepo("rm .t.age");
  b.ok("ingest", "--encrypt", "-y", ".t");
  b.ok("sync", "--squash");
  a.ok("sync");
  assertEquals([exposed(a), a.read(".t")], [["old"], "new"]);
});

test("a secret that was not committed when an update swapped the key is not sent as it is", ["age"], (m) => {
  const { a, b, key } = withLeavingKey(m);
  a.ok("secrets", "allow", keyOf(b));
  a.ok("sync");
  b.ok("sync");
  b.put({ ".t": "new" }).ok("ingest", "--encrypt", ".t");
  a.ok("secrets", "revoke", key);
  a.ok("secrets", "allow", ageKey(a, "coming"));
  a.ok("sync");
  b.ok("update");
  followHint(b, b.refuses(["sync"], STILL));
  a.ok("sync");
  assertEquals([exposed(a), a.read(".t")], [["old"], "new"]);
});

test("two machines that each revoke a key do not leave the secrets with none", ["age"], (m) => {
  const [a, b] = twoMachines(m);
  const keys = [a, b].map((each) => each.ok("secrets", "key").out.match(/age1\w+/)[0]);
  a.put({ ".s": "text" }).ok("ingest", "--encrypt", ".s");
  a.ok("secrets", "allow", keys[1]);
  a.ok("sync");
  b.ok("sync");
  a.ok("secrets", "revoke", keys[1]);
  a.ok("sync");
  b.ok("secrets", "revoke", keys[0]);
  b.refuses(["sync"], /both changed.*dotfiler\.toml/);
  b.run("sync", "--prefer", "theirs");
  assertEquals(b.git("show", "HEAD:dotfiler.toml").match(/age1\w+/g), [keys[0]]);
});
