// A real pass store and a real KeePassXC database, on a test's machine.
import { assertEquals } from "@std/assert";
import { folder, put } from "./machine.ts";

export const NEEDS_PASS = ["pass", "gpg", "gpgconf"];
export const NEEDS_KEEPASSXC = ["keepassxc-cli"];

function feed(m, input, ...command) {
  const result = m.exec("sh", ["-c", 'printf %s "$INPUT" | "$@"', "sh", ...command], {
    env: { INPUT: input },
  });
  assertEquals(result.code, 0, result.err);
}

/**
 * Makes a store of `{ name: text }` outside the home. With a passphrase, its key starts locked.
 * Keep the result with `using`, which ends gpg's agent.
 */
export function passStore(m, entries, { passphrase = "" } = {}) {
  // The agent's usual measuring of how many rounds to use takes seconds.
  put(m.root, { gnupg: folder(0o700), "gnupg/gpg-agent.conf": "s2k-count 65536\n" });
  Object.assign(m.env, { GNUPGHOME: `${m.root}/gnupg`, PASSWORD_STORE_DIR: `${m.root}/password-store` });
  const gpgconf = m.sh("which gpgconf").trim();
  const endAgent = () => void m.exec(gpgconf, ["--kill", "all"]);
  const insert = (name, text) => feed(m, text, "pass", "insert", "--multiline", "--force", "--", name);
  try {
    const gpg = ["gpg", "--batch", "--pinentry-mode=loopback", "--passphrase-fd=0"];
    feed(
      m,
      `${passphrase}\n`,
      ...gpg,
      "--quick-generate-key",
      "test@example.com",
      "future-default",
      "default",
    );
    m.sh("pass init test@example.com");
    for (const [name, text] of Object.entries(entries)) insert(name, text);
  } finally {
    endAgent();
  }
  return { insert, lock: endAgent, [Symbol.dispose]: endAgent };
}

const escape = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

function entryXml([path, attributes]) {
  const groups = path.split("/");
  const strings = Object.entries({ Title: groups.pop(), ...attributes }).map(([key, value]) =>
    `<String><Key>${escape(key)}</Key><Value>${escape(value)}</Value></String>`
  );
  return groups.reduceRight(
    (inner, group) => `<Group><Name>${escape(group)}</Name>${inner}</Group>`,
    `<Entry>${strings.join("")}</Entry>`,
  );
}

/**
 * Makes a database of `{ "group/title": { Password: "..." } }` outside the home, and returns the config's
 * table for it. Without a password it has a key file, and opens with no terminal.
 */
export function keepassxcDatabase(m, entries, { password = "", keyFile = !password } = {}) {
  const [xml, database, key] = ["xml", "kdbx", "key"].map((ending) => `${m.root}/vault.${ending}`);
  const body = Object.entries(entries).map(entryXml).join("");
  put(m.root, {
    "vault.xml": `<KeePassFile><Root><Group><Name>Root</Name>${body}</Group></Root></KeePassFile>`,
    "vault.key": "any file can be a key file",
  });
  const flags = [...(password ? ["--set-password"] : []), ...(keyFile ? ["--set-key-file", key] : [])];
  feed(m, `${password}\n${password}\n`, "keepassxc-cli", "import", "-t", "100", ...flags, xml, database);
  Deno.removeSync(xml);
  const keyLine = keyFile ? `key_file = "${key}"\n` : "";
  return `[keepassxc]\ndatabase = "${database}"\n${keyLine}no_password = ${!password}\n`;
}
