import { editConfig } from "../../manage/config_edit.ts";
import { readersOf } from "../../manage/read_repos.ts";
import { parseConfig } from "../../source/config.ts";
import { Failure, Misuse } from "../../system/errors.ts";
import { RealDisk } from "../../system/real_disk.ts";
import { readText } from "../../system/text.ts";
import { parseToml } from "../../system/toml.ts";
import { editToml, keysOf, type TomlValue, tomlValue, valueOf } from "../../system/toml_edit.ts";
import { planHookFiles } from "../../login/hook_files.ts";
import type { Invocation } from "../invocation.ts";

function parseKey(typed: string): string[] {
  const keys = keysOf(typed);
  if (keys) return keys;
  throw new Misuse(`"${typed}" is not a key`, "write it with dots, such as update.mode");
}

export function get({ context: { machinePaths }, out }: Invocation, typed: string | undefined): number {
  const text = readText(new RealDisk(), machinePaths.configFile)?.text ?? "";
  let value: unknown = typed === undefined ? text.trimEnd() : parseToml(text, machinePaths.configFile);
  for (const key of typed === undefined ? [] : parseKey(typed)) {
    value = Object.hasOwn(Object(value), key) ? Reflect.get(Object(value), key) : undefined;
  }
  if (value === undefined) throw new Failure(`${typed} is not set`, "dotfiler config get prints all that is");
  out.raw(`${typeof value === "string" ? value : tomlValue(value as TomlValue)}\n`);
  return 0;
}

export async function set(run: Invocation, typed: string, text: string | undefined): Promise<number> {
  const { context, out } = run;
  const keys = parseKey(typed);
  const edit = (old: string): string => {
    const value = text === undefined ? undefined : valueOf(text);
    try {
      const edited = editToml(old, keys, value);
      parseConfig(edited, context.machinePaths.configFile);
      return edited;
    } catch (error) {
      // A profile may well be called 2024.
      if (value === text || !(error instanceof Failure) || !/expected (a )?string/.test(error.message)) {
        throw error;
      }
      return editToml(old, keys, text);
    }
  };
  const code = await run.change(async (draft) => {
    const config = editConfig(context, draft, typed, edit);
    // A profile that no repo has would stop every later command.
    if (keys[0] === "profile") await readersOf({ ...context, config, profile: config.profile }, draft);
    if (keys[0] === "update" || keys[0] === "repos") planHookFiles(context, draft);
  });
  if (["profile", "vars", "packages", "repos"].includes(keys[0]!)) {
    out.summary(["dim", "dotfiler setup -u brings the home in line."]);
  }
  return code;
}
