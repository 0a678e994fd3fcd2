/** New recipients, and new ciphertext for the same secrets, as steps of a plan. */
import { git, isCheckout, splitZ } from "../../git/run.ts";
import type { Draft } from "../../plan/draft.ts";
import { stageInRepo } from "../../plan/repo_editor.ts";
import type { SecretFile } from "../../source/age/secret_files.ts";
import { decrypt, encrypt, HOW_TO_JOIN, WillNotOpen } from "../../source/secrets.ts";
import type { FileNode } from "../../system/disk.ts";
import { Failure } from "../../system/errors.ts";
import { below, type Path } from "../../system/path.ts";
import { listed } from "../../system/words.ts";
import type { Context } from "../context.ts";
import { setInManifest } from "../edit_manifest_file.ts";

export function setRecipients({ repo }: Context, draft: Draft, recipients: readonly string[]): void {
  setInManifest(draft, repo, ["secrets", "recipients"], [...recipients]);
}

/** What `git ls-files` with these flags says of the `.age` files. */
export async function ageFilesInGit(repo: Path, ...flags: string[]): Promise<string[]> {
  if (!isCheckout(repo)) return [];
  return splitZ(await git(repo, ["ls-files", "-z", ...flags])).filter((line) => line.endsWith(".age"));
}

/** It refuses unless every one of the files opens here. */
export async function encryptAgain(
  { repo, machinePaths: { identity } }: Context,
  draft: Draft,
  files: readonly SecretFile[],
  recipients: readonly string[],
): Promise<void> {
  if (files.length === 0) return;
  const ignored = await ageFilesInGit(repo, "--others", "--ignored", "--exclude-standard");
  const closed: Path[] = [];
  for (const { path, bytes } of files) {
    const plaintext = await decrypt(draft, identity, bytes, path).catch((error: unknown) => {
      if (!(error instanceof WillNotOpen)) throw error;
      closed.push(path);
    });
    if (!plaintext) continue;
    const { mode } = draft.node(path) as FileNode;
    draft.act({ verb: "encrypt", path });
    draft.write(path, await encrypt(recipients, plaintext, repo, bytes), mode);
    if (!ignored.includes(below(repo, path))) stageInRepo(draft, repo, path);
  }
  if (closed.length === 0) return;
  throw new Failure(
    `this machine cannot open ${listed(closed)}, so nothing was encrypted again`,
    closed.length === files.length
      ? `do this on a machine that reads the secrets. To let this one in, ${HOW_TO_JOIN}`
      : "do this on a machine that reads them all; if a file is damaged or no secret, restore it or give it another ending",
  );
}
