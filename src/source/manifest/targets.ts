/** Paths as a manifest writes them. */
import { type Disk, locate, tryFollow } from "../../system/disk.ts";
import { DependsOnMachine, Failure } from "../../system/errors.ts";
import { absolute, below, isWithin, type Path, rebase, ROOT } from "../../system/path.ts";
import { reservedName } from "../rules.ts";

export interface Homes {
  /** Where things are placed. */
  readonly home: Path;
  /** `$HOME`. It differs from `home` under `--link-dest`. */
  readonly userHome: Path;
}

const XDG_DEFAULTS: Readonly<Record<string, string>> = {
  XDG_CONFIG_HOME: "~/.config",
  XDG_DATA_HOME: "~/.local/share",
  XDG_STATE_HOME: "~/.local/state",
  XDG_CACHE_HOME: "~/.cache",
  XDG_BIN_HOME: "~/.local/bin",
};

/** Replaces `$NAME` and `${NAME}`, and `$$` with `$`. A value inside the user's home is given from `~`. */
export function expandVariables(text: string, { home, userHome }: Homes, where: string): string {
  return text.replace(/\$(?:\$|([A-Za-z_]\w*)|\{(\w+)\})/g, (_, plain?: string, braced?: string, at = 0) => {
    const name = plain ?? braced;
    if (name === undefined) return "$";
    const set = name === "HOME" ? userHome : Deno.env.get(name);
    const usual = XDG_DEFAULTS[name];
    if (usual && !set?.startsWith("/")) return usual;
    if (!set) {
      throw new DependsOnMachine(
        `${where}: the variable $${name} is not set`,
        "set it, or write $$ for a dollar sign",
      );
    }
    if (at === 0 && set.startsWith("/") && isWithin(userHome, absolute(ROOT, set))) {
      return `~/${below(userHome, absolute(ROOT, set))}`;
    }
    return usual && home !== userHome ? usual : set;
  });
}

/** Undefined for a target outside the home under `--link-dest`, which is skipped. */
export function resolveTarget(disk: Disk, text: string, homes: Homes, where: string): Path | undefined {
  const { home, userHome } = homes;
  const expanded = expandVariables(text, homes, where);
  if (/^~[^/]|\0|^$/.test(expanded)) {
    throw new Failure(
      `${where}: ${JSON.stringify(text)} is not a path that can be used`,
      "start it with ~/ or /",
    );
  }
  if (!expanded.startsWith("/")) {
    const target = absolute(home, expanded.replace(/^~\/*/, ""));
    if (isWithin(home, target)) return target;
    throw new Failure(
      `${where}: "${text}" leads out of the home`,
      "a target outside the home must be written as an absolute path",
    );
  }
  const target = absolute(ROOT, expanded);
  // $HOME may be a link to the folder that we know as the home.
  const spelled = absolute(ROOT, Deno.env.get("HOME") ?? userHome);
  const inHome = [home, userHome, spelled].find((folder) =>
    isWithin(folder, target) && (folder === home || tryFollow(disk, folder) === userHome)
  );
  return inHome ? rebase(target, inHome, home) : home === userHome ? target : undefined;
}

export function resolveSource(disk: Disk, repo: Path, text: string, where: string): Path {
  const spelled = absolute(repo, text);
  const last = spelled === repo ? repo : locate(disk, spelled);
  // A source that is a link to a folder of the repo stands for that folder.
  const real = tryFollow(disk, last);
  const source = real && isWithin(repo, real) && disk.node(real).kind === "folder" ? real : last;
  if (!isWithin(repo, source) || text === "") {
    throw new Failure(
      `${where}: "${text}" is not inside the repo`,
      "name a file or folder of the repo; [links] can point elsewhere",
    );
  }
  const reserved = reservedName(below(repo, source));
  if (reserved) {
    throw new Failure(`${where}: ${reserved} is never linked`, "move the source elsewhere in the repo");
  }
  return source;
}
