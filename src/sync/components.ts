/** Components: other things that update along with the dotfiles. Each is an executable or a zsh hook in the hooks folder. */
import type { Deadline } from "../git/network.ts";
import { gitEnv } from "../git/run.ts";
import { componentsFolder, type Context } from "../manage/context.ts";
import { follow, nodeBehind } from "../system/disk.ts";
import { Failure, messageOf } from "../system/errors.ts";
import { readOrEmpty } from "../system/machine.ts";
import { child, type Path } from "../system/path.ts";
import { attach, capture, lastLine } from "../system/process.ts";
import { RealDisk } from "../system/real_disk.ts";
import { secondsFromNow, updateSettings } from "./settings.ts";
import { noteFetched } from "./stamp.ts";
import type { Trace } from "./trace.ts";
import { callZshHook, type ZshHook } from "./zsh_component.ts";

export interface Component {
  readonly name: string;
  readonly path: Path;
  /** Undefined for an executable. */
  readonly zsh?: ZshHook;
}

type Kind = "executable" | "zsh hook" | "zsh library";

function kindOf(path: Path, mode: number): Kind | undefined {
  const isExecutable = (mode & 0o111) !== 0;
  if (!path.endsWith(".zsh")) return isExecutable ? "executable" : undefined;
  const text = readOrEmpty(path);
  if (text.includes("_update_register_hook")) return "zsh hook";
  if (isExecutable) return "executable";
  // What it sources may register a component.
  return /^[^#\n]*(\bsource|(?<!\S)\.)\s/m.test(text) ? "zsh hook" : "zsh library";
}

export function findComponents(context: Context): Component[] {
  const folder = componentsFolder(context);
  if (folder === undefined) return [];
  const disk = new RealDisk();
  const files = disk.list(follow(disk, folder)).filter(({ name }) => !/^\.|~$/.test(name)).map(({ name }) => {
    const path = child(folder, name);
    const node = nodeBehind(disk, path);
    return { name, path, kind: node.kind === "file" ? kindOf(path, node.mode) : undefined };
  });
  const libraries = files.filter(({ kind }) => kind === "zsh library").map(({ path }) => path);
  return files.flatMap(({ name, path, kind }) => {
    if (kind === "zsh hook") return { name, path, zsh: { path, libraries } };
    return kind === "executable" ? { name, path } : [];
  });
}

function options({ repo, home }: Context): { env: Record<string, string> } {
  return { env: gitEnv({ DOTFILER_REPO_DIR: repo, DOTFILER_HOME: home }) };
}

/** The components that say by the deadline that they have an update. A zsh hook that cannot say is a problem. */
export async function componentsBehind(
  context: Context,
  deadline: number,
  trace: Trace,
  { beforeUpdate = false } = {},
): Promise<Component[]> {
  const isBehind = async ({ name, path, zsh }: Component): Promise<boolean> => {
    trace.progress(`asking the component ${name}`);
    if (!zsh) {
      return await capture(path, ["check"], { ...options(context), deadline }).then(
        ({ ok }) => ok,
        () => false,
      );
    }
    const args = beforeUpdate ? ["--before-update"] : [];
    const behind = await callZshHook(context, zsh, {
      verb: "check",
      args,
      deadline,
      onOutput: trace.progress,
    })
      .catch(passingFailureTo(trace.problem));
    return !!behind?.length;
  };
  const all = findComponents(context);
  const answers = await Promise.all(all.map(isBehind));
  return all.filter((_, index) => answers[index]);
}

function passingFailureTo(onFailure: (failure: Failure) => void): (error: unknown) => undefined {
  return (error) => {
    if (!(error instanceof Failure)) throw error;
    onFailure(error);
    return undefined;
  };
}

/** False if the component only checks, and so is left to the user. */
export async function updateComponent(
  context: Context,
  { name, path, zsh }: Component,
  deadline: Deadline,
  { force = false } = {},
): Promise<boolean> {
  if (zsh) {
    return (await callZshHook(context, zsh, { verb: "update", args: force ? ["--force"] : [], deadline }))
      .length > 0;
  }
  const cause =
    await (deadline === undefined
      ? attach(path, ["update"], options(context)).then((code) => code !== 0 && `exit code ${code}`)
      : capture(path, ["update"], { ...options(context), deadline }).then((result) =>
        !result.ok && lastLine(result)
      )).catch(messageOf);
  if (!cause) return true;
  throw new Failure(`the component ${name} failed to update: ${cause}`, `try it by itself: ${path} update`);
}

export function leftToUser({ name }: Component): string {
  return `the component ${name} has something new, which its hook only reports`;
}

export interface ComponentsUpdate {
  /** Updates each, without asking whether it is behind. */
  readonly force: boolean;
  readonly trace: Trace;
  readonly onStart: (component: Component) => void;
  readonly onLeftToUser: (message: string) => void;
}

/** Updates each component that is behind, at the terminal. One that fails stops no other. */
export async function updateComponents(context: Context, request: ComponentsUpdate): Promise<void> {
  const { force, trace } = request;
  const deadline = secondsFromNow(updateSettings(context).timeout);
  const behind = force
    ? findComponents(context)
    : await componentsBehind(context, deadline, trace, { beforeUpdate: true });
  const done: string[] = [];
  for (const component of behind) {
    request.onStart(component);
    const updated = await updateComponent(context, component, undefined, { force }).catch(
      passingFailureTo(trace.problem),
    );
    if (updated) done.push(component.name);
    else if (updated === false && !force) request.onLeftToUser(leftToUser(component));
  }
  if (done.length > 0) noteFetched(context.machinePaths, new Map(), done);
}

/** The components that `setup -u` sets up: those that zsh hooks have registered with a function for that. */
export async function componentsWithSetup(context: Context, trace: Trace): Promise<Map<string, ZshHook>> {
  const found = new Map<string, ZshHook>();
  for (const { zsh } of findComponents(context)) {
    const deadline = secondsFromNow(updateSettings(context).timeout);
    const names = zsh &&
      await callZshHook(context, zsh, { verb: "list", deadline }).catch(passingFailureTo(trace.problem));
    for (const name of names ?? []) found.set(name, zsh!);
  }
  return found;
}

/** `args` are the mode and the flags that its setup function is called with. */
export async function setUpComponent(
  context: Context,
  name: string,
  hook: ZshHook,
  args: readonly string[],
  trace: Trace,
): Promise<void> {
  await callZshHook(context, hook, { verb: "setup", args: [name, ...args], deadline: undefined })
    .catch(passingFailureTo(trace.problem));
}
