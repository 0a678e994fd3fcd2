/** The machine's age identity, and its place among a repo's recipients. */
import type { Draft } from "../plan/draft.ts";
import { makeFolders } from "../plan/folders.ts";
import { repoHolding } from "../plan/location.ts";
import { hasKey } from "../source/age/recipient.ts";
import { manifestFile } from "../source/layout.ts";
import { readManifest } from "../source/manifest/schema.ts";
import { decrypt, HOW_TO_JOIN, newIdentity, ownKeys } from "../source/secrets.ts";
import { utf8 } from "../system/bytes.ts";
import { type Disk, follow, nodeBehind } from "../system/disk.ts";
import { Failure, ignoreFailure } from "../system/errors.ts";
import { baseName, parent, type Path } from "../system/path.ts";
import { shellQuote } from "../system/words.ts";
import type { Context } from "./context.ts";
import { encryptAgain, setRecipients } from "./keys/encrypt_again.ts";
import { outOfStep, readSecrets } from "./keys/repo_secrets.ts";

export function hasIdentity({ machinePaths }: Context, disk: Disk): boolean {
  return nodeBehind(disk, machinePaths.identity).kind !== "absent";
}

export async function makeIdentity({ machinePaths: { identity } }: Context, draft: Draft): Promise<void> {
  // ssh would stumble over an age key there.
  if (baseName(parent(identity)) === ".ssh") {
    throw new Failure(
      `the config names ${identity} as the identity, and there is no such file`,
      "make that key with ssh-keygen, or run: dotfiler config unset identity",
    );
  }
  const file = follow(draft, identity);
  if (repoHolding(draft.context, file)) {
    throw new Failure(
      `a linked folder would put the identity in the repo, at ${file}`,
      "replace that link with a real folder first",
    );
  }
  makeFolders(draft, parent(file));
  draft.act({ verb: "write", path: file, note: "a new age identity", lasting: true });
  draft.write(file, utf8(await newIdentity()), 0o600);
  draft.notice({
    message: `${identity} is this machine's key to your secrets, and is not in the repo`,
    hint: "keep a copy somewhere safe, or let in a second key with dotfiler secrets allow",
  });
}

/** For a machine that has an identity. */
export async function publicKey({ machinePaths: { identity } }: Context, disk: Disk): Promise<string> {
  const [key] = await ownKeys(disk, identity) ?? [];
  if (key !== undefined) return key;
  const file = shellQuote(identity);
  throw new Failure(
    `${identity} does not tell its public key`,
    `for a plugin, add a line "# public key: age1..." to it; for an SSH key, run: ssh-keygen -y -f ${file} > ${file}.pub`,
  );
}

/**
 * Readies the repo for `ingest --encrypt`. `named` are the sources that it was given and that are tracked already.
 * False if the user would rather not make an identity.
 */
export async function ensureRecipient(
  context: Context,
  draft: Draft,
  named: readonly Path[],
): Promise<boolean> {
  const { repo, machinePaths: { identity } } = context;
  const recipients = readManifest(draft, manifestFile(repo)).secrets?.recipients ?? [];
  if (recipients.length === 0 && !hasIdentity(context, draft)) {
    const reason = "there is no age identity to encrypt to";
    if (draft.ask({ kind: "identity", path: identity, reason, choices: ["take"] }) === "keep") return false;
    await makeIdentity(context, draft);
  }
  const own = await ownKeys(draft, identity);
  const mayBeListed = own && (own.length === 0 || own.some((key) => hasKey(recipients, key)));
  const opensAll = async (): Promise<boolean> => {
    for (const { path, bytes } of readSecrets(context, draft, repo).files) {
      if (!await decrypt(draft, identity, bytes, path).catch(ignoreFailure)) return false;
    }
    return true;
  };

  let wanted = recipients;
  if (recipients.length === 0 || (own && !mayBeListed && await opensAll())) {
    wanted = [...recipients, await publicKey(context, draft)];
    setRecipients(context, draft, wanted);
  } else if (!mayBeListed) {
    // It does not add itself: a machine that was revoked would be back in with its next secret.
    draft.notice({
      message: "this machine is not among the recipients, so it cannot read back what it encrypts",
      hint: HOW_TO_JOIN,
    });
    return true;
  }
  if (named.length === 0) return true;
  const stale = outOfStep(readSecrets(context, draft, repo)).filter(({ path }) => named.includes(path));
  await encryptAgain(context, draft, stale, wanted);
  return true;
}
