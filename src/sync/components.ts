/** Components: other things that update along with the dotfiles, each an executable in the hooks folder. */
import type { Context } from "../manage/context.ts";
import { follow, nodeBehind } from "../system/disk.ts";
import { Failure, messageOf } from "../system/errors.ts";
import { gitEnv } from "../git/run.ts";
import { child, expand, type Path } from "../system/path.ts";
import { attach, capture, lastLine } from "../system/process.ts";
import { RealDisk } from "../system/real_disk.ts";
import type { Deadline } from "../git/network.ts";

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
