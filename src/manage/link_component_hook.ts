/** `setup --bootstrap-hook`: puts a link to a component's hook where every machine will unpack it. */
import { relative } from "@std/path";
import type { Draft } from "../plan/draft.ts";
import { makeFolders } from "../plan/folders.ts";
import { stageInRepo } from "../plan/repo_editor.ts";
import { follow, tryFollow } from "../system/disk.ts";
import { Failure } from "../system/errors.ts";
import { typedPath } from "../system/machine_paths.ts";
import { baseName, child, parent, type Path } from "../system/path.ts";
import { type Context, requireRepo } from "./context.ts";
import type { Planner } from "./planner.ts";

/** As the zsh tool names it: `NAME-hook.zsh`, or else the file is at `NAME/FOLDER/FILE`. */
function componentName(hook: Path): string {
  const [, name] = /^(.+)-hook\.zsh$/.exec(baseName(hook)) ?? [];
  return name && name !== "dotfiler" ? name : baseName(parent(parent(hook)));
}

function planLink({ repo }: Context, draft: Draft, hook: Path): void {
  if (draft.node(hook).kind !== "file") {
    throw new Failure(`${hook} is not a file`, "name the component's hook");
  }
  const folder = follow(draft, child(repo, ".config/dotfiler/hooks"));
  const link = child(folder, `${componentName(hook)}.zsh`);
  if (tryFollow(draft, link) === hook) return;
  const { kind } = draft.node(link);
  const reason = "the repo has another hook of that name";
  const choices = kind === "file" || kind === "link" ? ["replace" as const] : [];
  if (kind !== "absent" && draft.ask({ kind: "conflict", path: link, reason, choices }) !== "replace") return;
  makeFolders(draft, folder);
  const to = relative(folder, hook);
  draft.act({ verb: "link", path: link, to });
  draft.put(link, { kind: "link", to });
  stageInRepo(draft, repo, link);
}

export function linkComponentHooks(context: Context, typed: readonly string[]): Planner {
  return (draft) => {
    requireRepo(draft, context.repo);
    for (const text of typed) planLink(context, draft, follow(draft, typedPath(context.machinePaths, text)));
  };
}
