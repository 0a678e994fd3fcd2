/** Asking for an identity's passphrase, once a run. What it unlocks is kept in memory only. */
import { Failure } from "../../system/errors.ts";
import { readHidden } from "../../system/hidden_input.ts";
import type { Path } from "../../system/path.ts";
import { printable } from "../../system/words.ts";
import { currentCaller, Locked } from "./prompts.ts";

const MOST_TRIES = 3;

/** Gives the identity's text, or undefined if the passphrase is wrong. */
type Unlock = (passphrase: string) => Promise<string | undefined>;

/** A failure is kept too, so that the next secret does not ask again. */
const unlocked = new Map<Path, Promise<string>>();

function locked(file: Path): Locked {
  return new Locked(
    `the identity ${file} needs its passphrase, which cannot be asked for here`,
    "type the command at a terminal; to place the secrets there, run: dotfiler setup -u",
  );
}

async function ask(file: Path, unlock: Unlock): Promise<string> {
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    const passphrase = await readHidden(
      tries === 0 ? `Passphrase for ${printable(file)}: ` : "That is not it. Try again: ",
    );
    if (passphrase === undefined) throw locked(file);
    const text = await unlock(passphrase);
    if (text !== undefined) return text;
  }
  throw new Failure(`the passphrase for ${file} was wrong`, "run the command again to try once more");
}

export async function unlockOnce(file: Path, unlock: Unlock): Promise<string> {
  if (!unlocked.has(file)) {
    const caller = currentCaller();
    if (!caller?.hasTerminal) throw locked(file);
    caller.beforePrompt();
    unlocked.set(file, ask(file, unlock));
  }
  return await unlocked.get(file)!;
}
