/** `status --why`: what decides whether a path is placed. */
import type { Draft } from "../plan/draft.ts";
import type { Finding } from "../plan/states.ts";
import { reservedName, type Verdict } from "../source/rules.ts";
import { nodeBehind } from "../system/disk.ts";
import { Failure } from "../system/errors.ts";
import { below, child, isWithin, type Path } from "../system/path.ts";
import { readings } from "./arguments.ts";
import { sketch } from "./change.ts";
import type { Context } from "./context.ts";
import { survey } from "./intents.ts";
import { rulesOf } from "./wanted.ts";

export interface Why extends Verdict {
  readonly target: Path;
  /** Where the repo has it, if it does. */
  readonly source?: Path;
  /** The name that no rule can bring back. */
  readonly reserved?: string;
  readonly finding?: Finding;
}

function relativeName(context: Context, draft: Draft, typed: string): string {
  const { repo, home } = context;
  const names = readings(context, draft, typed).flatMap((path) => {
    const base = [repo, home].find((folder) => isWithin(folder, path) && folder !== path);
    return base ? below(base, path) : [];
  });
  const name = names.find((name) => draft.node(child(repo, name)).kind !== "absent") ?? names[0];
  if (name !== undefined) return name;
  throw new Failure(`${typed} is not a path inside the home or the repo`, "name one, such as ~/.vimrc");
}

export function explainPath(context: Context, typed: string): Why {
  const draft = sketch(context);
  const relative = relativeName(context, draft, typed);
  const [source, target] = [child(context.repo, relative), child(context.home, relative)];
  const { kind } = draft.node(source);
  const isFolder = kind === "absent"
    ? typed.endsWith("/") || nodeBehind(draft, target).kind === "folder"
    : kind === "folder";
  const reserved = reservedName(relative);
  return {
    ...(reserved ? { excluded: true, reserved } : rulesOf(context, draft).explain(relative, isFolder)),
    target,
    source: kind === "absent" ? undefined : source,
    finding: survey(context, draft).find((finding) => finding.target === target),
  };
}
