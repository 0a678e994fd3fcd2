import { assert, assertEquals, assertMatch } from "@std/assert";
import {
  ageKey,
  IDENTITY,
  installPlugin,
  keyOf,
  opened,
  PASSPHRASE,
  PLUGIN_IDENTITY,
  PLUGIN_RECIPIENT,
  sshKey,
  withSecrets,
} from "../support/keys.ts";
import { file, test } from "../support/machine.ts";
import { follower } from "../support/pair.ts";
import { Terminal } from "../support/terminal.ts";

const NAMES = [".one", ".two", ".three"];

/** A repo whose secrets are for `key` alone and are not placed yet, and a config that names `~/id`. */
function withSecretsFor(m, key) {
  m.withRepo({ "dotfiler.toml": `[secrets]\nrecipients = ["${key}"]\n`, ".plain": "p" });
  for (const name of NAMES) m.inRepo(`echo hunter2 | age -r '${key}' > ${name}.age`);
  m.commit().ok("config", "set", "identity", "~/id");
}

function assertPlaced(m) {
  assertEquals(NAMES.map((name) => m.read(name)), NAMES.map(() => "hunter2\n"));
}

const lockedSshKey = (m) => sshKey(m, "id", `-t ed25519 -N '${PASSPHRASE}'`);

async function lockedAgeKey(m) {
  const key = ageKey(m, "open");
  using terminal = new Terminal(m, ["sh", "-c", "age -p -a -o id open; rm open; echo finished; exec sh"]);
  await terminal.sees("Enter passphrase");
  terminal.enter(PASSPHRASE);
  await terminal.sees("Confirm passphrase");
  terminal.enter(PASSPHRASE);
  await terminal.sees("finished");
  return key;
}

test("armor is found after any amount of white space, and an edit stays armored", ["age"], (m) => {
  withSecrets(m.withRepo(), { ".a": "a" });
  m.inRepo(`{ printf '\\n \\r\\n%.0s' $(seq 70); echo s | age -a -r ${keyOf(m)}; } > .s.age`);
  m.ok("setup", "-u");
  assertEquals(m.read(".s"), "s\n");
  m.edit(".s", "new").ok("ingest", "--changed");
  assertMatch(m.read(".dotfiles/.s.age"), /^-----BEGIN AGE/);
  assertEquals(opened(m, IDENTITY, ".s.age"), "new");
});

for (const flags of ["-t ed25519", "-t rsa -b 2048", "-t rsa -b 2048 -m PEM"]) {
  test(`an SSH key made with ${flags} is an identity`, ["age", "ssh-keygen"], (m) => {
    const key = sshKey(m, "id", `${flags} -N ''`);
    withSecretsFor(m, key);
    m.ok("setup", "-u");
    assertPlaced(m);
    assert(key.startsWith(`${keyOf(m)} `));
    m.edit(".one", "new").ok("ingest", "--changed");
    assertEquals(opened(m, "id", ".one.age"), "new");
  });
}

for (
  const [kind, makeKey] of Object.entries({
    "an Ed25519 key": lockedSshKey,
    "an RSA key": (m) => sshKey(m, "id", `-t rsa -b 2048 -a 3 -N '${PASSPHRASE}'`),
    "an age identity": lockedAgeKey,
  })
) {
  test(`the passphrase of ${kind} is asked for once`, ["age", "ssh-keygen", "tmux"], async (m) => {
    withSecretsFor(m, await makeKey(m));
    assertMatch(m.ok("setup", "-u").err, /warning: cannot decrypt .*needs its passphrase/);
    assertEquals([m.has(".plain"), m.has(".one")], [true, false]);

    using terminal = Terminal.dotfiler(m, ["setup", "-u"]);
    await terminal.sees("Passphrase for");
    terminal.enter(PASSPHRASE);
    const screen = await terminal.sees("[exit 0]");
    assertEquals([screen.match(/passphrase/gi).length, screen.includes(PASSPHRASE)], [1, false]);
    assertPlaced(m);
    assertEquals(m.exec("grep", ["-rlE", "hunter2|PRIVATE KEY|AGE-SECRET", m.env.TMPDIR, m.state]).out, "");
  });
}

test(
  "a wrong passphrase has three tries a run, and Ctrl-C leaves nothing",
  ["age", "ssh-keygen", "tmux"],
  async (m) => {
    withSecretsFor(m, lockedSshKey(m));
    using interrupted = Terminal.dotfiler(m, ["secrets", "rekey"]);
    await interrupted.sees("Passphrase for");
    interrupted.keys("C-c");
    await interrupted.sees(/\[exit (130|1)\]/);
    assertEquals([m.git("status", "--short"), m.sh('find "$TMPDIR" -type f')], ["", ""]);

    using terminal = Terminal.dotfiler(m, ["setup", "-u"]);
    for (const question of [/Passphrase for/, /Try again/, /Try again[^]*Try again/]) {
      await terminal.sees(question);
      terminal.enter("wrong");
    }
    assertMatch(await terminal.sees("[exit 1]"), /passphrase for .* was wrong/);
    assertEquals([m.has(".plain"), m.has(".one")], [true, false]);
  },
);

test("the login check and the interface ask for no passphrase", ["age", "ssh-keygen", "tmux"], async (m) => {
  const key = lockedSshKey(m);
  const origin = follower(m, { "dotfiler.toml": `[secrets]\nrecipients = ["${key}"]\n` });
  m.ok("config", "set", "identity", "~/id");
  m.ok("config", "set", "update.mode", "background");
  origin.inRepo(`echo hunter2 | age -r '${key}' > .one.age`);
  origin.send({ ".plain": "p" });

  using login = Terminal.dotfiler(m, ["hook", "check"], { env: { DOTFILER_UPDATE_FREQUENCY: "0" } });
  await login.sees("[exit 0]");
  assertEquals([m.has(".plain"), m.has(".one")], [true, false]);
  assertMatch(m.ok("hook", "report").out, /needs its passphrase/);

  using screen = Terminal.dotfiler(m, ["gui"]);
  assert(!(await screen.sees(".one")).includes("Passphrase for"));
});

test("a plugin serves as a recipient and as an identity", ["age"], (m) => {
  withSecrets(m.withRepo(), { ".s": "s" });
  const first = keyOf(m);
  m.refuses(["secrets", "allow", PLUGIN_RECIPIENT], /age-plugin-toy is not installed/);
  installPlugin(m);
  m.ok("secrets", "allow", PLUGIN_RECIPIENT);
  m.put({ id: file(`${PLUGIN_IDENTITY}\n`, 0o600) }).ok("config", "set", "identity", "~/id");
  m.refuses(["secrets", "key"], /does not tell its public key/);
  m.refuses(["secrets", "revoke", PLUGIN_RECIPIENT], /this machine's own key/);
  m.edit("id", `#    Recipient: ${PLUGIN_RECIPIENT}\n${PLUGIN_IDENTITY}\n`);
  assertEquals(keyOf(m), PLUGIN_RECIPIENT);
  m.ok("secrets", "revoke", first);
  assertEquals([m.ok("cat", ".s").out, opened(m, IDENTITY, ".s.age")], ["s", undefined]);
  assertEquals(m.json("doctor").findings.filter(({ topic }) => topic === "secrets"), []);
});

test("the login check starts no plugin", ["age"], (m) => {
  const origin = follower(m, { "dotfiler.toml": `[secrets]\nrecipients = ["${PLUGIN_RECIPIENT}"]\n` });
  [m, origin].forEach(installPlugin);
  m.put({ [IDENTITY]: PLUGIN_IDENTITY }).ok("config", "set", "update.mode", "background");
  origin.inRepo(`echo s | age -r ${PLUGIN_RECIPIENT} > .s.age`);
  origin.send({ ".plain": "p" });
  m.ok("hook", "check", { env: { DOTFILER_UPDATE_FREQUENCY: "0" } });
  assertEquals([m.has(".plain"), m.has("../plugin.log")], [true, false]);
  m.ok("setup", "-u");
  assertEquals(m.read(".s"), "s\n");
});
