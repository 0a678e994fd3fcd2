/** What chezmoi's config on this machine knows: its data, and the keys for secrets. */
import { mapStrings } from "../../../source/manifest/vars.ts";
import { parseTable, type Table, tableAt } from "../../../source/naming/chezmoi/documents.ts";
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

/** `template` is the text of the config template, for a machine that has no config yet. */
export function carryKeys(
  description: Description,
  config: MachineConfig | undefined,
  template: string,
  usesAge: boolean,
): void {
  const { home } = description;
  const inHome = (path: unknown): string => abbreviate(home, expand(home, home, String(path)));
  const { database } = tableAt(config?.table, "keepassxc");
  if (database) description.config.push([["keepassxc", "database"], inHome(database)]);
  if (!usesAge) return;

  const age = tableAt(config?.table, "age");
  const given = [age.recipient ?? [], age.recipients ?? []].flat().map(String);
  const recipients = given.length > 0
    ? given
    : template.match(/\bage1[a-z\d]{58,}|\bssh-(ed25519|rsa) AAAA[\w+/=]+/g) ?? [];
  description.manifest.secrets = { recipients: [...new Set(recipients)] };
  const written = /^\s*identity\s*[=:]\s*["']?(?:~|\{\{-? *\.chezmoi\.homeDir *-?\}\})(\/[^"'{\n]+)/m.exec(
    template,
  )?.[1];
  const identity = [age.identity ?? [], age.identities ?? []].flat()[0] ?? (written && `~${written}`);
  if (identity) description.config.push([["identity"], inHome(identity)]);
  description.notes.push(
    "Each machine names its key for the secrets with: dotfiler config set identity FILE",
  );
}
