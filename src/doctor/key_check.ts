/** Whether the secrets, the recipients and this machine's identity agree. */
import { howToRekey, outOfStep, readSecrets } from "../manage/keys/repo_secrets.ts";
import { Locked } from "../source/age/prompts.ts";
import { hasKey } from "../source/age/recipient.ts";
import { Failure, unlessFailure } from "../system/errors.ts";
import type { Path } from "../system/path.ts";
import { type CheckInput, error, type Problem, warning } from "./problem.ts";

export async function checkKeys({ context, draft }: CheckInput, repo: Path): Promise<Problem[]> {
  // Another check reports a repo or a manifest that cannot be read.
  const secrets = unlessFailure(() => readSecrets(context, draft, repo));
  if (!secrets || secrets.recipients.length === 0) return [];
  const { decrypt, HOW_TO_JOIN, isRecipient, ownKeys, WillNotOpen } = await import("../source/secrets.ts");
  const { recipients, files } = secrets;
  const bad = recipients.findIndex((text) => !isRecipient(text));
  if (bad >= 0) {
    const where = `${repo}/dotfiler.toml: secrets.recipients`;
    return [error(`${where}: item ${bad + 1} is not an age public key`, "mend or remove it there")];
  }

  const rekey = howToRekey(context, repo);
  const stale = outOfStep(secrets);
  const problems = stale.map(({ path, how }) => warning(`${path} ${how}`, rekey));
  const { identity } = context.machinePaths;
  try {
    const own = await ownKeys(draft, identity);
    if (own === undefined) return problems;
    if (own.length > 0 && !own.some((key) => hasKey(recipients, key))) {
      return [...problems, warning(`this machine's key is not among the recipients of ${repo}`, HOW_TO_JOIN)];
    }
    // A header can have the right number of keys, and not ours.
    for (const { path, bytes } of files.filter((file) => !stale.some(({ path }) => path === file.path))) {
      await decrypt(draft, identity, bytes, path).catch((problem: unknown) => {
        if (!(problem instanceof WillNotOpen)) throw problem;
        problems.push(warning(`${path} lacks this machine's key, or is damaged`, rekey));
      });
    }
  } catch (problem) {
    if (!(problem instanceof Failure)) throw problem;
    if (!(problem instanceof Locked)) problems.push(warning(problem.message, problem.hint));
  }
  return problems;
}
