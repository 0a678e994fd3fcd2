/** What differs between the shells that have a login hook. */
import bash from "./hooks/check_update.bash" with { type: "text" };
import fish from "./hooks/check_update.fish" with { type: "text" };
import zsh from "./hooks/check_update.zsh" with { type: "text" };
import type { RcLines } from "./rc_line.ts";
import { BASH_FILES, FISH_FILES, type StartupFiles, ZSH_FILES } from "./startup_files.ts";

export interface Shell {
  readonly name: string;
  /** The hook, with `@NAME@` where this machine's values go. */
  readonly template: string;
  readonly lines: RcLines;
  readonly files: StartupFiles;
  quote(text: string): string;
}

function posix(name: string, template: string, files: StartupFiles): Shell {
  const sourceIfThere = (folder: string): string => {
    const hook = `"${folder}/dotfiler/check_update.${name}"`;
    return `if [ -r ${hook} ]; then source ${hook};`;
  };
  const moved = sourceIfThere("${XDG_DATA_HOME:-$HOME/.local/share}");
  const rc = `${moved} el${sourceIfThere("$HOME/.local/share")} fi`;
  const profile = name === "bash" ? `if [ -n "\${BASH_VERSION-}" ]; then ${rc}; fi` : undefined;
  const quote = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;
  return { name, template, lines: { rc, profile, former: `${moved} fi` }, files, quote };
}

const FISH_DATA_FOLDERS = "(string match '/*' -- $XDG_DATA_HOME ~/.local/share)";

export const SHELLS: readonly Shell[] = [
  posix("zsh", zsh, ZSH_FILES),
  posix("bash", bash, BASH_FILES),
  {
    name: "fish",
    template: fish,
    lines: {
      rc: `begin; set -l hook; for hook in ${FISH_DATA_FOLDERS}/dotfiler/check_update.fish; ` +
        "if test -r $hook; source $hook; break; end; end; end",
      former: `begin; set -l hook ${FISH_DATA_FOLDERS}[1]/dotfiler/check_update.fish; ` +
        "if test -r $hook; source $hook; end; end",
    },
    files: FISH_FILES,
    quote: (text) => `'${text.replace(/['\\]/g, "\\$&")}'`,
  },
];
