/** One directive of a dotbot config, and what its readers share. */
import { expandVariables } from "../../../source/manifest/targets.ts";
import { unlessFailure } from "../../../system/errors.ts";
import { expand, type Path } from "../../../system/path.ts";
import type { Description } from "../../description.ts";
import { isRooted, type Table } from "../../shared/values.ts";

export interface Task {
  readonly description: Description;
  readonly file: Path;
  readonly key: string;
  readonly data: unknown;
  /** Those in force for this directive. */
  readonly defaults: Table;
}

/** With this machine's variables filled in. Undefined if one is not set. */
export function expanded({ home }: Description, text: string): string | undefined {
  return unlessFailure(() => expandVariables(text, { home, userHome: home }, ""));
}

/** Where a target is on this machine, or why it cannot be used. dotbot takes a relative one from the repo. */
export function linkPathOf(description: Description, text: string): Path | { readonly problem: string } {
  const path = expanded(description, text);
  if (path === undefined) return { problem: "it uses a variable that is not set" };
  if (!isRooted(path)) return { problem: "it starts with neither ~/ nor /" };
  return expand(description.home, description.home, path);
}

/** For the manifest: variables stay, and an end slash, which would mean "into this folder", goes. */
export function targetOf(description: Description, text: string, linkPath: Path): string {
  return text.includes("$")
    ? description.target(text.replace(/\/+$/, ""), { variables: true })
    : description.target(linkPath);
}
