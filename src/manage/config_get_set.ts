/** `config get` and `config set`: single values of the machine's config, by their keys. */
import { parseConfig } from "../source/config.ts";
import { ignoreFailure } from "../system/errors.ts";
import type { Path } from "../system/path.ts";
import { RealDisk } from "../system/real_disk.ts";
import { readText } from "../system/text.ts";
import { InvalidValue, parseToml } from "../system/toml.ts";
import { editToml, type TomlValue, valueOf } from "../system/toml_edit.ts";
import type { Context } from "./context.ts";
import { editConfig } from "./edit_config_file.ts";
import { planLoginHookFiles } from "./login_hook_files.ts";
import type { Planner } from "./planner.ts";
import { readersOf } from "./read_repos.ts";

export function configText({ machinePaths }: Context): string {
  return readText(new RealDisk(), machinePaths.configFile)?.text ?? "";
}

/** Undefined if it is not set. */
export function configValue(context: Context, keys: readonly string[]): TomlValue | undefined {
  let value: unknown = parseToml(configText(context), context.machinePaths.configFile);
  for (const key of keys) {
    value = Object.hasOwn(Object(value), key) ? Reflect.get(Object(value), key) : undefined;
  }
  return value as TomlValue | undefined;
}

/** What was typed is read as TOML, unless the key takes a string: a profile may well be called 2024. */
function withValue(text: string, file: Path, keys: readonly string[], typed: string | undefined): string {
  const edited = editToml(text, keys, typed === undefined ? undefined : valueOf(typed));
  try {
    parseConfig(edited, file);
    return edited;
  } catch (error) {
    if (error instanceof InvalidValue && error.expected === "string") return editToml(text, keys, typed);
    throw error;
  }
}

/** Sets a key, or with no value removes it. `note` is for the plan's line. */
export function setConfigValue(
  context: Context,
  keys: readonly string[],
  typed: string | undefined,
  note: string,
): Planner {
  return async (draft) => {
    const file = context.machinePaths.configFile;
    const config = editConfig(context, draft, note, (text) => withValue(text, file, keys, typed));
    // A profile that no repo has would stop every later command.
    if (keys[0] === "profile") await readersOf({ ...context, config, profile: config.profile }, draft);
    if (keys[0] === "vars" && keys.length === 2) {
      const readers = await readersOf({ ...context, config }, draft).catch(ignoreFailure);
      for (const reader of readers?.values() ?? []) reader.checkAnswer(keys[1]!);
    }
    // The hook files hold the values of these.
    if (keys[0] === "update" || keys[0] === "repos") planLoginHookFiles(context, draft);
  };
}

/** Whether the key has a say in what the home should hold. */
export function bearsOnHome([table]: readonly string[]): boolean {
  return table === "profile" || table === "vars" || table === "packages" || table === "repos" ||
    table === "skip";
}
