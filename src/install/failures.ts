/** How a module's command can end badly, in words. */
import { Failure } from "../system/errors.ts";

export class Interrupted extends Failure {
  constructor() {
    super("interrupted", "run it again to carry on");
  }
}

export interface Ran {
  readonly code: number;
  /** The end of what it printed. */
  readonly output: string;
}

const OFFLINE =
  /Temporary failure resolving|Could(?: not|n't) (?:resolve(?! dependenc)|connect)|Failed to (?:fetch|connect|download)|Network is unreachable|ENOTFOUND|EAI_AGAIN|ECONNREFUSED|dns error|failed retrieving file/i;

/** A server that refuses a file was reached. */
const REFUSED = /\b40[134]\b/;

function firstMatch(output: string, patterns: readonly RegExp[]): string | undefined {
  const found = patterns.map((pattern) => pattern.exec(output)).find((found) => found !== null);
  return (found?.[1] ?? found?.[0])?.replace(/\s+/g, " ").trim();
}

/** The last line that calls itself an error, with what it introduces if it ends in a colon; else the last of all. */
function lastError(lines: readonly string[]): string | undefined {
  const index = lines.findLastIndex((line) => /^(E|error|fatal)\b/i.test(line));
  if (index < 0) return lines.at(-1);
  return lines.slice(index, index + (lines[index]!.endsWith(":") ? 3 : 1)).join(" ");
}

/** Words the failure of a command from the end of what it printed. `causes` are a manager's. */
export function commandFailure(what: string, { code, output }: Ran, causes: readonly RegExp[] = []): Failure {
  const lines = output.split(/[\r\n]+/).map((line) => line.trim()).filter(Boolean);
  const offline = lines.find((line) => OFFLINE.test(line) && !REFUSED.test(line));
  const line = offline ?? firstMatch(output, causes) ?? lastError(lines);
  const said = line ? `: ${line.slice(0, 200)}` : "";
  if (offline) return new Failure(`${what} could not reach the network${said}`, "check the connection");
  return new Failure(`${what} exited with ${code}${said && `; it last said${said}`}`, "mend that");
}
