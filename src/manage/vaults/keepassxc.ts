/** KeePassXC. It has no agent, so each call of `keepassxc-cli` needs the database's password. */
import { Failure } from "../../system/errors.ts";
import { readHidden } from "../../system/hidden_input.ts";
import { abbreviate, expand, type Path } from "../../system/path.ts";
import { type Finished, lastLine } from "../../system/process.ts";
import { runManager, Unavailable, type Vault, type VaultOptions } from "./vault.ts";

/** Its exit code is 1 for every error, so we need its words in English. */
const ENGLISH = { LANGUAGE: "en", LC_ALL: Deno.build.os === "darwin" ? "en_US.UTF-8" : "C.UTF-8" };

let password: Promise<string> | undefined;

export const keepassxc: Vault = {
  prefix: "keepassxc:",
  example: "keepassxc:GROUP/ENTRY",
  program: "keepassxc-cli",
  installHint: "install KeePassXC, and put its keepassxc-cli on PATH",
  async read(name, attribute = "Password", options) {
    const settings = options.config.keepassxc;
    if (!settings.database) {
      throw new Unavailable(
        "no KeePassXC database is set",
        "run: dotfiler config set keepassxc.database FILE",
      );
    }
    const database = existingFile(settings.database, "database", options);
    const args = ["show", "--show-protected", "--attributes", attribute];
    if (settings.key_file) args.push("--key-file", existingFile(settings.key_file, "key_file", options));
    let input: string | undefined;
    if (settings.no_password) args.push("--no-password");
    else {
      password ??= askPassword(database, options);
      input = `${await password}\n`;
    }
    args.push("--", database, name);
    const result = await runManager("keepassxc-cli", args, options, { env: ENGLISH, input });
    if (!result.ok) throw whyNot(result, attribute);
    return result.stdout.replace(/\n$/, "");
  },
};

/** Checked first, so that nobody types a password for nothing. */
function existingFile(text: string, key: string, { userHome }: VaultOptions): Path {
  const path = expand(userHome, userHome, text);
  try {
    Deno.statSync(path);
    return path;
  } catch {
    throw new Unavailable(
      `there is no file at ${abbreviate(userHome, path)}`,
      `run: dotfiler config set keepassxc.${key} FILE`,
    );
  }
}

async function askPassword(database: Path, { canAsk, userHome }: VaultOptions): Promise<string> {
  const typed = canAsk ? await readHidden(`Password for ${abbreviate(userHome, database)}: `) : undefined;
  if (typed !== undefined) return typed;
  throw new Unavailable(
    "the KeePassXC database is locked, and there is no terminal to ask for its password",
    "run this in a terminal; if it has no password, run: dotfiler config set keepassxc.no_password true",
  );
}

function whyNot(result: Finished, attribute: string): Failure {
  if (result.stderr.includes("Could not find entry")) {
    return new Failure(
      "KeePassXC has no such entry",
      "to list the entries, run: keepassxc-cli ls -R -f DATABASE",
    );
  }
  if (result.stderr.includes("unknown attribute")) {
    return new Failure(
      `the entry has no attribute ${attribute}`,
      "after #, name UserName, URL, Notes or one of its additional attributes",
    );
  }
  const hint = "check the password, and the [keepassxc] table of the config";
  return result.stderr.includes("Invalid credentials")
    ? new Unavailable("the KeePassXC database is locked: the password or key file is wrong", hint)
    : new Unavailable(`keepassxc-cli cannot open the database: ${lastLine(result)}`, hint);
}
