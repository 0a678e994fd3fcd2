/** The public key that was given to `secrets allow` or `secrets revoke`. No message repeats it: it may be private after all. */
import { parseRecipient } from "../../source/age/recipient.ts";
import { isRecipient } from "../../source/secrets.ts";
import { nodeBehind } from "../../system/disk.ts";
import { Misuse, unlessFailure } from "../../system/errors.ts";
import { typedPath } from "../../system/machine_paths.ts";
import { RealDisk } from "../../system/real_disk.ts";
import { readText } from "../../system/text.ts";
import type { Context } from "../context.ts";
import { refusePrivateKey } from "./private_key.ts";

function textOfFile({ machinePaths }: Context, typed: string): string | undefined {
  const disk = new RealDisk();
  const file = unlessFailure(() => typedPath(machinePaths, typed));
  // A long key is too long for a file's name.
  const isFile = file && unlessFailure(() => nodeBehind(disk, file).kind) === "file";
  return isFile ? readText(disk, file)!.text : undefined;
}

/** As it goes into the manifest. An SSH key keeps its comment, which tells whose it is. */
export function typedKey(context: Context, words: readonly string[]): string {
  const typed = words.join(" ").trim();
  const text = parseRecipient(typed) ? typed : textOfFile(context, typed) ?? typed;
  refusePrivateKey(text);
  const key = text.replace(/^\s*#.*/gm, "").trim().replace(/\s+/g, " ");
  if ((key.match(/(^| )(age1\w{40}|AAAA\S{40})/g) ?? []).length > 1) {
    throw new Misuse("that is more than one key", "give them one at a time");
  }
  if (isRecipient(key)) return key;
  if (/^(ecdsa-|sk-|ssh-dss)/.test(key)) {
    throw new Misuse(
      "age takes only SSH keys of the types ssh-ed25519 and ssh-rsa",
      "give one of those, or the key that dotfiler secrets key prints on that machine",
    );
  }
  throw new Misuse(
    /^(age1|ssh-)/.test(key)
      ? "that key is mistyped or cut short"
      : "that is neither a public key nor a file that holds one",
    "give all that dotfiler secrets key prints on that machine, or the path of an SSH key's .pub file",
  );
}
