/** In other tools, `add` starts to track a file. Here it stages, so its error says how to do what was meant. */
import type { Draft } from "../plan/draft.ts";
import { repoHolding } from "../plan/location.ts";
import { findSecret } from "../source/secret_guard.ts";
import { locate } from "../system/disk.ts";
import { unlessFailure } from "../system/errors.ts";
import { below, isWithin, parent, type Path } from "../system/path.ts";
import { shellQuote } from "../system/words.ts";
import type { Context } from "./context.ts";
import type { WantedWithLayouts } from "./read_repos.ts";
import { homePath } from "./typed_paths.ts";

/** The flags that decide where a file goes. */
function placingFlags({ repo, home, selection }: Context): string[] {
  return [
    ...selection.repoDir ? ["--repo-dir", repo] : [],
    ...selection.linkDest ? ["--link-dest", home] : [],
    ...selection.profile ? ["--profile", selection.profile] : [],
    ...(selection.package ?? []).flatMap((name) => ["--package", name]),
  ];
}

/** Undefined if ingest would refuse the first of these paths, none of which is tracked. */
export function ingestHint(
  context: Context,
  draft: Draft,
  { layout }: WantedWithLayouts,
  typed: readonly string[],
): string | undefined {
  const { home } = context;
  const canGoIn = (path: Path): boolean => {
    const { kind } = draft.node(locate(draft, path));
    return (kind === "file" || kind === "folder") && isWithin(home, parent(path)) &&
      !repoHolding(context, path) && !layout.rules.matches(below(home, path), kind === "folder");
  };
  const isSecret = (path: Path): boolean => {
    const file = locate(draft, path);
    return draft.node(file).kind === "file" &&
      unlessFailure(() => findSecret(path, draft.content(file))) !== undefined;
  };
  const paths = typed.map((text) => homePath(context, draft, text));
  if (!canGoIn(paths[0]!)) return undefined;
  const commands = [...Map.groupBy(paths.filter(canGoIn), isSecret)].map(([areSecret, some]) =>
    ["dotfiler", "ingest", ...placingFlags(context), ...areSecret ? ["--encrypt"] : [], ...some]
      .map(shellQuote).join(" ")
  );
  return `add only stages what is tracked; to start tracking, run: ${commands.join(" && ")}`;
}
