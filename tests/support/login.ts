// Real shells, started as a terminal or a login would start them.
import { assertEquals } from "@std/assert";

export const RC_FILES = { zsh: ".zshrc", bash: ".bashrc", fish: ".config/fish/config.fish" };

/** A machine where no variable moves dotfiler's folders, as before the dotfiles are in place. */
export function withoutXdg(m) {
  for (const name of ["XDG_STATE_HOME", "XDG_DATA_HOME", "XDG_CACHE_HOME"]) delete m.env[name];
  return m;
}

/** A line that exports a variable, for `shell`. */
export function exporting(shell, name, value) {
  return shell === "fish" ? `set -gx ${name} ${value}\n` : `export ${name}=${value}\n`;
}

/** How many times a new shell loads the hook. */
export function loads(m, shell, flags = "-ic", env = {}) {
  const quiet = { DOTFILER_DEBUG: "1", DOTFILER_UPDATE_MODE: "disabled" };
  return m.exec(shell, [flags, "true"], { env: { ...quiet, ...env } }).err.split("[debug] dotfiler:").length -
    1;
}

/** What `doctor` has to say about the hook. */
export function hookFindings(m, env = {}) {
  return JSON.parse(m.run("doctor", "--json", { env }).out).findings.filter(({ topic }) => topic === "hook");
}

/** A login shell and another each load the hook once, and `doctor` agrees. */
export function assertLoaded(m, shell) {
  assertEquals([loads(m, shell), loads(m, shell, "-lic"), hookFindings(m)], [1, 1, []]);
}

/** The rc line that version 1.0 wrote. */
export function formerLine(shell) {
  const hook = `"\${XDG_DATA_HOME:-$HOME/.local/share}/dotfiler/check_update.${shell}"`;
  return shell === "fish"
    ? "begin; set -l hook (string match '/*' -- $XDG_DATA_HOME ~/.local/share)[1]/dotfiler/check_update.fish; if test -r $hook; source $hook; end; end"
    : `if [ -r ${hook} ]; then source ${hook}; fi`;
}
