/** Git's settings, and `.gitmodules`, which has the same form. */
import { askGit, git, type GitFolder, splitZ } from "./run.ts";

export class GitConfig {
  readonly #values = new Map<string, string[]>();

  /** `listing` is what `git config -z --list` prints. */
  constructor(listing: string) {
    for (const setting of splitZ(listing)) {
      const end = setting.indexOf("\n");
      // A key with no value means true.
      const [key, value] = end < 0 ? [setting, "true"] : [setting.slice(0, end), setting.slice(end + 1)];
      this.#values.getOrInsertComputed(key, () => []).push(value);
    }
  }

  /** The first and the last part of `key` are in lower case, as git lists them. */
  all(key: string): readonly string[] {
    return this.#values.get(key) ?? [];
  }

  get(key: string): string | undefined {
    return this.all(key).at(-1);
  }

  isOn(key: string, byDefault = false): boolean {
    const value = this.get(key);
    return value === undefined ? byDefault : !/^(false|no|off|0|)$/i.test(value);
  }

  get keys(): string[] {
    return [...this.#values.keys()];
  }

  /** Every NAME for which `section.NAME.variable` is set. */
  namesWith(section: string, variable: string): string[] {
    const [start, end] = [`${section}.`, `.${variable}`];
    return this.keys
      .filter((key) => key.startsWith(start) && key.endsWith(end) && key.length > start.length + end.length)
      .map((key) => key.slice(start.length, -end.length));
  }
}

export async function readGitConfig(folder: GitFolder): Promise<GitConfig> {
  return new GitConfig(await git(folder, ["config", "-z", "--list"]));
}

/** The settings in one file, or in a blob such as `HEAD:.gitmodules`. None if it is absent or damaged. */
export async function readConfigIn(
  folder: GitFolder,
  source: { readonly file: string } | { readonly blob: string },
): Promise<GitConfig> {
  const from = "file" in source ? ["--file", source.file] : ["--blob", source.blob];
  return new GitConfig(await askGit(folder, ["config", "-z", "--list", ...from]) ?? "");
}
