/** Merging three texts line by line, which git does. */
import type { Checkout } from "../git/checkout.ts";
import { tryGit } from "../git/run.ts";
import { Failure } from "../system/errors.ts";
import { child, type Path } from "../system/path.ts";
import { shellSync } from "../system/process.ts";
import { scratchFolder } from "../system/scratch_folder.ts";
import { shellQuote } from "../system/words.ts";
import type { Side } from "./clash.ts";

export type Texts = Readonly<Record<Side | "base", Uint8Array>>;

/** What to do with lines that clash: leave markers, take one side's, or keep both. */
export type OnClash = "mark" | Side | "both";

const FLAGS = { mark: [], mine: ["--ours"], theirs: ["--theirs"], both: ["--union"] } as const;

/** The texts as files, which go at the end of the `using` block: they may be a secret's, and a question may follow. */
function writeTexts(texts: Texts): Disposable & Record<keyof Texts, Path> {
  const scratch = scratchFolder();
  const write = (name: keyof Texts): Path => {
    Deno.writeFileSync(child(scratch.path, name), texts[name]);
    return child(scratch.path, name);
  };
  return {
    base: write("base"),
    mine: write("mine"),
    theirs: write("theirs"),
    [Symbol.dispose]: scratch[Symbol.dispose],
  };
}

export async function mergeLines(
  checkout: Checkout,
  texts: Texts,
  onClash: OnClash,
): Promise<{ bytes: Uint8Array; clean: boolean }> {
  using files = writeTexts(texts);
  const { mine, base, theirs } = files;
  const labels = ["-L", "mine", "-L", "before", "-L", "theirs"];
  const { code, stderr } = await tryGit(checkout, [
    "merge-file",
    ...FLAGS[onClash],
    ...labels,
    mine,
    base,
    theirs,
  ]);
  // Up to 127, the exit code counts the clashes.
  if (code > 127) throw new Failure(`git merge-file failed: ${stderr.trim()}`, "run this again");
  return { bytes: Deno.readFileSync(mine), clean: code === 0 };
}

/** Runs a merge driver from git's config. Undefined if it leaves a conflict. */
export function mergeWithDriver(
  checkout: Checkout,
  driver: string,
  relative: string,
  texts: Texts,
): Uint8Array | undefined {
  using files = writeTexts(texts);
  const { mine, base, theirs } = files;
  const values: Record<string, string> = {
    O: base,
    A: mine,
    B: theirs,
    L: "7",
    P: relative,
    S: "before",
    X: "mine",
    Y: "theirs",
  };
  const command = driver.replace(
    /%([OABLPSXY%])/g,
    (_, name: string) => name === "%" ? "%" : shellQuote(values[name]!),
  );
  return shellSync(command, [], checkout.path).ok ? Deno.readFileSync(mine) : undefined;
}

/** Whether each side has kept every line, and only added some. */
export function bothOnlyAdded(texts: Texts): boolean {
  const linesOf = (bytes: Uint8Array): Set<string> =>
    new Set(new TextDecoder("latin1").decode(bytes).match(/.+/g));
  const base = linesOf(texts.base);
  return base.isSubsetOf(linesOf(texts.mine)) && base.isSubsetOf(linesOf(texts.theirs));
}
