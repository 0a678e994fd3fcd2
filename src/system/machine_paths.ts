/** Where dotfiler's own files are on this machine. */
import { type Disk, follow } from "./disk.ts";
import { Failure } from "./errors.ts";
import { absolute, child, type Path, ROOT } from "./path.ts";

export interface MachinePaths {
  /** `$HOME`, even when `--link-dest` sends the links elsewhere. */
  readonly userHome: Path;
  readonly cwd: Path;
  readonly configFolder: Path;
  readonly configFile: Path;
  readonly identity: Path;
  readonly state: Path;
  readonly cache: Path;
  readonly data: Path;
}

function workingFolder(fallback: Path): Path {
  try {
    return Deno.cwd() as Path;
  } catch {
    // It has been deleted. Most commands do not need it.
    return fallback;
  }
}

export function findMachinePaths(disk: Disk): MachinePaths {
  const home = Deno.env.get("HOME");
  if (!home?.startsWith("/")) {
    throw new Failure("HOME is not set to an absolute path", "set HOME to your home folder");
  }
  const userHome = follow(disk, absolute(ROOT, home));
  const under = (variable: string, usual: string, name: string): Path => {
    // The XDG specification says to ignore a relative value.
    const value = Deno.env.get(variable);
    return child(absolute(userHome, value?.startsWith("/") ? value : usual), name);
  };
  const configFolder = under("XDG_CONFIG_HOME", ".config", "dotfiler");
  return {
    userHome,
    cwd: workingFolder(userHome),
    configFolder,
    configFile: child(configFolder, "config.toml"),
    identity: child(configFolder, "identity.txt"),
    state: follow(disk, under("XDG_STATE_HOME", ".local/state", "dotfiler")),
    cache: under("XDG_CACHE_HOME", ".cache", "dotfiles"),
    data: under("XDG_DATA_HOME", ".local/share", "dotfiler"),
  };
}
