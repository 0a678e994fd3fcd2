/** What this home has in plain text of its secrets, so that a file which repeats one is neither sent nor printed. */
import { loadRecord } from "../apply/record_file.ts";
import { completeWanted } from "../manage/complete_wanted.ts";
import type { Context } from "../manage/context.ts";
import { readOnlyDraft } from "../manage/drafts.ts";
import { planScripts } from "../manage/scripts.ts";
import { Draft } from "../plan/draft.ts";
import { holdsSecret, type Recorded } from "../plan/record.ts";
import { EVERYTHING } from "../plan/scope.ts";
import type { Entry } from "../source/entry.ts";
import { cluesInValue, isLongEnough, LEAST_SECRET_LENGTH } from "../source/secret_clues.ts";
import { digestOf } from "../system/bytes.ts";
import { ignoreFailure, unlessFailure } from "../system/errors.ts";
import { LIMITS } from "../system/limits.ts";
import { RealDisk } from "../system/real_disk.ts";
import { readText } from "../system/text.ts";

export const HOLDS_VAULT_VALUE = "it holds a value from your password manager";
export const IS_DECRYPTED_COPY = "it is a copy of a file that dotfiler decrypted";

/** Such a file is recorded with no marks of its lines. */
function usesVault(recorded: Recorded): boolean {
  return "lines" in recorded && recorded.lines === null;
}

/** The file that a template gave while its password manager was not locked still shows the values. */
function cluesInPlacedFile(draft: Draft, { target, form }: Entry): readonly string[] {
  if (form.kind !== "unavailable" || !form.valuesIn) return [];
  const placed = unlessFailure(() => readText(draft, target, { limit: LIMITS.templateBytes }));
  return placed ? form.valuesIn(placed.text).filter(isLongEnough) : [];
}

async function cluesInFiles(context: Context): Promise<string[]> {
  const draft = readOnlyDraft(context);
  const read = await completeWanted(context, draft, { scopeIn: () => EVERYTHING }).catch(ignoreFailure);
  return (read?.wanted.entries ?? []).flatMap((entry) =>
    entry.form.kind === "file" ? entry.form.clues?.() ?? [] : cluesInPlacedFile(draft, entry)
  );
}

function cluesInAnswers({ cache }: Context): string[] {
  return [...cache.vaultAnswers].flatMap(([reference, value]) =>
    typeof value === "string" ? cluesInValue(reference, value) : []
  );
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
    const inFiles = secrets.some(usesVault) ? await cluesInFiles(context) : [];
    return new HomeSecrets(
      new Set(secrets.flatMap((recorded) => recorded.kind === "file" ? recorded.digest : [])),
      [...new Set([...inFiles, ...cluesInAnswers(context)])],
    );
  }

  /** The same, with the values that the scripts of a sync will ask for. */
  static async readWithScripts(context: Context): Promise<HomeSecrets> {
    await planScripts(context, new Draft(new RealDisk(), context, new Map(), () => undefined)).catch(
      ignoreFailure,
    );
    return await HomeSecrets.read(context);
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
