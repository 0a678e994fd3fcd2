/** The formats of files that an entry shares with an app. Each is loaded only for a repo that uses it. */
import type { Format, PartFormat, PartName } from "./format.ts";

const KEY_FORMATS: Readonly<Record<Exclude<PartName, "block">, () => Promise<Format>>> = {
  json: async () => (await import("./json.ts")).jsonFormat,
  toml: async () => (await import("./toml.ts")).tomlFormat,
  yaml: async () => (await import("./yaml.ts")).yamlFormat,
  ini: async () => (await import("./ini.ts")).iniFormat,
};

const ENDINGS: readonly (readonly [RegExp, PartName])[] = [
  [/\.(jsonc?|code-workspace|sublime-settings)$/i, "json"],
  [/\.toml$/i, "toml"],
  [/\.ya?ml$/i, "yaml"],
];

/** By the first of these names that has an ending which tells. */
export function keyFormatOf(...names: readonly string[]): PartName {
  return names.flatMap((name) => ENDINGS.filter(([ending]) => ending.test(name)))[0]?.[1] ?? "ini";
}

export async function loadPartFormat(name: PartName): Promise<PartFormat> {
  if (name === "block") return (await import("./block.ts")).blockFormat;
  const format = await KEY_FORMATS[name]();
  return { name, home: format, source: format };
}
