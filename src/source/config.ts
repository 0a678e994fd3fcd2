/** The machine's config: what differs between machines and so stays out of the repo. */
import * as v from "valibot";
import type { Disk } from "../system/disk.ts";
import type { Path } from "../system/path.ts";
import { readText } from "../system/text.ts";
import { oneOf, parseToml, STRINGS, table, tableOf, validate, VERSION_1 } from "../system/toml.ts";

/** Seconds between checks for updates. */
export const USUAL_FREQUENCY = 3600;

export const UPDATE_MODES = ["prompt", "reminder", "background", "auto", "disabled"] as const;
export type UpdateMode = typeof UPDATE_MODES[number];

const IN_SECONDS = "expected a whole number of seconds\nwrite it in digits, without quotes";
const SECONDS = v.pipe(
  v.number(IN_SECONDS),
  v.integer(IN_SECONDS),
  v.minValue(0, IN_SECONDS),
  v.maxValue(1e9, IN_SECONDS),
);

const SCHEMA = table({
  version: VERSION_1,
  profile: v.optional(v.string()),
  vars: v.optional(tableOf(v.unknown()), {}),
  packages: v.optional(tableOf(v.boolean()), {}),
  repos: v.optional(tableOf(v.string()), {}),
  skip: v.optional(STRINGS, []),
  sync: v.optional(table({ changed: v.optional(v.boolean()) }), {}),
  exclude_file: v.optional(v.string()),
  identity: v.optional(v.string()),
  hooks_dir: v.optional(v.string()),
  update: v.optional(
    table({
      mode: v.optional(oneOf(UPDATE_MODES)),
      frequency: v.optional(SECONDS),
      timeout: v.optional(SECONDS),
      check_self: v.optional(v.boolean()),
      subtree_remote: v.optional(v.string()),
    }),
    {},
  ),
  install: v.optional(table({ directory: v.optional(v.string()) }), {}),
  keepassxc: v.optional(
    table({
      database: v.optional(v.string()),
      key_file: v.optional(v.string()),
      no_password: v.optional(v.boolean()),
    }),
    {},
  ),
});

export type Config = v.InferOutput<typeof SCHEMA>;

export const NEW_CONFIG = "# dotfiler's settings for this machine.\nversion = 1\n";

export function parseConfig(text: string, file: Path): Config {
  const data = parseToml(text, file);
  // Vars keep their exact numbers.
  return { ...validate(SCHEMA, data, file), vars: (data as Partial<Config>).vars ?? {} };
}

export function readConfig(disk: Disk, file: Path): Config {
  return parseConfig(readText(disk, file)?.text ?? "", file);
}

/** The keys that take one value, in dotted form. */
export const CONFIG_KEYS = Object.entries(SCHEMA.entries).flatMap(([key, { wrapped }]) =>
  "entries" in wrapped
    ? Object.keys(wrapped.entries).map((inner) => `${key}.${inner}`)
    : wrapped.type === "string"
    ? [key]
    : []
);
