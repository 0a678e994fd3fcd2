/** The machine's age identity, and its place among a repo's recipients. */
import type { Draft } from "../plan/draft.ts";
import { makeFolders } from "../plan/folders.ts";
import { repoHolding } from "../plan/location.ts";
import { manifestFile } from "../source/layout.ts";
import { readManifest } from "../source/manifest/schema.ts";
import { utf8 } from "../system/bytes.ts";
import { follow } from "../system/disk.ts";
import { Failure } from "../system/errors.ts";
import { parent } from "../system/path.ts";
import type { Context } from "./context.ts";
import { setInManifest } from "./edit_manifest_file.ts";

/** False if the user would rather not make an identity. */
export async function ensureRecipient(
  { repo, machinePaths: { identity } }: Context,
  draft: Draft,
): Promise<boolean> {
  const { newIdentity, ownRecipient } = await import("../source/secrets.ts");
  const recipients = readManifest(draft, manifestFile(repo)).secrets?.recipients ?? [];
  if (recipients.length === 0 && await ownRecipient(draft, identity) === undefined) {
    const reason = "there is no age identity to encrypt to";
    if (draft.ask({ kind: "identity", path: identity, reason, choices: ["take"] }) === "keep") return false;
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
      message: `${identity} is the only key to your secrets, and is not in the repo`,
      hint: "keep a copy somewhere safe; each machine needs it",
    });
  }
  const own = await ownRecipient(draft, identity);
  if (own && !recipients.includes(own)) {
    setInManifest(draft, repo, ["secrets", "recipients"], [...recipients, own]);
  }
  return true;
}
