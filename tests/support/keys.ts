// Keys of each kind, for the tests of secrets.
import { file, put } from "./machine.ts";

export const IDENTITY = ".config/dotfiler/identity.txt";
export const PASSPHRASE = "correct hörse";

export const keyOf = (m) => m.ok("secrets", "key").out.trim();

/** Makes an age identity at this path of the home, and returns its public key. */
export function ageKey(m, name) {
  return m.sh(`age-keygen -o ${name} 2>/dev/null; age-keygen -y ${name}`).trim();
}

/** Returns the public key, with its comment. */
export function sshKey(m, name, flags = "-t ed25519 -N ''") {
  return m.sh(`ssh-keygen -q ${flags} -C 'me@a laptop' -f ${name}; cat ${name}.pub`).trim();
}

/** The text of a secret of the repo as the age program gives it, or undefined if that identity does not open it. */
export function opened(m, identity, source) {
  const { code, out } = m.exec("age", ["-d", "-i", identity, `${m.repo}/${source}`]);
  return code === 0 ? out : undefined;
}

/** Tracks these files as secrets, and commits them. */
export function withSecrets(m, files) {
  m.put(files).ok("ingest", "--encrypt", "-y", ...Object.keys(files));
  return m.commit();
}

export const PLUGIN_RECIPIENT = "age1toy1zzzzzzzzhy3m2q";
export const PLUGIN_IDENTITY = "AGE-PLUGIN-TOY-1ZZZZZZZZ4V4QYR";

/** It speaks age's plugin protocol, and "wraps" a file's key by leaving it as it is. */
const PLUGIN = `#!/bin/sh
echo "$1" >>"$HOME/../plugin.log"
while read -r line && [ "$line" != "-> done" ]; do
  case $line in
    "-> wrap-file-key") read -r key; answer="recipient-stanza 0 toy" ;;
    "-> recipient-stanza 0 toy") read -r key; answer="file-key 0" ;;
  esac
done
read -r line
if [ -n "$answer" ]; then printf -- '-> %s\\n%s\\n' "$answer" "$key"; read -r line; read -r line; fi
printf -- '-> done\\n\\n'
`;

export function installPlugin(m) {
  put(m.root, { "plugins/age-plugin-toy": file(PLUGIN, 0o755) });
  m.env.PATH = `${m.root}/plugins:${m.env.PATH}`;
}
