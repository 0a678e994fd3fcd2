/** The machine's config: what differs between machines and so stays out of the repo. */
import * as v from "valibot";
import type { Disk } from "../system/disk.ts";
import type { Path } from "../system/path.ts";
import { readText } from "../system/text.ts";
import { parseToml, table, validate, VERSION_1 } from "../system/toml.ts";

const SCHEMA = table({
  version: VERSION_1,
  repos: v.optional(v.record(v.string(), v.string()), {}),
  exclude_file: v.optional(v.string()),
});

export type Config = v.InferOutput<typeof SCHEMA>;

export const NEW_CONFIG = "# dotfiler's settings for this machine.\nversion = 1\n";

export function parseConfig(text: string, file: Path): Config {
  return validate(SCHEMA, parseToml(text, file), file);
}

export function readConfig(disk: Disk, file: Path): Config {
  return parseConfig(readText(disk, file)?.text ?? "", file);
}
