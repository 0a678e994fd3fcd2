/** One directive of a dotbot config, and what its readers share. */
import { expandVariables } from "../../../source/manifest/targets.ts";
import { unlessFailure } from "../../../system/errors.ts";
import { expand, type Path } from "../../../system/path.ts";
import type { Description, ProfileDraft } from "../../description.ts";
import type { Table } from "../../shared/values.ts";

export interface Task {
  readonly description: Description;
  readonly file: Path;
  /** What relative paths start from. */
  readonly base: Path;
  /** The profile that stands for the config. None for a config that every machine has. */
  readonly profile?: ProfileDraft & { packages: string[] };
  readonly key: string;
  readonly data: unknown;
  /** Those in force for this directive. */
  readonly defaults: Table;
}

/** With this machine's variables filled in. Undefined if one is not set. */
export function expanded({ home }: Description, text: string): string | undefined {
  return unlessFailure(() => expandVariables(text, { home, userHome: home }, ""));
}

/** Where a target is on this machine, or why it cannot be used. */
export function linkPathOf({ description, base }: Task, text: string): Path | { readonly problem: string } {
  const path = expanded(description, text);
  if (path === undefined) return { problem: "it uses a variable that is not set" };
  if (/^~[^/]/.test(path)) return { problem: "write another user's home as an absolute path" };
  return expand(base, description.home, path);
}

/** For the manifest: variables stay, and an end slash, which would mean "into this folder", goes. */
export function targetOf(description: Description, text: string, linkPath: Path): string {
  return /^[~/$]/.test(text) && text.includes("$")
    ? description.target(text.replace(/\/+$/, ""), { variables: true })
    : description.target(linkPath);
}
