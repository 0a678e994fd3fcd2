/** What this home has in plain text of its secrets, so that a file which repeats one is neither sent nor printed. */
import { loadRecord } from "../apply/record_file.ts";
import { completeWanted } from "../manage/complete_wanted.ts";
import type { Context } from "../manage/context.ts";
import { readOnlyDraft } from "../manage/drafts.ts";
import { holdsSecret, type Recorded } from "../plan/record.ts";
import { EVERYTHING } from "../plan/scope.ts";
import { cluesInValue, LEAST_SECRET_LENGTH } from "../source/secret_clues.ts";
import { digestOf } from "../system/bytes.ts";
import { ignoreFailure } from "../system/errors.ts";

export const HOLDS_VAULT_VALUE = "it holds a value from your password manager";
export const IS_DECRYPTED_COPY = "it is a copy of a file that dotfiler decrypted";

/** Such a file is recorded with no marks of its lines. */
function usesVault(recorded: Recorded): boolean {
  return "lines" in recorded && recorded.lines === null;
}

async function vaultClues(context: Context): Promise<string[]> {
  const read = await completeWanted(context, readOnlyDraft(context), { scopeIn: () => EVERYTHING })
    .catch(ignoreFailure);
  return [
    ...[...context.cache.vaultAnswers].flatMap(([reference, value]) =>
      typeof value === "string" ? cluesInValue(reference, value) : []
    ),
    ...read?.wanted.entries.flatMap(({ form }) => form.kind === "file" ? form.clues?.() ?? [] : []) ?? [],
  ];
}

export class HomeSecrets {
  static readonly NONE: HomeSecrets = new HomeSecrets(new Set(), []);

  private constructor(
    private readonly digests: ReadonlySet<string>,
    private readonly clues: readonly string[],
  ) {}

  /** It asks the password managers that this home's files use, if the command may ask any. */
  static async read(context: Context): Promise<HomeSecrets> {
    const secrets = [...loadRecord(context.store).record.values()].filter(holdsSecret);
    return new HomeSecrets(
      new Set(secrets.flatMap((recorded) => recorded.kind === "file" ? recorded.digest : [])),
      secrets.some(usesVault) ? [...new Set(await vaultClues(context))] : [],
    );
  }

  isCopy(bytes: Uint8Array): boolean {
    return this.digests.size > 0 && bytes.length >= LEAST_SECRET_LENGTH &&
      this.digests.has(digestOf({ bytes }));
  }

  /** What these bytes hold of the password managers' values. */
  cluesIn(bytes: Uint8Array): Set<string> {
    const text = this.clues.length > 0 ? new TextDecoder().decode(bytes) : "";
    return new Set(this.clues.filter((clue) => text.includes(clue)));
  }

  whySecret(bytes: Uint8Array): string | undefined {
    if (this.cluesIn(bytes).size > 0) return HOLDS_VAULT_VALUE;
    return this.isCopy(bytes) ? IS_DECRYPTED_COPY : undefined;
  }
}
