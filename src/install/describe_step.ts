/** A module's `run` step, for someone who has not asked to read its shell. */
import type { RunStep } from "./declaration.ts";
import type { Telling } from "./job.ts";
import { withoutCredentials } from "../system/words.ts";

const ADDRESS = /\bhttps?:\/\/[^\s"'`()|;<>]+/g;

/** Read from the command itself, so that no name can hide where a step gets its code. */
function describeDownloads(command: string): string | undefined {
  const rest = command.replace(ADDRESS, "");
  if (!/\b(curl|wget)\b/.test(rest)) return undefined;
  const addresses = [...new Set(command.match(ADDRESS))].map(withoutCredentials);
  const verb = /(?<![\w.])(ba|z)?sh\b/.test(rest) ? "downloads and runs" : "downloads";
  return `${verb} ${addresses.join(", ") || "a file whose address -v shows"}`;
}

/** A step with no name has only its command to say what it is for. */
export function describeStep(
  { name, command, sudo }: RunStep,
  { isGuarded }: { isGuarded: boolean },
): Telling {
  const notes = [
    name && describeDownloads(command),
    sudo && "as root",
    isGuarded && "unless it is done already",
  ];
  return { subject: name || command.trim(), note: notes.filter(Boolean).join("; ") || undefined };
}
