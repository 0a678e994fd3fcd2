// Asking password managers. pass and KeePassXC are real; the others are stand-ins.
import { assert, assertEquals, assertMatch } from "@std/assert";
import { shellQuote } from "../../src/system/words.ts";
import { PROJECT, put, test } from "../support/machine.ts";
import { standIns } from "../support/stand_ins.ts";
import { Terminal } from "../support/terminal.ts";
import { keepassxcDatabase, NEEDS_KEEPASSXC, NEEDS_PASS, passStore } from "../support/vaults.ts";

/** `expected` gives each reference's value, or a pattern for its failure. The first is looked up in a call of its own. */
function lookUpCommand(m, expected, options) {
  const [first, ...rest] = Object.keys(expected);
  const request = JSON.stringify({ calls: [[first], rest], output: `${m.root}/results`, ...options });
  m.env.DENO_DIR = `${PROJECT}/.runtime/cache`;
  m.env.DENO_NO_UPDATE_CHECK = "1";
  const flags = ["-A", "--cached-only", "--config", `${PROJECT}/deno.json`];
  return [Deno.execPath(), "run", ...flags, `${PROJECT}/tests/support/look_up_secrets.ts`, request];
}

function assertResults(m, expected) {
  const results = JSON.parse(Deno.readTextFileSync(`${m.root}/results`));
  Object.values(expected).forEach((wanted, index) => {
    if (typeof wanted === "string") return assertEquals(results[index], wanted);
    assertMatch(results[index], /^error: cannot look up .*; hint: ./);
    assertMatch(results[index], wanted);
    assert(!results[index].includes("s3cret"), results[index]);
  });
}

function assertLookUp(m, expected, options) {
  const [deno, ...args] = lookUpCommand(m, expected, options);
  const { code, out, err } = m.exec(deno, args);
  assertEquals([code, out, err], [0, "", ""]);
  assertResults(m, expected);
}

/** Answers one question. A second one would keep the program from ending. */
async function assertAtTerminal(m, question, answer, expected, options) {
  const script = '"$@"; echo "[exit $?]"; exec sh';
  using terminal = new Terminal(m, ["sh", "-c", script, "sh", ...lookUpCommand(m, expected, options)]);
  await terminal.sees(question);
  terminal.enter(answer);
  assert(!(await terminal.sees("[exit 0]")).includes("s3cret"));
  assertResults(m, expected);
}

const fails = (message, code = 1) => `{ echo ${shellQuote(message)} >&2; exit ${code}; }`;

test("a bad reference, or a missing program, says what to do", (m) => {
  standIns(m, {});
  assertLookUp(m, {
    "vault:a": /one of pass:, op:\/\/, bw:, keepassxc:, keychain:/,
    "pass:": /does not name an entry/,
    "bw:#a": /does not name an entry/,
    "pass:a\0": /does not name an entry/,
    "pass:a": /pass is not installed/,
    "op://a/b/c": /op is not installed/,
    "bw:a": /bw is not installed/,
    "keepassxc:a": /keepassxc-cli is not installed/,
    "keychain:a": /secret-tool is not installed/,
  }, { os: "linux" });
});

test("pass gives first lines and fields", NEEDS_PASS, (m) => {
  using _store = passStore(m, {
    "work/token": " s3cret é\nurl: https://example.com:8\nblank:\n",
    "-c": "dash",
    "c#": "sharp",
    "both": "entry",
    "both/inner": "inner",
    "empty": "\nuser: s3cret\n",
  });
  put(m.env.PASSWORD_STORE_DIR, { "broken.gpg": "not encrypted" });
  assertLookUp(m, {
    "pass:missing": /no such entry/,
    "pass:broken": /pass failed: exit code 2 \(gpg: /,
    "pass:work/token": " s3cret é",
    "pass:work/token#url": "https://example.com:8",
    "pass:work/token#blank": /empty/,
    "pass:work/token#user": /no field user/,
    "pass:work": /a folder/,
    "pass:work/": /a folder/,
    "pass:-c": "dash",
    "pass:c##": "sharp",
    "pass:both": "entry",
    "pass:empty": /empty/,
  });
  m.sh('rm "$GNUPGHOME"/private-keys-v1.d/*');
  assertLookUp(m, { "pass:both": /no secret key/ });
});

test(
  "a locked gpg key is asked for only at our own terminal",
  [...NEEDS_PASS, "tmux", "pinentry"],
  async (m) => {
    using _store = passStore(m, { a: "one", b: "two" }, { passphrase: "s3cret" });
    using other = new Terminal(m, ["sh"]);
    m.env.GPG_TTY = other.tmux("display-message", "-p", "#{pane_tty}").trim();
    assertLookUp(m, { "pass:a": /is locked.*in a terminal/, "pass:b": /is locked/ });
    delete m.env.GPG_TTY;
    await assertAtTerminal(m, "Passphrase:", "s3cret", { "pass:a": "one", "pass:b": "two" });
    assertLookUp(m, { "pass:a": "one" });
  },
);

const ENTRIES = {
  "work/café": { Password: "s3cret é", UserName: "me", "-key": "one\ntwo" },
  "-h": { Password: "dash", UserName: "" },
};

test("KeePassXC opens with a key file alone, in any language", NEEDS_KEEPASSXC, (m) => {
  const config = keepassxcDatabase(m, ENTRIES);
  Object.assign(m.env, { LANGUAGE: "de", LANG: "de_DE.UTF-8" });
  assertLookUp(m, {
    "keepassxc:missing": /no such entry/,
    "keepassxc:work/café#other": /no attribute other/,
    "keepassxc:work/café": "s3cret é",
    "keepassxc:work/café#-key": "one\ntwo",
    "keepassxc:-h": "dash",
    "keepassxc:-h#UserName": /empty/,
  }, { config });
  assertLookUp(m, { "keepassxc:a": /config set keepassxc.database/ });
  assertLookUp(m, { "keepassxc:a": /no file at ~\/a.kdbx/ }, { config: 'keepassxc.database = "~/a.kdbx"' });
});

test("KeePassXC's password is asked for once, right or wrong", [...NEEDS_KEEPASSXC, "tmux"], async (m) => {
  const options = { config: keepassxcDatabase(m, ENTRIES, { password: "s3cret ü", keyFile: true }) };
  const both = (first, second = first) => ({ "keepassxc:-h": first, "keepassxc:work/café#UserName": second });
  assertLookUp(m, both(/locked, and there is no terminal/), options);
  await assertAtTerminal(m, "Password for", "s3cret ü", both("dash", "me"), options);
  await assertAtTerminal(m, "Password for", "s3cret", both(/password or key file is wrong/), options);
});

const opFails = (words) => fails(`[ERROR] 2026/01/02 03:04:05 could not read secret 'op://v/a/f': ${words}`);

test("1Password reads the reference itself", (m) => {
  standIns(m, {
    op: `case "$*" in
      "read --no-newline op://v/a#1/f") printf 's3cret\\n' ;;
      *//none/*) ${opFails(`could not get item none/a: "none" isn't a vault in this account.`)} ;;
      */none/*) ${opFails(`could not get item v/none: "none" isn't an item in the "v" vault.`)} ;;
      */none) ${opFails("item 'v/a' does not have a field 'none'")} ;;
      *) printf s3cret; ${opFails("too many '/'")} ;;
    esac`,
  });
  assertLookUp(m, {
    "op://none/a/f": /no such/,
    "op://v/none/f": /no such/,
    "op://v/a/none": /no such/,
    "op://a/b/c/d/e": /too many/,
    "op://v/a#1/f": "s3cret\n",
  });
});

test("1Password has many ways to say that it is locked", (m) => {
  for (
    const words of [
      "account is not signed in",
      "could not find session token for account my",
      "no active session found for account my",
      "session expired, sign in to create a new session",
      "authorization prompt dismissed, please try again",
      "error initializing client: authorization timeout",
      "error initializing client: connecting to desktop app: cannot connect to 1Password app",
      "No accounts configured for use with 1Password CLI.",
    ]
  ) {
    standIns(m, { op: opFails(words) });
    assertLookUp(m, { "op://v/a/f": /is locked.*op signin/ });
  }
});

test("1Password gives documents, and takes an account as a flag", (m) => {
  standIns(m, { op: 'printf %s "$*"' });
  assertLookUp(m, {
    "op://v/i/f?account=work": "--account=work read --no-newline op://v/i/f",
    "op://v/i/f?attribute=otp&account=work": "--account=work read --no-newline op://v/i/f?attribute=otp",
    "op-document:v/a/b?account=work": "--account=work document get --vault=v -- a/b",
    "op-document:/-a": "document get -- -a",
  });
});

test("gopass gives passwords and whole entries", (m) => {
  standIns(m, {
    gopass: `case "$*" in
      "show --password -- -a") echo s3cret ;;
      "show --noparsing --unsafe -- binary") printf 's3cret\\377' ;;
      "show --noparsing --unsafe -- -a") printf 's3cret\\nuser: me\\n' ;;
      *) ${fails("Error: entry is not in the password store")} ;;
    esac`,
  });
  assertLookUp(m, {
    "gopass:-a": "s3cret",
    "gopass:-a#*": "s3cret\nuser: me\n",
    "gopass:-a#user": /no single field/,
    "gopass:binary#*": /is not text/,
    "gopass:b": /not in the password store/,
  });
});

const ITEM = JSON.stringify({
  id: "1234",
  name: "-mail",
  notes: null,
  login: { username: "me", password: "s3cret" },
  fields: [{ name: "pin", value: "42" }],
  attachments: [{ id: "a1", fileName: "key.txt" }],
});
const named = (...names) =>
  JSON.stringify(names.map((name) => ({ name, login: { password: `of ${name}` } })));
const BW = `
fail() {
  [ "$BW_QUIET" = true ] || printf %s "$1" >&2
  [ -n "$BW_CLEANEXIT" ]; exit
}
give() {
  [ "$BW_RESPONSE" != true ] || set -- '{"success":true,"data":{}}'
  [ "$BW_QUIET" = true ] || printf %s "$1"
  exit
}
if [ "$*" = "unlock --raw" ]; then
  printf '? Master password: ' >&2; read -r typed
  [ "$typed" = right ] || fail "Invalid master password."
  give session-key
fi
[ "$BW_SESSION" != signed-out ] || fail "You are not logged in."
[ "$BW_SESSION" = session-key ] || fail "Vault is locked."
case "$*" in
  "--nointeraction --raw get attachment --itemid=1234 -- a1") echo attached; exit ;;
  *"list items --search=git") give '${named("github", "Git", "gitlab")}' ;;
  *"list items --search=gi") give '${named("github", "Git", "gitlab")}' ;;
  *"list items --search=twice") give '${named("twice", "twice")}' ;;
esac
case "$5" in
  -mail | 1234 | mai) give '${ITEM}' ;;
  git | gi | twice) fail "More than one result was found." ;;
  garbled) give s3cret ;;
  *) fail "Not found." ;;
esac`;
/** Each of them changes what bw prints, or its exit code. */
const BW_SWITCHES = { BW_RESPONSE: "true", BW_QUIET: "true", BW_CLEANEXIT: "true" };

test("Bitwarden gives the fields of exactly the item named", (m) => {
  const calls = standIns(m, { bw: BW });
  Object.assign(m.env, BW_SWITCHES, { BW_SESSION: "session-key" });
  assertLookUp(m, { "bw:-mail": "s3cret", "bw:-mail#username": "me", "bw:-mail#pin": "42" });
  assertEquals(calls(), ["bw --nointeraction get item -- -mail"]);
  assertLookUp(m, {
    "bw:none": /no such item/,
    "bw:mai": /exactly that name/,
    "bw:git": "of Git",
    "bw:gi": /exactly that name/,
    "bw:twice": /several/,
    "bw:garbled": /did not print an item/,
    "bw:1234#notes": /has no notes/,
    "bw:1234": "s3cret",
    "bw-attachment:-mail#key.txt": "attached\n",
    "bw-attachment:-mail#key": /no such attachment/,
  });
  m.env.BW_SESSION = "signed-out";
  assertLookUp(m, { "bw:1234": /not logged in.*bw login/ });
});

test("at a terminal, Bitwarden is unlocked once", ["tmux"], async (m) => {
  const tmux = m.sh("which tmux").trim();
  const calls = standIns(m, { bw: BW, tmux: `exec ${tmux} "$@"` });
  Object.assign(m.env, BW_SWITCHES);
  await assertAtTerminal(m, "Master password", "right", { "bw:-mail": "s3cret", "bw:1234#pin": "42" });
  await assertAtTerminal(m, "Master password", "wrong", { "bw:-mail": /locked/, "bw:1234": /locked/ });
  assert(!calls().join().includes("session-key"));
});

test("macOS's keychain gives plain values and those that it prints in hex", (m) => {
  standIns(m, {
    security: `case "$*" in
      "find-generic-password -g -s -a -a me") echo 'password: "a"b"' >&2 ;;
      *"-s hex") printf '%s\\n' 'password: 0x61C3A9  "a\\303\\251"' >&2 ;;
      *"-s only-hex") echo 'password: 0xC3A9 ' >&2 ;;
      *"-s bytes") echo 'password: 0xFF ' >&2 ;;
      *"-s digits") echo 'password: "61c3"' >&2 ;;
      *"-s empty") echo 'password: ' >&2 ;;
      *"-s odd") ${fails("password: s3cret")} ;;
      *) ${
      fails("security: SecKeychainSearchCopyNext: The specified item could not be found in the keychain.", 44)
    } ;;
    esac`,
  });
  assertLookUp(m, {
    "keychain:none": /no such item/,
    "keychain:-a#me": 'a"b',
    "keychain:hex": "aé",
    "keychain:only-hex": "é",
    "keychain:bytes": /is not text/,
    "keychain:digits": "61c3",
    "keychain:empty": /empty/,
    "keychain:odd": /exit code 1/,
  }, { os: "darwin" });
});

test("the Secret Service tells a missing item from a locked one", (m) => {
  standIns(m, {
    "secret-tool": `case "$*" in
      "lookup -- service -a account me") printf s3cret ;;
      "lookup -- service line") echo s3cret ;;
      "lookup -- service bytes") printf 's3cret\\377' ;;
      "search -- service shut")
        printf '[/1]\\nlabel = shut\\n'
        echo 'secret-tool: Cannot get secret of a locked object' >&2 ;;
      lookup*) exit 1 ;;
    esac`,
  });
  assertLookUp(m, {
    "keychain:none": /no such item/,
    "keychain:-a#me": "s3cret",
    "keychain:line": "s3cret\n",
    "keychain:bytes": /is not text/,
    "keychain:shut": /is locked/,
  }, {
    os: "linux",
  });
});

test("a locked manager is tried once in a process", (m) => {
  const calls = standIns(m, {
    op: opFails("error initializing client: You are not currently signed in."),
    bw: BW,
    security: "exit 36",
    "secret-tool": fails(
      "secret-tool: The name org.freedesktop.secrets was not provided by any .service files",
    ),
  });
  const locked = ["op://v/a/f", "op://v/b/f", "bw:a", "bw:b", "keychain:a", "keychain:b"];
  for (const [os, keychain] of [["darwin", "security"], ["linux", "secret-tool"]]) {
    assertLookUp(m, Object.fromEntries(locked.map((reference) => [reference, /is locked/])), { os });
    assertEquals(calls().map((call) => call.split(" ")[0]), ["op", "bw", keychain]);
  }
});

test("with no terminal, a manager that waits is ended and not tried again", (m) => {
  const calls = standIns(m, { op: "exec /bin/sleep 60" });
  assertLookUp(m, { "op://v/a/f": /did not answer/, "op://v/b/f": /did not answer/ });
  assertEquals(calls().length, 1);
});
