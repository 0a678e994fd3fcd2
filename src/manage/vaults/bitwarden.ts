/** Bitwarden. `bw` exits with 1 for every error, so only its words tell them apart. */
import { Failure } from "../../system/errors.ts";
import type { Env, Finished } from "../../system/process.ts";
import {
  otherFailure,
  outputAtTerminal,
  runManager,
  Unavailable,
  type Vault,
  type VaultOptions,
} from "./vault.ts";

interface Item {
  readonly id?: string;
  readonly name?: string;
  readonly notes?: string | null;
  readonly login?: { readonly username?: string | null; readonly password?: string | null } | null;
  readonly fields?: readonly { readonly name: string | null; readonly value: string | null }[] | null;
}

const LOCKED = /vault is locked/i;
const LIST_HINT = "to see names and ids, run: bw list items --pretty";

/** bw is slow to start, so an item's fields share one call. */
const items = new Map<string, Item>();
/** Holds the session key if we unlocked the vault. Only bw gets it: hooks must not inherit it. */
let session: Env = {};

export const bitwarden: Vault = {
  prefix: "bw:",
  example: "bw:ITEM#FIELD",
  program: "bw",
  installHint: "install the Bitwarden CLI: npm install -g @bitwarden/cli",
  async read(name, field = "password", options) {
    const item = items.get(name) ?? await getItem(name, options);
    items.set(name, item);
    if (field === "password" || field === "username" || field === "notes") {
      const value = field === "notes" ? item.notes : item.login?.[field];
      if (value) return value;
    }
    const custom = item.fields?.find((candidate) => candidate.name === field);
    if (custom) return custom.value ?? "";
    throw new Failure(
      `the item has no ${field}`,
      "after #, name username, notes or one of its custom fields",
    );
  },
};

async function getItem(name: string, options: VaultOptions): Promise<Item> {
  const get = (): Promise<Finished> =>
    runManager("bw", ["--nointeraction", "get", "item", "--", name], options, { env: session });
  let result = await get();
  if (!result.ok && LOCKED.test(result.stderr) && options.canAsk) {
    // Left to itself, bw would ask for the master password again for each item.
    const key = await outputAtTerminal("bw", ["unlock", "--raw"]);
    if (key) {
      session = { BW_SESSION: key };
      result = await get();
    }
  }
  if (!result.ok) throw whyNot(result);
  const item = parseItem(result.stdout);
  // bw searches, so "git" finds an item called "github", whose password is not the one that was meant.
  if (![item.id, item.name].some((known) => known?.toLowerCase() === name.toLowerCase())) {
    throw new Failure("Bitwarden has no item of exactly that name", LIST_HINT);
  }
  return item;
}

function parseItem(text: string): Item {
  try {
    return JSON.parse(text) ?? {};
  } catch {
    // The parser's message would quote the text.
    throw new Failure("bw did not print an item", "check the vault with: bw status");
  }
}

function whyNot(result: Finished): Failure {
  const { stderr } = result;
  if (LOCKED.test(stderr)) {
    return new Unavailable("Bitwarden is locked", 'run: export BW_SESSION="$(bw unlock --raw)"');
  }
  if (stderr.includes("not logged in")) return new Unavailable("Bitwarden is not logged in", "run: bw login");
  if (stderr.includes("Not found.")) {
    return new Failure("Bitwarden has no such item", `if it is new, run bw sync; ${LIST_HINT}`);
  }
  if (stderr.includes("More than one result")) {
    return new Failure(
      "several Bitwarden items match",
      `write the item's id in place of its name; ${LIST_HINT}`,
    );
  }
  return otherFailure("bw", result);
}
