/** A file's `if`, as a package's keys. */
import type { PackageDraft } from "../../description.ts";

/** The commonest conditions have a plainer form. Any other becomes a template that gives a shell's true or false. */
export function conditionKeys(condition: string | undefined): Pick<PackageDraft, "when" | "if"> {
  if (condition === undefined) return {};
  const text = condition.trim();
  if (text === "dotter.linux") return { when: { os: "linux" } };
  if (text === "dotter.macos") return { when: { os: "darwin" } };
  const [, command] = /^\(is_executable "([\w.+-]+)"\)$/.exec(text) ?? [];
  return command ? { when: { command } } : { if: `{{#if ${text}}}true{{else}}false{{/if}}` };
}
