/** Recognises what should not be committed in plain text. It reports the kind of secret, never the secret. */
import { chunks } from "../system/bytes.ts";
import type { Content } from "../system/disk.ts";
import { failure } from "../system/errors.ts";

const CREDENTIAL_FILES = new RegExp(
  "(?:^|/)(?:" + [
    String.raw`[._]netrc|\.git-credentials|git/credentials|\.pgpass|\.authinfo|\.vault-token|\.mylogin\.cnf`,
    String.raw`\.aws/credentials|\.cargo/credentials(?:\.toml)?|\.gem/credentials|credentials\.tfrc\.json`,
    String.raw`gcloud/(?:credentials\.db|access_tokens\.db|application_default_credentials\.json)`,
    String.raw`\.gnupg/(?:private-keys-v1\.d/.+|openpgp-revocs\.d/.+|secring\.gpg)`,
    String.raw`\.ssh/id_(?:rsa|dsa|ecdsa|ed25519)(?:_sk)?|[^/]+\.(?:p12|pfx|keyring)`,
  ].join("|") + ")$",
);

const SHAPES: readonly (readonly [what: string, shape: RegExp])[] = [
  ["a private key", /-----BEGIN [A-Z0-9 ]{0,30}PRIVATE KEY(?: BLOCK)?-----|PuTTY-User-Key-File-\d/],
  ["an age identity", /AGE-SECRET-KEY-(?:PQ-)?1[0-9A-Z]{50}/],
  ["a GitHub token", /\bgh[pousr]_[A-Za-z0-9]{36}|\bgithub_pat_\w{40}/],
  ["a GitLab token", /\bglpat-[\w-]{20}/],
  [
    "an AWS key",
    /\b(?:AKIA|ASIA)[0-9A-Z]{16}\b|(?:aws_secret_access_key|AWS_SECRET_ACCESS_KEY) ?= ?["']?[\w/+]{40}/,
  ],
  ["a Slack token", /\bxox[abprs]-[0-9]{6,14}-[\w-]{10}/],
  ["an npm token", /\bnpm_[A-Za-z0-9]{36}|:_authToken\s{0,9}=\s{0,9}["']?[\w-]{16}/],
  ["a PyPI token", /\bpypi-AgE[\w-]{50}/],
  ["a Google API key", /\bAIza[\w-]{35}/],
  ["a Stripe key", /\b[sr]k_live_[A-Za-z0-9]{20}/],
  ["an API key", /\bsk-(?:ant-|proj-)[\w-]{32}|\bsk-[A-Za-z0-9]{40}|\bhf_[A-Za-z]{34}\b/],
  ["a registry login", /"auth":\s{0,9}"[A-Za-z0-9+/]{16}/],
  ["a cluster key", /client-key-data:\s{0,9}[A-Za-z0-9+/]{40}/],
];

/** Longer than any shape, so that one which straddles two chunks is still seen. */
const OVERLAP = 256;
/** The most bytes that become one string. */
const SLICE = 1024 * 1024;

export const CREDENTIAL_FILE = "it is a credential file";

export function isCredentialFile(path: string): boolean {
  return CREDENTIAL_FILES.test(path);
}

/** Each reason why the file at `path` is a secret. */
export function findSecrets(path: string, content: Content): string[] {
  const decoder = new TextDecoder("latin1");
  const reasons = new Set<string>();
  let tail = "";
  try {
    for (const chunk of chunks(content)) {
      for (let start = 0; start < chunk.length; start += SLICE) {
        // Without its zero bytes, UTF-16 reads as ASCII.
        const text = tail + decoder.decode(chunk.subarray(start, start + SLICE)).replaceAll("\0", "");
        for (const [what, shape] of SHAPES) if (shape.test(text)) reasons.add(`it holds ${what}`);
        tail = text.slice(-OVERLAP);
      }
    }
  } catch (error) {
    throw failure(`read ${path}`, error);
  }
  if (isCredentialFile(path)) reasons.add(CREDENTIAL_FILE);
  return [...reasons];
}

/** Why the file at `path` is a secret, if it is one. */
export function findSecret(path: string, content: Content): string | undefined {
  return findSecrets(path, content)[0];
}
