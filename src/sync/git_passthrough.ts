/**
 * `add`, `commit` and `push` with words that only git knows. Git's own dry run says what they would take or send, so
 * the same guards hold as for dotfiler's own.
 */
import type { Checkout } from "../git/checkout.ts";
import type { Deadline } from "../git/network.ts";
import { previewPush } from "../git/push_preview.ts";
import { refuseMisuse, splitZ, tryGit } from "../git/run.ts";
import { withScratch } from "../git/scratch.ts";
import type { RunOptions } from "../manage/change.ts";
import type { Context } from "../manage/context.ts";
import { readOnlyDraft } from "../manage/drafts.ts";
import { EntryIndex } from "../manage/entry_index.ts";
import { wantedIn } from "../manage/read_repos.ts";
import { namedEntries } from "../manage/typed_paths.ts";
import { isWithin, type Path } from "../system/path.ts";
import { scratchFolder } from "../system/scratch_folder.ts";
import { checkPush, guardSecrets } from "./git_commands.ts";
import { withSettledRepo } from "./prepare.ts";

export interface GitRequest {
  readonly verb: string;
  readonly words: readonly string[];
  readonly deadline: () => Deadline;
}

/** The user picks each hunk, so a dry run cannot tell. What they pick is still checked before a push. */
const INTERACTIVE = /^(--patch|--interactive|-[^-mFCct]*p.*)$/;

/** With each tracked path of the home replaced by its source, since git knows only the repo. */
async function withSources(context: Context, words: readonly string[]): Promise<readonly string[]> {
  const isOutsideRepo = (word: string): boolean =>
    /^~?\//.test(word) && !isWithin(context.repo, word as Path);
  if (!words.some(isOutsideRepo)) return words;
  const draft = readOnlyDraft(context);
  const index = new EntryIndex((await wantedIn(context, draft)).entries, draft.record);
  return words.flatMap((word) => {
    const entries = isOutsideRepo(word) ? namedEntries(context, draft, index, word) : [];
    return entries.length > 0 ? entries.map(({ source }) => source) : word;
  });
}

/** The flags go last, so that they win over the user's. */
function withFlags(args: readonly string[], flags: readonly string[]): string[] {
  return args.toSpliced(args.includes("--") ? args.indexOf("--") : args.length, 0, ...flags);
}

/** The paths whose files the command would take as they are now. */
async function pathsTaken(checkout: Checkout, args: readonly string[]): Promise<string[]> {
  const isInteractive = (word: string): boolean =>
    INTERACTIVE.test(word) || (args[0] === "add" && /^(-[ie]|--edit)$/.test(word));
  if (args.some(isInteractive)) return [];
  const isAdd = args[0] === "add";
  const finished = await tryGit(
    checkout,
    withFlags(args, isAdd ? ["--dry-run"] : ["--dry-run", "--porcelain", "-z"]),
  );
  refuseMisuse(args[0]!, finished);
  return isAdd
    ? [...finished.stdout.matchAll(/^add '(.*)'$/gm)].map(([, path]) => path!)
    : splitZ(finished.stdout).flatMap((line) => /^[MATRC] {2}(.*)/s.exec(line)?.[1] ?? []);
}

/** Returns git's arguments, or throws if they would let in or send what must not leave. */
export async function checkedForGit(
  context: Context,
  { verb, words, deadline }: GitRequest,
  runOptions: RunOptions,
): Promise<readonly string[]> {
  const checkout = await withSettledRepo({ context, runOptions }, context.repo, (checkout) => checkout);
  if (verb !== "push") {
    const args = [verb, ...await withSources(context, words)];
    await guardSecrets(context, checkout, await pathsTaken(checkout, args), runOptions);
    return args;
  }
  const args = [verb, ...words];
  const preview = withFlags(args, ["--dry-run", "--porcelain", "--no-quiet", "--no-verify"]);
  using scratch = scratchFolder();
  const aside = withScratch(checkout, scratch.path, runOptions);
  for (const { commit, tips } of await previewPush(checkout, preview, deadline())) {
    await checkPush(context, aside, { result: commit, tips, deadline }, runOptions);
  }
  return args;
}
