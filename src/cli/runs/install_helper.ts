import { ensureClone } from "../../install/clones.ts";
import { toPackage } from "../../install/declaration.ts";
import type { Job } from "../../install/job.ts";
import { Packages } from "../../install/packages.ts";
import { startJob } from "../../install/run_modules.ts";
import { Failure } from "../../system/errors.ts";
import { expand, type Path } from "../../system/path.ts";
import type { Invocation } from "../invocation.ts";
import { jobOptions } from "../print_install.ts";

/** Called by the helpers of a shell module. Its output goes to that module's log. */
export async function helper(run: Invocation, manager: string, names: readonly string[]): Promise<number> {
  const options = {
    force: Deno.env.get("FORCE_INSTALL") === "1",
    shared: Deno.env.get("DOTFILER_RUN_DIR") as Path | undefined,
  };
  using job: Job & Disposable = startJob(run.context, {
    ...jobOptions(run, "", new Map()),
    ...options,
    verbose: true,
    instruct() {},
  });
  if (manager === "git") {
    await ensureClone(job, { url: names[0]!, path: expand(names[2] as Path, job.runner.home, names[1]!) });
    return 0;
  }
  const packages = names.map((name) => toPackage(name, { [manager]: [name] }, "a helper's argument"));
  const skipped = await new Packages(job, packages).ensure(packages);
  if (skipped.length === 0) return 0;
  throw new Failure(
    `no package manager here could install ${skipped.join(", ")}`,
    "check the name, or install its manager in an earlier module",
  );
}
