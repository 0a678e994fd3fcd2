/** The `age` program, for SSH keys and plugins. Private keys and plaintext pass through pipes, never through a file. */
import { Failure } from "../../system/errors.ts";
import { which } from "../../system/machine.ts";
import { child } from "../../system/path.ts";
import { feed, spawn } from "../../system/process.ts";
import { scratchFolder } from "../../system/scratch_folder.ts";

let lastRun: Promise<unknown> = Promise.resolve();

function failureFrom(stderr: string): Failure {
  const plugin = /(\S+) plugin: couldn't start plugin/.exec(stderr)?.[1]?.replace(/^/, "age-plugin-");
  if (plugin && !which(plugin)) {
    return new Failure(`${plugin} is not installed`, `install ${plugin}, or put it on PATH`);
  }
  const words = /^age: error: (.*)/m.exec(stderr)?.[1] ?? stderr.trim().split("\n")[0]!;
  return new Failure(
    // It may quote a line of the identity.
    `age failed: ${words.replace(/AGE-(SECRET-KEY|PLUGIN)-\S+/g, "...").slice(0, 300)}`,
    "check the key, and that any device which it needs is plugged in, then run this again",
  );
}

async function run(
  args: string[],
  input: string | Uint8Array,
): Promise<{ output?: Uint8Array; stderr: string }> {
  if (!which("age")) {
    throw new Failure(
      "SSH keys and plugins need the age program, which is not installed",
      "install the package age, or put it on PATH",
    );
  }
  const running = spawn("age", { args, stdin: "piped", stdout: "piped", stderr: "piped" });
  const [{ success, stdout, stderr }] = await Promise.all([running.output(), feed(running, input)]);
  return { output: success ? stdout : undefined, stderr: new TextDecoder().decode(stderr) };
}

export async function encryptWithProgram(
  keys: readonly string[],
  plaintext: Uint8Array,
): Promise<Uint8Array> {
  const { output, stderr } = await run(["--encrypt", ...keys.flatMap((key) => ["-r", key])], plaintext);
  if (output === undefined) throw failureFrom(stderr);
  return output;
}

/** Undefined if the file was not encrypted to the identity, whose text this takes. */
export function decryptWithProgram(
  identity: string,
  ciphertext: Uint8Array,
): Promise<Uint8Array | undefined> {
  const decrypt = async (): Promise<Uint8Array | undefined> => {
    using scratch = scratchFolder();
    const file = child(scratch.path, "secret.age");
    Deno.writeFileSync(file, ciphertext);
    const { output, stderr } = await run(["--decrypt", "-i", "-", file], identity);
    if (output === undefined && !stderr.includes("no identity matched")) throw failureFrom(stderr);
    return output;
  };
  // One at a time, since a plugin may ask for a PIN, and a device serves one caller.
  const result = lastRun.then(decrypt, decrypt);
  lastRun = result;
  return result;
}
