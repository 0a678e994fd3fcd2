/** The work behind the helpers of a shell module, each of which starts dotfiler again. */
import type { Context } from "../manage/context.ts";
import { Failure } from "../system/errors.ts";
import { child, expand, type Path } from "../system/path.ts";
import { ensureClone } from "./clones.ts";
import { toPackage } from "./declaration.ts";
import type { Job } from "./job.ts";
import { Packages } from "./packages.ts";
import { type JobOptions, startJob } from "./run_modules.ts";

/**
 * For the manager `git`, the words are an address, a path, and the folder that the path starts from. For any
 * other, they are packages.
 */
async function get(job: Job, manager: string, words: readonly string[]): Promise<void> {
  if (manager === "git") {
    const [url, path, folder] = words;
    await ensureClone(job, { url: url!, path: expand(folder as Path, job.runner.home, path!) });
    return;
  }
  const packages = words.map((name) => toPackage(name, { [manager]: [name] }, "a helper's argument"));
  const skipped = await new Packages(job, packages).ensure(packages);
  if (skipped.length === 0) return;
  throw new Failure(
    `no package manager here could install ${skipped.join(", ")}`,
    "check the name, or install its manager in an earlier module",
  );
}

export async function answerHelperCall(
  context: Context,
  output: Omit<JobOptions, "force" | "instruct">,
  manager: string,
  words: readonly string[],
): Promise<void> {
  using job = startJob(context, {
    ...output,
    force: Deno.env.get("FORCE_INSTALL") === "1",
    shared: Deno.env.get("DOTFILER_RUN_DIR") as Path | undefined,
    verbose: true,
    instruct() {},
  });
  try {
    await get(job, manager, words);
  } finally {
    Deno.writeTextFileSync(child(job.scratch(), "tally"), job.tally.toLines(), { append: true });
  }
}
