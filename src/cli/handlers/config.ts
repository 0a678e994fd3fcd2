import { bearsOnHome, configText, configValue, setConfigValue } from "../../manage/config_get_set.ts";
import { Failure, Misuse } from "../../system/errors.ts";
import { keysOf, tomlValue } from "../../system/toml_edit.ts";
import type { Invocation } from "../invocation.ts";

function parseKey(typed: string): string[] {
  const keys = keysOf(typed);
  if (keys) return keys;
  throw new Misuse(`"${typed}" is not a key`, "write it with dots, such as update.mode");
}

export function get({ context, out }: Invocation, typed: string | undefined): number {
  const value = typed === undefined ? configText(context).trimEnd() : configValue(context, parseKey(typed));
  if (value === undefined) throw new Failure(`${typed} is not set`, "dotfiler config get prints all that is");
  out.raw(`${typeof value === "string" ? value : tomlValue(value)}\n`);
  return 0;
}

export async function set(invocation: Invocation, typed: string, value: string | undefined): Promise<number> {
  const { context, out } = invocation;
  const keys = parseKey(typed);
  const code = await invocation.change(setConfigValue(context, keys, value, typed));
  if (bearsOnHome(keys)) out.summary(["dim", "dotfiler setup -u brings the home in line."]);
  return code;
}
