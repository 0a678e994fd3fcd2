/** A repo's secrets beside its recipients. Only headers are read, so it needs no key. */
import type { Draft } from "../../plan/draft.ts";
import { howKeysDiffer } from "../../source/age/header.ts";
import { hasKey, sameKeys } from "../../source/age/recipient.ts";
import { type SecretFile, secretFilesIn } from "../../source/age/secret_files.ts";
import type { Notice } from "../../source/entry.ts";
import { manifestFile } from "../../source/layout.ts";
import { readManifest } from "../../source/manifest/schema.ts";
import { digestOf } from "../../system/bytes.ts";
import type { Disk } from "../../system/disk.ts";
import { unlessFailure } from "../../system/errors.ts";
import type { Path } from "../../system/path.ts";
import { shellQuote } from "../../system/words.ts";
import type { Context } from "../context.ts";

export interface RepoSecrets {
  readonly recipients: readonly string[];
  readonly files: readonly SecretFile[];
}

export function readSecrets({ self }: Context, disk: Disk, repo: Path): RepoSecrets {
  const manifest = readManifest(disk, manifestFile(repo));
  return {
    recipients: manifest.secrets?.recipients ?? [],
    files: manifest.secrets ? secretFilesIn(disk, repo, manifest, self.checkout) : [],
  };
}

export function outOfStep({ recipients, files }: RepoSecrets): (SecretFile & { readonly how: string })[] {
  // A repo that is only ever decrypted need not list its recipients.
  if (recipients.length === 0) return [];
  return files.flatMap((file) => {
    const how = howKeysDiffer(file.bytes, recipients);
    return how === undefined ? [] : [{ ...file, how }];
  });
}

export function howToRekey(context: Context, repo: Path): string {
  const flag = repo === context.repo ? "" : ` --repo-dir ${shellQuote(repo)}`;
  return `on a machine that can read it, run: dotfiler secrets rekey${flag}`;
}

function recipientsIn(disk: Disk, repo: Path): readonly string[] {
  return unlessFailure(() => readManifest(disk, manifestFile(repo)))?.secrets?.recipients ?? [];
}

/** The digests of the secrets that a draft leaves as they are, if it takes a key out of the recipients. */
export function leftOpenToRevoked(context: Context, draft: Draft, repo: Path): string[] {
  const now = recipientsIn(draft, repo);
  if (now.length === 0 || recipientsIn(draft.base, repo).every((key) => hasKey(now, key))) return [];
  const files = unlessFailure(() => readSecrets(context, draft, repo))?.files ?? [];
  return files.filter(({ path }) => !draft.touched(path)).map(({ bytes }) => digestOf({ bytes }));
}

/** For a draft that brings in commits. A repo that cannot be walked to its end, as with a closed folder, gives none. */
export function outOfStepNotices(context: Context, draft: Draft, repo: Path): Notice[] {
  const secrets = unlessFailure(() => readSecrets(context, draft, repo));
  if (secrets === undefined) return [];
  const before = recipientsIn(draft.base, repo);
  const haveChanged = before.length > 0 && !sameKeys(before, secrets.recipients);
  const shown = new Map(outOfStep(secrets).map(({ path, how }) => [path, how]));
  return secrets.files.flatMap(({ path }) => {
    // This also finds one key in place of another, which no header shows.
    const wasLeftBehind = haveChanged && !draft.touched(path);
    const how = shown.get(path) ?? (wasLeftBehind && "was not encrypted again when the recipients changed");
    return how ? [{ message: `${path} ${how}`, hint: howToRekey(context, repo) }] : [];
  });
}
