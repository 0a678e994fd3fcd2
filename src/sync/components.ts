/** Components: other things that update along with the dotfiles, each an executable in the hooks folder. */
import type { Deadline } from "../git/network.ts";
import { gitEnv } from "../git/run.ts";
import type { Context } from "../manage/context.ts";
import { follow, nodeBehind } from "../system/disk.ts";
import { Failure, messageOf } from "../system/errors.ts";
import { child, expand, type Path } from "../system/path.ts";
import { attach, capture, lastLine } from "../system/process.ts";
import { RealDisk } from "../system/real_disk.ts";
import { secondsFromNow, updateSettings } from "./settings.ts";
import { noteFetched } from "./stamp.ts";

export interface Component {
  readonly name: string;
  readonly path: Path;
}

export function findComponents(
  { config, machinePaths: { userHome, configFolder }, hooksEnabled }: Context,
): Component[] {
  const named = Deno.env.get("DOTFILER_HOOKS_DIR") || config.hooks_dir;
  const folder = named ? expand(userHome, userHome, named) : child(configFolder, "hooks");
  const disk = new RealDisk();
  if (!hooksEnabled || nodeBehind(disk, folder).kind !== "folder") return [];
  return disk.list(follow(disk, folder)).map(({ name }) => ({ name, path: child(folder, name) })).filter(
    ({ name, path }) => {
      const node = nodeBehind(disk, path);
      return node.kind === "file" && (node.mode & 0o111) !== 0 && !/^\.|~$/.test(name);
    },
  );
}

function options({ repo, home }: Context): { env: Record<string, string> } {
  return { env: gitEnv({ DOTFILER_REPO_DIR: repo, DOTFILER_HOME: home }) };
}

/** The components that answer `check` with exit 0 by the deadline. */
export async function componentsBehind(context: Context, deadline: number): Promise<Component[]> {
  const all = findComponents(context);
  const answers = await Promise.all(
    all.map(({ path }) => capture(path, ["check"], { ...options(context), deadline }).catch(() => undefined)),
  );
  return all.filter((_, index) => answers[index]?.ok);
}

export async function updateComponent(
  context: Context,
  { name, path }: Component,
  deadline: Deadline,
): Promise<void> {
  const cause =
    await (deadline === undefined
      ? attach(path, ["update"], options(context)).then((code) => code !== 0 && `exit code ${code}`)
      : capture(path, ["update"], { ...options(context), deadline }).then((result) =>
        !result.ok && lastLine(result)
      )).catch(messageOf);
  if (cause) {
    throw new Failure(`the component ${name} failed to update: ${cause}`, `try it by itself: ${path} update`);
  }
}

/** Updates each component that is behind, at the terminal. One that fails stops no other, and makes this false. */
export async function updateComponents(
  context: Context,
  { onStart, onFailure }: { onStart: (component: Component) => void; onFailure: (failure: Failure) => void },
): Promise<boolean> {
  const behind = await componentsBehind(context, secondsFromNow(updateSettings(context).timeout));
  const done: string[] = [];
  for (const component of behind) {
    onStart(component);
    try {
      await updateComponent(context, component, undefined);
      done.push(component.name);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      onFailure(error);
    }
  }
  if (done.length > 0) noteFetched(context.machinePaths, new Map(), done);
  return done.length === behind.length;
}
