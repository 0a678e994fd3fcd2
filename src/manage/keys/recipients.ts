/** `secrets allow`, `revoke` and `rekey`: who can read the repo's secrets. */
import { openCheckout } from "../../git/checkout.ts";
import { isCheckout } from "../../git/run.ts";
import { treeDiff } from "../../git/trees.ts";
import { lastSharedCommit } from "../../git/unpushed.ts";
import type { Draft } from "../../plan/draft.ts";
import { hasKey } from "../../source/age/recipient.ts";
import { decrypt, encrypt, ownKeys, WillNotOpen } from "../../source/secrets.ts";
import { Failure } from "../../system/errors.ts";
import { child } from "../../system/path.ts";
import { listed } from "../../system/words.ts";
import { hasIdentity, makeIdentity, publicKey } from "../age_identity.ts";
import { type Context, requireRepo } from "../context.ts";
import type { Planner } from "../planner.ts";
import { ageFilesInGit, encryptAgain, setRecipients } from "./encrypt_again.ts";
import { notePassedOver } from "./passed_over.ts";
import { outOfStep, readSecrets, type RepoSecrets } from "./repo_secrets.ts";

function secretsOf(context: Context, draft: Draft): RepoSecrets {
  requireRepo(draft, context.repo);
  return readSecrets(context, draft, context.repo);
}

/** Whether this machine can open what is encrypted to these keys. */
async function letsUsIn(context: Context, draft: Draft, recipients: readonly string[]): Promise<boolean> {
  const { repo, machinePaths: { identity } } = context;
  const own = await ownKeys(draft, identity);
  if (own?.length !== 0) return own?.some((key) => hasKey(recipients, key)) ?? false;
  // The identity does not tell its public key, so only a trial can.
  try {
    await decrypt(draft, identity, await encrypt(recipients, new Uint8Array(), repo), repo);
    return true;
  } catch (error) {
    if (error instanceof WillNotOpen) return false;
    throw error;
  }
}

/** Encrypts every secret to the recipients that the draft's manifest has. */
async function encryptAll(context: Context, draft: Draft, { mayLockOut = false } = {}): Promise<void> {
  const { repo } = context;
  const { recipients, files } = secretsOf(context, draft);
  const hidden = (await ageFilesInGit(repo, "-t")).filter((line) => line.startsWith("S "))
    .map((line) => child(repo, line.slice(2))).filter((path) => draft.node(path).kind === "absent");
  if (hidden.length > 0) {
    throw new Failure(
      `this sparse checkout lacks ${listed(hidden)}, so nothing was encrypted again`,
      "do this on another machine, or run: dotfiler git sparse-checkout disable",
    );
  }
  await encryptAgain(context, draft, files, recipients);
  notePassedOver(context, draft);
  if (files.length > 0 && !mayLockOut && !await letsUsIn(context, draft, recipients)) {
    throw new Failure(
      "this machine's key is not among the recipients, so it could no longer read the secrets",
      'first run: dotfiler secrets allow "$(dotfiler secrets key)"',
    );
  }
}

export function allow(context: Context, key: string): Planner {
  return async (draft) => {
    const secrets = secretsOf(context, draft);
    const recipients = [...secrets.recipients];
    if (hasKey(recipients, key)) {
      if (outOfStep(secrets).length > 0) await encryptAll(context, draft);
      else notePassedOver(context, draft);
      return;
    }
    // With no secret yet, a key that cannot be used would otherwise show only at the first one.
    await encrypt([key], new Uint8Array(), context.repo);
    if (recipients.length === 0) {
      if (!hasIdentity(context, draft)) await makeIdentity(context, draft);
      if (!await letsUsIn(context, draft, [key])) recipients.push(await publicKey(context, draft));
    }
    setRecipients(context, draft, [...recipients, key]);
    await encryptAll(context, draft);
  };
}

/** They were encrypted to the key that is being revoked, and its holder has not seen them yet. */
async function noteUnpushedSecrets({ repo }: Context, draft: Draft): Promise<void> {
  if (!isCheckout(repo)) return;
  const checkout = await openCheckout(repo);
  const changes = await treeDiff(checkout, await lastSharedCommit(checkout), checkout.head);
  const secrets = changes.filter(({ relative, after }) => after && relative.endsWith(".age"));
  if (secrets.length === 0) return;
  draft.notice({
    message: `commits that are not pushed yet have ${
      listed(secrets.map(({ relative }) => relative))
    } encrypted to that key`,
    hint: "sync will not send those versions; to send your work without them, run: dotfiler sync --squash",
  });
}

/** With `force`, the key may be this machine's own. */
export function revoke(context: Context, key: string, { force = false } = {}): Planner {
  return async (draft) => {
    const { recipients } = secretsOf(context, draft);
    if (!hasKey(recipients, key)) {
      throw new Failure(
        "that key is not among the recipients",
        `${context.repo}/dotfiler.toml lists them; if you took it out there, run: dotfiler secrets rekey`,
      );
    }
    const remaining = recipients.filter((other) => !hasKey([key], other));
    if (remaining.length === 0) {
      throw new Failure(
        "that is the only recipient, and nobody could read the secrets without it",
        "first let in another key, with dotfiler secrets allow KEY",
      );
    }
    if (!force && await letsUsIn(context, draft, recipients) && !await letsUsIn(context, draft, remaining)) {
      throw new Failure(
        "that is this machine's own key, so it could no longer read the secrets",
        "if you mean that, add --force",
      );
    }
    setRecipients(context, draft, remaining);
    await encryptAll(context, draft, { mayLockOut: force });
    await noteUnpushedSecrets(context, draft);
    draft.notice({
      message: "git's history still opens with the revoked key, and has every secret as it was until now",
      hint:
        "change the secrets themselves (passwords, tokens and keys), and send the new ones with dotfiler sync --changed",
    });
  };
}

export function rekey(context: Context): Planner {
  return (draft) => encryptAll(context, draft);
}
