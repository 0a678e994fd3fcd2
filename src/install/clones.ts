import { makeFolderPath, removeTree } from "../system/durable.ts";
import { Failure } from "../system/errors.ts";
import { isCheckout, KEEP_LINE_ENDS } from "../git/run.ts";
import { giveTreeToUser } from "../system/owner.ts";
import { expand, parent, type Path } from "../system/path.ts";
import { inspect, RealDisk } from "../system/real_disk.ts";
import { withoutCredentials } from "../system/words.ts";
import type { Clone } from "./declaration.ts";
import { commandFailure } from "./failures.ts";
import { type Job, settle } from "./job.ts";

/** Clones unless the checkout is there. `--force` fast-forwards it, since it may hold work. True if git ran. */
export async function ensureClone(
  job: Job,
  { url, path, branch }: Pick<Clone, "url" | "path" | "branch">,
): Promise<boolean> {
  const { runner, force, dryRun, tell, tally } = job;
  const folder = expand(runner.home, runner.home, path);
  const git = async (verb: string, args: string[], where: string[] = []): Promise<void> => {
    const argv = ["git", ...where, ...KEEP_LINE_ENDS, verb, ...args];
    const ran = await runner.run(argv, { label: withoutCredentials(argv.join(" ")) });
    if (ran.code !== 0) {
      throw commandFailure(`git ${verb}`, { ...ran, output: withoutCredentials(ran.output) });
    }
  };

  if (isCheckout(folder)) {
    if (!force) {
      settle(job, "present", folder);
      return false;
    }
    tell("pull", folder);
    try {
      if (!dryRun) await git("pull", ["--ff-only", "--recurse-submodules"], ["-C", folder]);
    } finally {
      giveTreeToUser(folder);
    }
    tally.add("pulled", folder);
    return true;
  }
  const { kind } = inspect(folder);
  if (kind !== "absent" && (kind !== "folder" || new RealDisk().list(folder).length > 0)) {
    throw new Failure(`${folder} exists, and is not a git checkout`, "move it away");
  }
  tell("clone", folder, withoutCredentials(url));
  if (dryRun) return true;
  // Beside its place and then renamed, so that an interrupted clone is not taken for a whole one.
  const temporary = `${folder}.dotfiler-clone` as Path;
  removeTree(temporary);
  makeFolderPath(parent(folder));
  try {
    await git("clone", [
      "--recurse-submodules",
      ...branch ? [`--branch=${branch}`] : [],
      "--",
      url,
      temporary,
    ]);
    giveTreeToUser(temporary);
    Deno.renameSync(temporary, folder);
  } finally {
    removeTree(temporary);
  }
  tally.add("cloned", folder);
  return true;
}
