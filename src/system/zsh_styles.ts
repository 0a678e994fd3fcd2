/** The zsh tool is configured by `zstyle`. Each of its styles stands in for one of our variables, where that is not set. */
import { readOrEmpty } from "./machine.ts";
import { isRootInUsersHome } from "./owner.ts";

export const STYLES = [
  { variable: "DOTFILER_REPO", context: ":dotfiles:directory", name: "path", key: "repos.main" },
  { variable: "DOTFILER_EXCLUDES", context: ":dotfiles:exclude", name: "path", key: "exclude_file" },
  // Its manual names the first of these two, and its code reads the second.
  {
    variable: "DOTFILER_INSTALL_DIR",
    context: ":dotfiles:install",
    name: "directory",
    key: "install.directory",
  },
  { variable: "DOTFILER_INSTALL_DIR", context: ":dotfiles:install", name: "path", key: "install.directory" },
  { variable: "DOTFILER_HOOKS_DIR", context: ":dotfiler:hooks", name: "dir", key: "hooks_dir" },
  {
    variable: "DOTFILER_SUBTREE_REMOTE",
    context: ":dotfiler:update",
    name: "subtree-remote",
    key: "update.subtree_remote",
  },
  { variable: "DOTFILER_UPDATE_MODE", context: ":dotfiler:update", name: "mode", key: "update.mode" },
  {
    variable: "DOTFILER_UPDATE_FREQUENCY",
    context: ":dotfiler:update",
    name: "frequency",
    key: "update.frequency",
  },
] as const;

type Variable = typeof STYLES[number]["variable"];

/**
 * The login hook exports the shell's styles in this, as lines of `VARIABLE=VALUE`. In the variables themselves, an old
 * value would be inherited by a new shell, and beat the style that it sets.
 */
const FROM_HOOK = "DOTFILER_ZSTYLES";

/** For a `for` loop of zsh: each style's variable, context and name. */
export const STYLE_WORDS = STYLES.map(({ variable, context, name }) => `${variable} ${context} ${name}`).join(
  " ",
);

/** The zsh tool's commands were zsh scripts, so they had the styles of `.zshenv` wherever they were started. */
function askZshenv(): string {
  const home = Deno.env.get("HOME") ?? "";
  const files = new Set([home, Deno.env.get("ZDOTDIR") ?? home].map((folder) => `${folder}/.zshenv`));
  const setsStyle = files.values().some((file) => /^[^#\n]*zstyle\s+['"]?:dotfile/m.test(readOrEmpty(file)));
  if (!setsStyle || isRootInUsersHome(home)) return "";
  const script =
    `for v c s in ${STYLE_WORDS}; do if zstyle -s $c $s x; then printf '\\n%s=%s\\n' $v "$x"; fi; done`;
  try {
    // With the variable set, a dotfiler that .zshenv starts does not ask in its turn.
    const zsh = new Deno.Command("zsh", {
      args: ["-c", script],
      env: { [FROM_HOOK]: "" },
      cwd: "/",
      stdin: "null",
    });
    return new TextDecoder().decode(zsh.outputSync().stdout);
  } catch {
    // This machine has no zsh.
    return "";
  }
}

let lines: readonly string[] | undefined;

/** Undefined if neither is set. */
export function variableOrStyle(variable: Variable): string | undefined {
  const own = Deno.env.get(variable);
  if (own) return own;
  lines ??= (Deno.env.get(FROM_HOOK) ?? askZshenv()).split("\n");
  return lines.find((line) => line.startsWith(`${variable}=`))?.slice(variable.length + 1) || undefined;
}
