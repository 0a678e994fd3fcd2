/** A description as a `dotfiler.toml` that a person would be glad to go on editing. */
import { isRecord, tomlKey } from "../system/toml.ts";
import { type TomlValue, tomlValue } from "../system/toml_edit.ts";
import { abbreviate, below, isWithin, type Path } from "../system/path.ts";
import { printable } from "../system/words.ts";
import type { Description } from "./description.ts";

const WIDTH = 100;

const SECTIONS: Readonly<Record<string, string>> = {
  vars: "Values for templates.",
  command_vars: "Vars that are a command's output.",
  ingest: "Where ingest puts a file that no package takes.",
  packages: "What is placed, and where.",
  profiles:
    "A machine gets the profile named like its host, or the one from: dotfiler config set profile NAME",
  links: "Links to places outside the repo.",
  folders: "Folders to create.",
  prompts: "Vars that each machine is asked for once.",
  externals: "Files from outside the repo.",
  scripts: "Scripts that run with setup -u, update and sync.",
  hooks: "Commands to run around dotfiler's own.",
  secrets: "Who can read the secrets.",
};

/** The sections that have a table for each of their names. */
const OF_TABLES = ["packages", "profiles", "prompts", "externals", "scripts"];

function comment(text: string | undefined): string[] {
  return text?.split("\n").map((line) => `# ${printable(line)}`) ?? [];
}

/** TOML has no null, which other tools' vars may hold. */
function withoutNulls(value: unknown): TomlValue {
  if (value === null || value === undefined) return "";
  if (Array.isArray(value)) return value.map(withoutNulls);
  if (!isRecord(value)) return value as TomlValue;
  return Object.fromEntries(
    Object.entries(value).filter(([, item]) => item !== undefined).map((
      [key, item],
    ) => [key, withoutNulls(item)]),
  );
}

function assignments(table: object): string[] {
  return Object.entries(table).flatMap(([key, raw]) => {
    if (raw === undefined) return [];
    const value = withoutNulls(raw);
    const line = `${tomlKey(key)} = ${tomlValue(value)}`;
    if (line.length <= WIDTH || !Array.isArray(value)) return [line];
    return [`${tomlKey(key)} = [`, ...value.map((item) => `  ${tomlValue(item)},`), "]"];
  });
}

function isEmpty(value: unknown): boolean {
  return value === undefined ||
    (typeof value === "object" && value !== null && Object.keys(value).length === 0);
}

/** A package or a profile. A profile's vars get tables of their own. */
function entry(header: string, spec: object): string[] {
  const pairs = Object.entries(spec).filter(([, value]) => !isEmpty(value));
  const own = pairs.filter(([key]) => !key.endsWith("vars"));
  const tables = pairs.filter(([key]) => key.endsWith("vars")).flatMap((
    [key, vars],
  ) => [`[${header}.${key}]`, ...assignments(vars)]);
  return [`[${header}]`, ...assignments(Object.fromEntries(own)), ...tables];
}

export function shortName({ repo, home }: Description, file: Path): string {
  return isWithin(repo, file) ? below(repo, file) || "." : abbreviate(home, file);
}

export function manifestText(description: Description, tool: string): string {
  const { manifest, comments, omissions, notes } = description;
  const top = Object.fromEntries(
    Object.entries(manifest).filter(([key, value]) => !(key in SECTIONS) && !isEmpty(value)),
  );
  const blocks = [[
    ...comment(`Made by dotfiler migrate, from ${tool}. It is yours to edit.`),
    ...notes.flatMap(comment),
    ...assignments({ version: 1, ...top }),
  ]];
  for (const [section, purpose] of Object.entries(SECTIONS)) {
    const table: object = Reflect.get(manifest, section);
    if (isEmpty(table)) continue;
    if (!OF_TABLES.includes(section)) {
      blocks.push([...comment(purpose), `[${section}]`, ...assignments(table)]);
    } else {
      blocks.push(comment(purpose));
      for (const [name, spec] of Object.entries(table)) {
        blocks.push([
          ...comment(comments.get(`${section}.${name}`)),
          ...entry(`${section}.${tomlKey(name)}`, spec),
        ]);
      }
    }
  }
  const left = omissions.map(({ file, key, reason }) =>
    `  ${printable(`${shortName(description, file)}: ${key}: ${reason}`)}`
  );
  if (left.length > 0) blocks.push(["Not carried over:", ...left].flatMap(comment));
  return `${blocks.map((lines) => lines.join("\n")).join("\n\n")}\n`;
}
