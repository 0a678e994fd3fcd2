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
  readonly attachments?: readonly { readonly id: string; readonly fileName: string }[] | null;
  readonly notes?: string | null;
  readonly login?: { readonly username?: string | null; readonly password?: string | null } | null;
  readonly fields?: readonly { readonly name: string | null; readonly value: string | null }[] | null;
}

const LOCKED = /vault is locked/i;
const LIST_HINT = "to see names and ids, run: bw list items --pretty";
/** A shell may have exported these. They would wrap bw's output, silence it, or make an error look like success. */
const USUAL_OUTPUT = { BW_RESPONSE: "", BW_QUIET: "", BW_CLEANEXIT: "" };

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
    const item = await itemNamed(name, options);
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

export const bitwardenAttachments: Vault = {
  ...bitwarden,
  prefix: "bw-attachment:",
  example: "bw-attachment:ITEM#FILE",
  async read(name, file, options) {
    const { id, attachments } = await itemNamed(name, options);
    // bw would take any attachment whose name has these letters in it.
    const attachment = attachments?.find((each) => each.fileName === file || each.id === file);
    if (!attachment) throw new Failure("the item has no such attachment", "after #, write the name of one");
    const result = await runBw(
      ["--raw", "get", "attachment", `--itemid=${id}`, "--", attachment.id],
      options,
    );
    if (result.ok) return result.stdout;
    throw whyNot(result);
  },
};

async function itemNamed(name: string, options: VaultOptions): Promise<Item> {
  const item = items.get(name) ?? await getItem(name, options);
  items.set(name, item);
  return item;
}

function runBw(args: readonly string[], options: VaultOptions): Promise<Finished> {
  return runManager("bw", ["--nointeraction", ...args], options, { env: { ...USUAL_OUTPUT, ...session } });
}

/** What bw finds for a name. It looks for that text within each item's name, user name and addresses. */
async function findItems(name: string, options: VaultOptions): Promise<Item[]> {
  const get = (): Promise<Finished> => runBw(["get", "item", "--", name], options);
  let result = await get();
  if (!result.ok && LOCKED.test(result.stderr) && options.canAsk) {
    // Left to itself, bw would ask for the master password again for each item.
    const key = await outputAtTerminal("bw", ["unlock", "--raw"], USUAL_OUTPUT);
    if (key) {
      session = { BW_SESSION: key };
      result = await get();
    }
  }
  // It says so even if one of them has exactly that name.
  if (!result.ok && result.stderr.includes("More than one result")) {
    result = await runBw(["list", "items", `--search=${name}`], options);
  }
  if (!result.ok) throw whyNot(result);
  return parseItems(result.stdout);
}

async function getItem(name: string, options: VaultOptions): Promise<Item> {
  const [item, another] = (await findItems(name, options)).filter((found) =>
    [found.id, found.name].some((known) => known?.toLowerCase() === name.toLowerCase())
  );
  if (!item) throw new Failure("Bitwarden has no item of exactly that name", LIST_HINT);
  if (!another) return item;
  throw new Failure(
    "several Bitwarden items have that name",
    `write the item's id in place of its name; ${LIST_HINT}`,
  );
}

/** One item, or a list of them. */
function parseItems(text: string): Item[] {
  try {
    return [JSON.parse(text) ?? []].flat();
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
  return otherFailure("bw", result);
}
