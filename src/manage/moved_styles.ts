/**
 * Styles that `migrate --from zsh` has turned into config. The startup files are shared and the config is not, so each
 * machine writes its own when the changed file reaches it.
 */
import { readRcOrNothing } from "../login/rc_line.ts";
import { ZSH_FILES } from "../login/startup_files.ts";
import { MOVED_MARK, readStyleLine } from "../login/zsh_tool_lines.ts";
import type { Draft } from "../plan/draft.ts";
import { readConfig } from "../source/config.ts";
import { type Disk, nodeBehind, tryFollow } from "../system/disk.ts";
import { expand, type Path } from "../system/path.ts";
import { editToml } from "../system/toml_edit.ts";
import type { Context } from "./context.ts";
import { editConfig } from "./edit_config_file.ts";

/** The values of the moved styles in a file, by their keys in the config. */
export function movedStylesIn(disk: Disk, file: Path): Map<string, string> {
  const read = readRcOrNothing(disk, file);
  if (!read.includes(MOVED_MARK)) return new Map();
  // The file was read a byte at a time.
  const text = new TextDecoder().decode(Uint8Array.from(read, (byte) => byte.charCodeAt(0)));
  const styles = text.split("\n").map(readStyleLine);
  return new Map(
    styles.flatMap((line) => line?.isMoved && line.key && line.value ? [[line.key, line.value]] : []),
  );
}

/** A style beats the config, so its value replaces the one that is there. But the repos that it names stay, and one must exist. */
export function planConfigFromStyles(
  context: Context,
  draft: Draft,
  values: ReadonlyMap<string, string>,
): void {
  const { userHome, configFile } = context.machinePaths;
  const hasRepos = Object.keys(readConfig(draft, configFile).repos).length > 0;
  const fitsHere = ([key, value]: [string, string]): boolean =>
    key !== "repos.main" ||
    (!hasRepos && nodeBehind(draft, expand(userHome, userHome, value)).kind === "folder");
  const settings = [...values].filter(fitsHere);
  if (settings.length === 0) return;
  editConfig(context, draft, "from the zsh tool's styles", (original) =>
    settings.reduce(
      (text, [key, value]) =>
        editToml(text, key.split("."), key === "update.frequency" ? Number(value) : value),
      original,
    ));
}

/** The moved styles, if the config has none of them: the file may have come by the user's own `git pull`. */
export function stylesNeverWritten({ machinePaths }: Context, disk: Disk): Map<string, string> {
  const moved = new Map(ZSH_FILES.usual(machinePaths).flatMap((file) => [...movedStylesIn(disk, file)]));
  if (moved.size === 0) return moved;
  const config = readConfig(disk, machinePaths.configFile);
  const isSet = (key: string): boolean =>
    key.split(".").reduce((table: unknown, name) => Reflect.get(Object(table), name), config) !== undefined;
  return moved.keys().some(isSet) ? new Map() : moved;
}

/** For a plan that may bring a startup file in which styles have been moved. */
export function planStylesThatArrive(context: Context, draft: Draft): void {
  const arriving = ZSH_FILES.usual(context.machinePaths).flatMap((file) => {
    if (!draft.touched(file) && !draft.touched(tryFollow(draft, file) ?? file)) return [];
    const known = movedStylesIn(draft.base, file);
    return [...movedStylesIn(draft, file)].filter(([key]) => !known.has(key));
  });
  const values = new Map([...stylesNeverWritten(context, draft), ...arriving]);
  if (values.size > 0) planConfigFromStyles(context, draft, values);
}
