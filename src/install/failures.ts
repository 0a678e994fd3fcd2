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
  /Temporary failure resolving|Could(?: not|n't) (?:resolve|connect)|Failed to (?:fetch|connect|download)|Network is unreachable|ENOTFOUND|EAI_AGAIN|ECONNREFUSED|dns error|failed retrieving file/i;

/** Words the failure of a command from the end of what it printed. */
export function commandFailure(what: string, { code, output }: Ran): Failure {
  const lines = output.split(/[\r\n]+/).map((line) => line.trim()).filter(Boolean);
  const offline = lines.find((line) => OFFLINE.test(line));
  const line = offline ?? lines.findLast((line) => /^(E|error|fatal)\b/i.test(line)) ?? lines.at(-1);
  const said = line ? `: ${line.slice(0, 200)}` : "";
  if (offline) return new Failure(`${what} could not reach the network${said}`, "check the connection");
  return new Failure(`${what} exited with ${code}${said && `; it last said${said}`}`, "mend that");
}
