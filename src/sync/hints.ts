import type { Context } from "../manage/context.ts";
import { Failure } from "../system/errors.ts";
import type { Path } from "../system/path.ts";
import { shellQuote } from "../system/words.ts";

/** Runs `work`. If it fails, the commands in its hint get the flags that they need in order to reach this repo and home. */
export async function aimedAt<T>(context: Context, repo: Path, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    const flags = [
      ...repo !== context.repo || context.repoOrigin === "flag" ? ["--repo-dir", repo] : [],
      ...context.home !== context.places.userHome ? ["--link-dest", context.home] : [],
    ];
    if (!(error instanceof Failure) || flags.length === 0) throw error;
    const aimed = `dotfiler ${flags.map(shellQuote).join(" ")} `;
    throw Object.assign(error, {
      hint: error.hint.replace(/\bdotfiler (?=(sync|git|setup|push)\b)/g, () => aimed),
    });
  }
}
