/** The functions that dotfiler gives to the user's shell code, and the variables that those need. */
import { child } from "../system/path.ts";
import type { Env } from "../system/process.ts";
import { type Context, modulesFolder } from "./context.ts";

export { default as SHELL_HELPERS } from "./shell_helpers.sh" with { type: "text" };

export function shellHelperVariables(context: Context): Env {
  const { repo, self, extraRules, selection } = context;
  return {
    DOTFILES_OS: Deno.build.os === "darwin" ? "Darwin" : "Linux",
    DOTFILER_REPO_DIR: repo,
    DOTFILER_EXECUTABLE: self.executable,
    DOTFILER_MODULES_DIR: modulesFolder(context, repo),
    DOTFILER_EXCLUDE_FILE: extraRules.files[0] ?? child(repo, "dotfiles_exclude"),
    ...selection.verbose ? { DOTFILER_VERBOSE: "1" } : {},
    ...selection.debug ? { DOTFILER_DEBUG: "1" } : {},
  };
}
