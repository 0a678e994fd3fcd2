/** `doctor`: every check, each on its own, so that one fault does not hide the rest. It changes nothing. */
import type { Context } from "../manage/context.ts";
import { readOnlyDraft } from "../manage/drafts.ts";
import { wantedIn } from "../manage/read_repos.ts";
import { Failure } from "../system/errors.ts";
import { checkDrift, checkLinks, checkState } from "./home_checks.ts";
import { checkHook } from "./hook_check.ts";
import { type CheckInput, error, type Problem } from "./problem.ts";
import { checkGit, checkModules, checkRules, checkSecrets } from "./repo_checks.ts";

const CHECKS: Readonly<Record<string, (input: CheckInput) => Problem[] | Promise<Problem[]>>> = {
  git: checkGit,
  rules: checkRules,
  secrets: checkSecrets,
  modules: checkModules,
  hook: checkHook,
  state: checkState,
  links: checkLinks,
  home: checkDrift,
};

/** The checks that have nothing to look at while the repos cannot be read. */
const NEED_SOURCES = ["rules", "home"];

/** Problems by topic. A topic that could not be looked at is absent. */
export async function examineAll(getContext: () => Context): Promise<Map<string, Problem[]>> {
  const report = new Map<string, Problem[]>();
  const attempt = async <T>(topic: string, work: () => T | Promise<T>): Promise<T | undefined> => {
    try {
      report.getOrInsert(topic, []);
      return await work();
    } catch (problem) {
      if (!(problem instanceof Failure)) throw problem;
      report.set(topic, [error(problem.message, problem.hint)]);
      return undefined;
    }
  };

  const context = await attempt("config", getContext);
  const draft = context && await attempt("state", () => readOnlyDraft(context));
  if (!context || !draft) return report;
  const sources = await attempt("repo, manifest and templates", () => wantedIn(context, draft));
  for (const [topic, check] of Object.entries(CHECKS)) {
    if (!sources && NEED_SOURCES.includes(topic)) continue;
    await attempt(topic, async () => report.set(topic, await check({ context, draft, sources })));
  }
  return report;
}
