/** What differs between the shells that have a login hook. */
import type { MachinePaths } from "../system/machine_paths.ts";
import { absolute, child, parent, type Path } from "../system/path.ts";
import bash from "./hooks/check_update.bash" with { type: "text" };
import fish from "./hooks/check_update.fish" with { type: "text" };
import zsh from "./hooks/check_update.zsh" with { type: "text" };

export interface Shell {
  readonly name: string;
  /** The hook, with `@NAME@` where this machine's values go. */
  readonly template: string;
  /** The same on every machine, since the rc file is shared between them. */
  readonly rcLine: string;
  rcFile(machinePaths: MachinePaths): Path;
  quote(text: string): string;
}

function posix(name: string, template: string, rcFile: Shell["rcFile"]): Shell {
  const hook = `"\${XDG_DATA_HOME:-$HOME/.local/share}/dotfiler/check_update.${name}"`;
  const quote = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;
  return { name, template, rcLine: `if [ -r ${hook} ]; then source ${hook}; fi`, rcFile, quote };
}

export const SHELLS: readonly Shell[] = [
  posix("zsh", zsh, ({ userHome }) => child(absolute(userHome, Deno.env.get("ZDOTDIR") ?? ""), ".zshrc")),
  posix("bash", bash, ({ userHome }) => child(userHome, ".bashrc")),
  {
    name: "fish",
    template: fish,
    rcLine:
      "begin; set -l hook (string match '/*' -- $XDG_DATA_HOME ~/.local/share)[1]/dotfiler/check_update.fish; " +
      "if test -r $hook; source $hook; end; end",
    rcFile: ({ configFolder }) => child(parent(configFolder), "fish/config.fish"),
    quote: (text) => `'${text.replace(/['\\]/g, "\\$&")}'`,
  },
];
