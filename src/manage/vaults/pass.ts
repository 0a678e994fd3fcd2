/** pass, which keeps each entry in a file that gpg decrypts. */
import { Failure, unlessMissing } from "../../system/errors.ts";
import type { Env, Finished } from "../../system/process.ts";
import {
  otherFailure,
  outputAtTerminal,
  runManager,
  Unavailable,
  type Vault,
  type VaultOptions,
  WHOLE_ENTRY,
} from "./vault.ts";

/** A hardware key may want a touch for each decryption, so an entry's fields share one. */
const entries = new Map<string, string>();

export const pass: Vault = {
  prefix: "pass:",
  example: "pass:work/token",
  program: "pass",
  installHint: "install the package pass",
  async read(name, field, options) {
    const text = entries.get(name) ?? await decrypt(name, options);
    entries.set(name, text);
    if (field === WHOLE_ENTRY) return text;
    const [password, ...lines] = text.split(/\r?\n/);
    if (field === undefined) return password!;
    const line = lines.find((line) => line.startsWith(`${field}:`));
    if (line === undefined) {
      throw new Failure(`the entry has no field ${field}`, `add a line "${field}: VALUE" with: pass edit`);
    }
    return line.slice(field.length + 1).trim();
  },
};

async function decrypt(name: string, options: VaultOptions): Promise<string> {
  const result = await runManager("pass", ["show", "--", name], options, { env: await gpgEnv(options) });
  if (!result.ok) throw await whyNot(result, options);
  // For a folder, pass succeeds and prints a listing.
  const store = Deno.env.get("PASSWORD_STORE_DIR") || `${Deno.env.get("HOME")}/.password-store`;
  const stat = (path: string): Deno.FileInfo | undefined => unlessMissing(() => Deno.statSync(path));
  if (stat(`${store}/${name}`)?.isDirectory && !stat(`${store}/${name}.gpg`)?.isFile) {
    throw new Failure("it is a folder", "name an entry in it; to list them, run: pass ls");
  }
  return result.stdout;
}

async function gpgEnv({ canAsk }: VaultOptions): Promise<Env> {
  // gpg's status lines are the same in every language.
  const flags = `${Deno.env.get("PASSWORD_STORE_GPG_OPTS") ?? ""} --status-fd=2`;
  // The agent starts pinentry, on whatever terminal GPG_TTY names, and out of reach of our deadline.
  if (!canAsk) return { PASSWORD_STORE_GPG_OPTS: `${flags} --pinentry-mode=error` };
  // pass would find the terminal from its standard input, which is not ours.
  const terminal = await outputAtTerminal("tty", []);
  return { PASSWORD_STORE_GPG_OPTS: flags, ...(terminal ? { GPG_TTY: terminal } : {}) };
}

async function whyNot(result: Finished, options: VaultOptions): Promise<Failure> {
  const { stderr } = result;
  if (stderr.includes("is not in the password store")) {
    return new Failure("pass has no such entry", "to list the entries, run: pass ls");
  }
  const keys = [...stderr.matchAll(/^\[GNUPG:\] ENC_TO (\w+)/gm)].map((match) => match[1]!);
  if (keys.length === 0 || stderr.includes("[GNUPG:] DECRYPTION_KEY")) {
    return otherFailure("pass", { ...result, stderr: stderr.replace(/^\[GNUPG:\].*\n/gm, "") });
  }
  // pass runs gpg with --quiet, and gpg then reports a locked key and a missing one alike.
  const held = await runManager("gpg", ["--batch", "--with-colons", "--list-secret-keys", ...keys], options);
  if (!/^sec:/m.test(held.stdout)) {
    // Another folder of the store may use another key, so other entries are still tried.
    return new Failure(
      "gpg has no secret key for that entry",
      "bring the key to this machine with: gpg --import",
    );
  }
  return new Unavailable(
    "the gpg key of pass is locked",
    options.canAsk
      ? "run this again, and give gpg the key's passphrase"
      : "run this in a terminal, where gpg can ask",
  );
}
