/** What can be wrong inside a repo. */
import { isStoredFiltered } from "../git/files.ts";
import { findUnfinished } from "../git/status.ts";
import { readModules } from "../install/modules.ts";
import { syntaxCheck } from "../install/scripts.ts";
import { modulesFolder } from "../manage/context.ts";
import { findLaterCommits } from "../migrate/home_repo/later_commits.ts";
import { describeRule, reservedName, type Rule, type Rules } from "../source/rules.ts";
import { findSecret } from "../source/secret_guard.ts";
import { locate } from "../system/disk.ts";
import { git, isCheckout, splitZ } from "../git/run.ts";
import { which } from "../system/machine.ts";
import { child } from "../system/path.ts";
import { capture } from "../system/process.ts";
import { readStamp } from "../sync/stamp.ts";
import { checkKeys } from "./key_check.ts";
import { type CheckInput, error, type Problem, warning } from "./problem.ts";

export async function checkGit(
  { context: { home, repos, machinePaths }, draft }: CheckInput,
): Promise<Problem[]> {
  if (!which("git")) return [error("git is not installed", "install git")];
  const plain = repos.filter((repo) => draft.node(repo).kind === "folder" && !isCheckout(repo));
  const failed = readStamp(machinePaths).repos.filter(({ repo, state }) =>
    state === "unknown" && repos.some((path) => path === repo)
  );
  const unfinished = await Promise.all(repos.filter(isCheckout).map(findUnfinished));
  return [
    ...unfinished.flatMap((operation) => operation ? [error(operation.message, operation.hint)] : []),
    ...plain.map((repo) => warning(`${repo} is not a git repo`, "make it one with: dotfiler init")),
    ...repos.flatMap((repo) => findLaterCommits(home, repo)).map(({ message, hint }) =>
      warning(message, hint)
    ),
    ...failed.map(({ reason, hint }) =>
      warning(`the last check for updates failed: ${reason}`, hint ?? "try: dotfiler check-updates -f")
    ),
  ];
}

function whyDead(rules: Rules, rule: Rule): Problem | undefined {
  const path = rule.pattern.slice(1).trimEnd().replace(/^\/|\/$/g, "");
  const dead = (why: string, remedy: string): Problem =>
    warning(`${describeRule(rule)} can never match: ${why}`, remedy);
  const anchored = rule.pattern.slice(1, -1).includes("/");
  const reserved = reservedName(anchored ? path : `./${path}`);
  if (reserved) return dead(`${reserved} is never linked`, "remove the rule");
  // The folders that it spells out, up to its first wildcard.
  const folder = anchored ? path.replace(/[*?[\\].*/s, "").split("/").slice(0, -1).join("/") : "";
  const outer = folder && rules.explain(folder, true);
  if (outer && outer.excluded) {
    return dead(
      `its folder is excluded by ${describeRule(outer.rule!)}`,
      `exclude what is in the folder instead, as with ${folder}/*`,
    );
  }
  const own = anchored && !/[*?[\\]/.test(path) && rules.explain(path, rule.pattern.endsWith("/"));
  return own && own.excluded
    ? dead(`the later rule ${describeRule(own.rule!)} overrides it`, "move it below that rule")
    : undefined;
}

export function checkRules({ sources }: CheckInput): Problem[] {
  const sets =
    sources?.layouts.flatMap(({ rules, trees }) => [rules, ...trees.flatMap(({ ignore }) => ignore ?? [])]) ??
      [];
  return sets.flatMap((rules) =>
    rules.all.flatMap((rule) => rule.pattern.startsWith("!") ? whyDead(rules, rule) ?? [] : [])
  );
}

export async function checkSecrets({ context, draft }: CheckInput): Promise<Problem[]> {
  const problems: Problem[] = [];
  for (const repo of context.repos.filter(isCheckout)) {
    for (const path of splitZ(await git(repo, ["ls-files", "-z"]))) {
      const file = locate(draft, child(repo, path));
      const reason = draft.node(file).kind === "file" && findSecret(path, { file });
      if (reason && !isStoredFiltered(repo, path, file)) {
        problems.push(
          error(
            `${file} is tracked in plain text, and ${reason}`,
            "dotfiler ingest --encrypt converts it; if it was pushed, change the secret",
          ),
        );
      }
    }
  }
  for (const repo of context.repos) problems.push(...await checkKeys({ context, draft }, repo));
  const { identity } = context.machinePaths;
  const node = draft.node(locate(draft, identity));
  if (node.kind === "file" && (node.mode & 0o077) !== 0) {
    problems.push(warning(`others can read the identity ${identity}`, "chmod 600 it"));
  }
  return problems;
}

export async function checkModules({ context, draft }: CheckInput): Promise<Problem[]> {
  const problems: Problem[] = [];
  for (
    const { body } of context.repos.flatMap((repo) => readModules(draft, modulesFolder(context, repo)))
  ) {
    if (body.kind === "broken") problems.push(error(body.problem.message, body.problem.hint));
    if (body.kind !== "script") continue;
    const [program, ...args] = syntaxCheck(body);
    if (!which(program!)) {
      problems.push(
        warning(
          `${body.path} needs ${program}, which is not installed`,
          `install ${program} in an earlier module`,
        ),
      );
      continue;
    }
    const { ok, stderr } = await capture(program!, args);
    if (!ok) {
      problems.push(error(`a module has a syntax error: ${stderr.trim().split("\n")[0]}`, "mend that line"));
    }
  }
  return problems;
}
