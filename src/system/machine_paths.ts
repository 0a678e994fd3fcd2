/** Where dotfiler's own files are on this machine. */
import { type Disk, follow, nodeBehind } from "./disk.ts";
import { Failure, unlessFailure } from "./errors.ts";
import { absolute, child, expand, isWithin, type Path, rebase, ROOT } from "./path.ts";
import { workingFolder } from "./working_folder.ts";

export interface MachinePaths {
  /** `$HOME`, even when `--link-dest` sends the links elsewhere. */
  readonly userHome: Path;
  /** Undefined if it has been deleted, or may not be entered. */
  readonly cwd: Path | undefined;
  readonly configFolder: Path;
  readonly configFile: Path;
  readonly identity: Path;
  readonly state: Path;
  /** Where the state is when no variable moves it. */
  readonly usualState: Path;
  readonly cache: Path;
  /** In the cache. */
  readonly externalsFolder: Path;
  readonly data: Path;
  /** Where the data is when no variable moves it. */
  readonly usualData: Path;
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
  // The dotfiles may set the variable, and a file that was made before they were in place is still wanted.
  const configured = (name: string): Path => {
    const candidates = [child(configFolder, name), child(userHome, `.config/dotfiler/${name}`)];
    return candidates.find((file) => unlessFailure(() => nodeBehind(disk, file).kind) !== "absent") ??
      candidates[0]!;
  };
  return {
    userHome,
    cwd: workingFolder(),
    configFolder,
    configFile: configured("config.toml"),
    identity: configured("identity.txt"),
    state: follow(disk, under("XDG_STATE_HOME", ".local/state", "dotfiler")),
    usualState: child(userHome, ".local/state/dotfiler"),
    cache: under("XDG_CACHE_HOME", ".cache", "dotfiles"),
    externalsFolder: under("XDG_CACHE_HOME", ".cache", "dotfiles/externals"),
    data: under("XDG_DATA_HOME", ".local/share", "dotfiler"),
    usualData: child(userHome, ".local/share/dotfiler"),
  };
}

/** A path that a shell made from `$HOME`, which may lead through a link, as the record would have it. */
export function withRealHome(userHome: Path, path: Path): Path {
  const spelled = absolute(ROOT, Deno.env.get("HOME") ?? userHome);
  return isWithin(spelled, path) && !isWithin(userHome, path) ? rebase(path, spelled, userHome) : path;
}

/** A path from the command line, where `~` is the user's home and a relative one starts at the working folder. */
export function typedPath({ cwd, userHome }: Pick<MachinePaths, "cwd" | "userHome">, typed: string): Path {
  if (cwd !== undefined || /^(\/|~$|~\/)/.test(typed)) return expand(cwd ?? ROOT, userHome, typed);
  throw new Failure(
    `${typed} is a relative path, and the working folder is gone or may not be entered`,
    "cd to another folder, or give the whole path",
  );
}
