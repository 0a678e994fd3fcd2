/** The files that each shell reads as it starts, and which of them needs the hook's line. */
import { type Disk, nodeBehind, tryFollow } from "../system/disk.ts";
import { unlessFailure } from "../system/errors.ts";
import { type MachinePaths, withRealHome } from "../system/machine_paths.ts";
import { absolute, baseName, child, parent, type Path } from "../system/path.ts";
import { answerAndEnd, askShell } from "./ask_shell.ts";
import { readRcOrNothing } from "./rc_line.ts";

/** One way in which an interactive shell gets started. */
export interface Start {
  readonly isLogin: boolean;
  /** The variables that we have from the startup files themselves, and that a new terminal lacks. */
  readonly without: readonly string[];
  /** Where the line must be for this start. */
  readonly file: Path;
  /** Why the shell's own word on that is missing, if it is. */
  readonly doubt?: string;
}

export interface StartupFiles {
  /** The usual places. Nothing is run to find them. */
  usual(machinePaths: MachinePaths): Path[];
  /** Whether the files can be at places that only `starts` finds. */
  readonly canMove: boolean;
  starts(disk: Disk, machinePaths: MachinePaths): Promise<Start[]>;
}

/** Whether one of `files` seems to give the variable a value, in any of the shells' ways. */
export function setsVariable(disk: Disk, files: readonly Path[], name: string): boolean {
  const setting = new RegExp(`^[^#\\n]*(\\b${name}:?=|\\b(set|setenv|SETUVAR)( +-\\S+)* +${name}\\b)`, "m");
  return files.some((file) => setting.test(readRcOrNothing(disk, file)));
}

function isFile(disk: Disk, path: Path): boolean {
  return nodeBehind(disk, path).kind === "file";
}

function zshFolder({ userHome }: MachinePaths, zdotdir = ""): Path {
  return withRealHome(userHome, absolute(userHome, zdotdir));
}

/** zsh's own steps up to `.zshrc`, which is not run: it is the file that is slow, and that writes. */
const ZSH_UP_TO_RC = `
setopt rcs
[[ ! -r \${ZDOTDIR:-$HOME}/.zshenv ]] || source "\${ZDOTDIR:-$HOME}/.zshenv" || :
if [[ -o login && -o global_rcs ]]; then
  if [[ -r /etc/zsh/zprofile ]]; then source /etc/zsh/zprofile || :
  elif [[ -r /etc/zprofile ]]; then source /etc/zprofile || :
  fi
fi
[[ ! -o login || ! -r \${ZDOTDIR:-$HOME}/.zprofile ]] || source "\${ZDOTDIR:-$HOME}/.zprofile" || :
${answerAndEnd("zsh", "zdotdir", "${ZDOTDIR-}")}`;

function askZsh(disk: Disk, machinePaths: MachinePaths, without: readonly string[]): Promise<Start[]> {
  const inherited = zshFolder(machinePaths, without.includes("ZDOTDIR") ? "" : Deno.env.get("ZDOTDIR"));
  return Promise.all([false, true].map(async (isLogin): Promise<Start> => {
    const flags = ["-f", "-i", ...isLogin ? ["-l"] : []];
    const answers = await askShell(machinePaths.userHome, {
      shell: "zsh",
      flags,
      script: ZSH_UP_TO_RC,
      without,
    });
    const zdotdir = answers?.values.get("zdotdir");
    if (zdotdir !== undefined) {
      return { isLogin, without, file: child(zshFolder(machinePaths, zdotdir), ".zshrc") };
    }
    const early = child(inherited, isLogin ? ".zprofile" : ".zshenv");
    const doubt = setsVariable(disk, [early], "ZDOTDIR")
      ? `${early} sets ZDOTDIR, and zsh could not be asked for its value`
      : undefined;
    return { isLogin, without, file: child(inherited, ".zshrc"), doubt };
  }));
}

export const ZSH_FILES: StartupFiles = {
  usual: (machinePaths) =>
    [...new Set([zshFolder(machinePaths, Deno.env.get("ZDOTDIR")), machinePaths.userHome])].flatMap((
      folder,
    ) => [".zshenv", ".zprofile", ".zshrc", ".zlogin"].map((name) => child(folder, name))),
  canMove: true,
  async starts(disk, machinePaths) {
    const starts = await askZsh(disk, machinePaths, []);
    const own = [".zshenv", ".zprofile", ".zshrc"].map((name) => child(machinePaths.userHome, name));
    if (!Deno.env.get("ZDOTDIR") || !setsVariable(disk, own, "ZDOTDIR")) return starts;
    const fresh = await askZsh(disk, machinePaths, ["ZDOTDIR"]);
    // Where both lead to one file, the new terminal's way there is the one to check.
    const inUse = fresh.filter(({ file }) => isFile(disk, file));
    return [
      ...inUse,
      ...starts.filter(({ isLogin, file }) =>
        !inUse.some((other) => other.isLogin === isLogin && other.file === file)
      ),
    ];
  },
};

/** A login bash reads the first of these that exists, and no `.bashrc`. */
const BASH_PROFILES = [".bash_profile", ".bash_login", ".profile"];

export function isBashProfile(file: Path): boolean {
  return BASH_PROFILES.includes(baseName(file));
}

/** A login bash's own steps, as far as the moment when something sources `.bashrc`, even one that is still to be made. */
const BASH_UP_TO_RC = `
function source {
  if [[ $1 -ef ~/.bashrc || $1 == ~/.bashrc ]]; then ${answerAndEnd("bash", "bashrc", "yes")}; fi
  builtin source "$@"
}
function . { source "$@"; }
[[ ! -r /etc/profile ]] || source /etc/profile
for profile in ${BASH_PROFILES.map((name) => `~/${name}`).join(" ")}; do [[ ! -e $profile ]] || break; done
[[ ! -r $profile ]] || source "$profile"
${answerAndEnd("bash", "bashrc", "no")}`;

async function leadsToBashrc(disk: Disk, home: Path, profile: Path): Promise<boolean> {
  const bashrc = child(home, ".bashrc");
  if (tryFollow(disk, profile) === tryFollow(disk, bashrc)) return true;
  const answers = await askShell(home, {
    shell: "bash",
    flags: ["--noprofile", "--norc", "-i", "-l"],
    script: `unset HISTFILE${BASH_UP_TO_RC}`,
  });
  const answer = answers?.values.get("bashrc");
  // A profile that first tests for a .bashrc shows nothing while there is none.
  if (answer === "yes" || (answer === "no" && isFile(disk, bashrc))) return answer === "yes";
  const sources = (file: Path, name: string): boolean =>
    new RegExp(`^[^#\\n]*(\\bsource|(?<!\\S)\\.)\\s+\\S*\\${name}(?![\\w.-])`, "m").test(
      readRcOrNothing(disk, file),
    );
  return sources(profile, ".bashrc") ||
    (sources(profile, ".profile") && sources(child(home, ".profile"), ".bashrc"));
}

export const BASH_FILES: StartupFiles = {
  usual: ({ userHome }) => [".bashrc", ...BASH_PROFILES].map((name) => child(userHome, name)),
  canMove: false,
  async starts(disk, { userHome }) {
    const bashrc = child(userHome, ".bashrc");
    const profiles = BASH_PROFILES.map((name) => child(userHome, name));
    // If there is none, the last is made: it can hide no profile that comes later.
    const profile = profiles.find((file) => isFile(disk, file)) ?? profiles.at(-1)!;
    return [
      { isLogin: false, without: [], file: bashrc },
      { isLogin: true, without: [], file: await leadsToBashrc(disk, userHome, profile) ? bashrc : profile },
    ];
  },
};

function fishConfigs({ userHome, configFolder }: MachinePaths): { inherited: Path; usual: Path } {
  return {
    inherited: withRealHome(userHome, child(parent(configFolder), "fish/config.fish")),
    usual: child(userHome, ".config/fish/config.fish"),
  };
}

/** All that fish reads in the folder of `config`. */
function fishFilesBeside(disk: Disk, config: Path): Path[] {
  const snippets = tryFollow(disk, child(parent(config), "conf.d"));
  const names = snippets && disk.node(snippets).kind === "folder"
    ? unlessFailure(() => disk.list(snippets))
    : [];
  return [
    config,
    child(parent(config), "fish_variables"),
    ...names?.map(({ name }) => child(snippets!, name)) ?? [],
  ];
}

/** fish is not asked: it makes its folders whenever it starts, which a dry run must not. */
export const FISH_FILES: StartupFiles = {
  usual: (machinePaths) => [...new Set(Object.values(fishConfigs(machinePaths)))],
  canMove: false,
  starts(disk, machinePaths) {
    const { inherited, usual } = fishConfigs(machinePaths);
    const starts: Start[] = [{ isLogin: false, without: [], file: inherited }];
    if (inherited !== usual && setsVariable(disk, fishFilesBeside(disk, usual), "XDG_CONFIG_HOME")) {
      starts.push({ isLogin: false, without: ["XDG_CONFIG_HOME"], file: usual });
    }
    return Promise.resolve(starts);
  },
};
