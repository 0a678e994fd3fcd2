/** What chezmoi's config on this machine knows: its data, and the keys for secrets. */
import { mapStrings } from "../../../source/manifest/vars.ts";
import { parseTable, type Table, tableAt } from "../../../source/naming/chezmoi/documents.ts";
import { rootIn } from "../../../source/naming/chezmoi/source_tree.ts";
import type { Disk } from "../../../system/disk.ts";
import { abbreviate, child, expand, type Path } from "../../../system/path.ts";
import { mapScalars } from "../../../system/toml.ts";
import type { TomlValue } from "../../../system/toml_edit.ts";
import type { Description } from "../../description.ts";
import type { OldRepo } from "../../reader.ts";
import { isFile, textOf } from "../../shared/files.ts";

export interface MachineConfig {
  readonly file: Path;
  readonly table: Table;
}

export function readMachineConfig({ disk, home }: Pick<OldRepo, "disk" | "home">): MachineConfig | undefined {
  const xdg = Deno.env.get("XDG_CONFIG_HOME");
  const folders = [...xdg?.startsWith("/") ? [xdg as Path] : [], child(home, ".config")];
  const file = folders.flatMap((folder) =>
    ["toml", "yaml", "yml", "json", "jsonc"].map((format) => child(folder, `chezmoi/chezmoi.${format}`))
  )
    .find((path) => isFile(disk, path));
  return file && { file, table: parseTable(textOf(disk, file), file) };
}

/** Its data becomes this machine's vars. The rest goes into the var `chezmoi`, so that no prompt is put again. */
export function carryData(description: Description, { table }: MachineConfig): void {
  const { data: _, ...config } = table;
  for (const [name, value] of Object.entries({ ...tableAt(table, "data"), chezmoi: { config } })) {
    const literal = mapStrings(mapScalars(value, (scalar) => scalar ?? ""), (text) => description.text(text));
    description.config.push([["vars", name], literal as TomlValue]);
  }
}

const PUBLIC_KEY = /\bage1[a-z\d]{58,}|\bssh-(ed25519|rsa) AAAA[\w+/=]+/g;
const FOLDER_TAG = /\{\{-? *\.chezmoi\.(homeDir|sourceDir|workingTree) *-?\}\}/g;

/** The paths that a config template gives a key, as far as its text tells. It is not rendered: it may run commands. */
function pathsIn(template: string, key: string): string[] {
  const value = new RegExp(`^\\s*${key}\\s*[=:](.*(?:\\n\\s*[-"'].*)*)`, "m").exec(template)?.[1] ?? "";
  const plain = value.replace(FOLDER_TAG, (_, name) => name === "homeDir" ? "~" : ".");
  return plain.includes("{{") ? [plain.trim()] : plain.match(/[^\s"',[\]-][^"',[\]\n]*/g) ?? [];
}

function recipientsInFile(disk: Disk, description: Description, name: string): string[] {
  const { repo, home } = description;
  const file = [rootIn(disk, repo), repo, home].map((folder) => expand(folder, home, name))
    .find((path) => isFile(disk, path));
  if (file) return textOf(disk, file).match(PUBLIC_KEY) ?? [];
  description.machineNotes.push(
    `The recipientsFile ${name} could not be read. Before you edit a secret, add each of its keys with: dotfiler secrets allow KEY`,
  );
  return [];
}

/** `template` is the text of the config template, for a machine that has no config yet. */
export function carryKeys(
  disk: Disk,
  description: Description,
  config: MachineConfig | undefined,
  template: string,
  hasAgeFiles: boolean,
): void {
  const { home } = description;
  const inHome = (path: string): string => abbreviate(home, expand(home, home, path));
  const { database } = tableAt(config?.table, "keepassxc");
  if (database) description.config.push([["keepassxc", "database"], inHome(String(database))]);

  const age = tableAt(config?.table, "age");
  const given = (...keys: string[]): string[] =>
    keys.flatMap((key) => config ? [age[key] ?? []].flat().map(String) : pathsIn(template, key));
  const [identity] = given("identity", "identities").filter((path) => !path.includes("{{"));
  if (!hasAgeFiles && !identity) return;
  const recipients = [
    ...(config ? given("recipient", "recipients").join("\n") : template).match(PUBLIC_KEY) ?? [],
    ...given("recipientsFile", "recipientsFiles").flatMap((name) =>
      recipientsInFile(disk, description, name)
    ),
  ];
  description.manifest.secrets = { recipients: [...new Set(recipients)] };
  if (identity) description.config.push([["identity"], inHome(identity)]);
  description.notes.push(
    "The secrets are encrypted to the keys under [secrets]. Keep chezmoi's recipients the same while a machine uses it.",
  );
}
