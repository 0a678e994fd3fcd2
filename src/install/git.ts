/** Getting git onto a machine that lacks it, which must happen before there is a repo with modules. */
import { Failure } from "../system/errors.ts";
import { isExecutable, which } from "../system/machine.ts";
import { child, parent, type Path } from "../system/path.ts";
import { capture } from "../system/process.ts";
import { Interrupted } from "./failures.ts";
import type { Job } from "./job.ts";
import { MANAGERS } from "./managers/mod.ts";
import { Packages } from "./packages.ts";

/** What a person would type, for each system's manager. */
const BY_HAND = {
  apt: ["apt-get update", "apt-get install -y git"],
  dnf: ["dnf install -y git"],
  pacman: ["pacman -S --noconfirm git"],
  brew: ["brew install git"],
} as const;

export type SystemManager = keyof typeof BY_HAND;

/** On macOS this is there even with no developer tools. Running it then only opens a window that offers them. */
const APPLE_STUB = Deno.build.os === "darwin" ? "/usr/bin/git" : undefined;

/** Whether `git` is more than `stub` with nothing behind it. */
async function works(git: Path, searchPath: string, stub: string | undefined): Promise<boolean> {
  if (Deno.realPathSync(git) !== stub) return true;
  const { ok, stdout } = await capture(which("xcode-select", searchPath) ?? "/usr/bin/xcode-select", ["-p"]);
  // An upgrade of macOS may leave the tools' folder chosen, and empty.
  return ok && isExecutable(`${stdout.trim()}/usr/bin/git`);
}

/** The first git on `searchPath` that works. */
export async function findGit(
  searchPath: string,
  stub: string | undefined = APPLE_STUB,
): Promise<Path | undefined> {
  for (const folder of searchPath.split(":")) {
    const git = which("git", folder);
    if (git && await works(git, searchPath, stub)) return git;
  }
  return undefined;
}

/** Whether there is a git that works. One that `PATH` would not find first is put there for the rest of this run. */
export async function useGit(searchPath: string = Deno.env.get("PATH") ?? ""): Promise<boolean> {
  const git = await findGit(searchPath);
  if (git && git !== which("git")) Deno.env.set("PATH", `${parent(git)}:${Deno.env.get("PATH") ?? ""}`);
  return git !== undefined;
}

export function systemManager({ runner }: Job): SystemManager | undefined {
  return (Object.keys(BY_HAND) as SystemManager[]).find((name) => runner.has(MANAGERS[name].program));
}

/** `manager` is the one that this machine has, if any. */
export function gitIsMissing({ runner }: Job, manager: SystemManager | undefined): Failure {
  const message = "git is not installed, and init needs it";
  if (manager === undefined) {
    const how = APPLE_STUB ? "run xcode-select --install" : "install git with your system's package manager";
    return new Failure(message, `${how}, then run this again`);
  }
  const needsRoot = MANAGERS[manager].needsRoot && Deno.uid() !== 0;
  const sudo = needsRoot && runner.has("sudo") ? "sudo " : "";
  const command = BY_HAND[manager].map((line) => sudo + line).join(" && ");
  return new Failure(
    message,
    needsRoot && !sudo
      ? `first run, as root: ${command}`
      : `add --install -y, which also runs the install modules; or first run: ${command}`,
  );
}

/** In a dry run it only tells what it would do. */
export async function installGit(job: Job, manager: SystemManager, logs: Path): Promise<void> {
  const git = { name: "git", commands: [], offers: [{ manager, names: ["git"] }] };
  job.runner.useLog(child(logs, "git.log"));
  let skipped: string[];
  try {
    skipped = await new Packages(job, [git]).ensure([git]);
  } catch (error) {
    if (!(error instanceof Failure) || error instanceof Interrupted) throw error;
    const log = job.runner.log ? `; the log is ${job.runner.log}` : "";
    throw new Failure(`cannot install git: ${error.message}`, `${error.hint}, then run this again${log}`);
  }
  if (skipped.length > 0) {
    throw new Failure(
      `cannot install git: ${manager} does not have it`,
      `check ${manager}'s sources, then run this again`,
    );
  }
  if (job.dryRun || await useGit(job.runner.pathToFind(["git"]))) return;
  throw new Failure(
    `${manager} has installed git, but it is not on PATH`,
    "add its folder to PATH, then run this again",
  );
}
