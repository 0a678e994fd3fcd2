/** dotter's three kinds of config file, checked: the global one, a machine's, and one that a machine includes. */
import type { Disk } from "../../../system/disk.ts";
import { absolute, type Path } from "../../../system/path.ts";
import { tomlKey } from "../../../system/toml.ts";
import { suggest } from "../../../system/words.ts";
import { brokenConfig, type Description } from "../../description.ts";
import { isFile, readToml } from "../../shared/files.ts";
import type { Origin } from "../../shared/placements.ts";
import { asTable, asText, isMapping, required, type Table, texts } from "../../shared/values.ts";

const TYPES = ["automatic", "symbolic", "template"] as const;
const FILE_KEYS = ["target", "type", "if", "owner", "recurse", "append", "prepend"];

/** One line of a `files` table. */
export interface FileRule extends Origin {
  readonly source: Path;
  /** Empty switches the source off. */
  readonly target: string;
  readonly type: typeof TYPES[number];
  readonly condition?: string;
  readonly owner?: string;
  readonly recurses: boolean;
  readonly prepend?: string;
  readonly append?: string;
  /** The package of dotter's that it is in. */
  readonly package?: string;
}

export interface Package {
  readonly depends: readonly string[];
  readonly files: readonly FileRule[];
  readonly variables: Table;
}

export type Packages = ReadonlyMap<string, Package>;

export interface GlobalConfig {
  readonly file: Path;
  readonly packages: Packages;
  /** The names of its Rhai scripts. */
  readonly helpers: readonly string[];
  readonly defaultType: FileRule["type"];
}

/** What one machine picks and overrides. */
export interface LocalConfig {
  readonly file: Path;
  readonly packages: readonly string[];
  readonly includes: readonly Packages[];
  readonly files: readonly FileRule[];
  readonly variables: Table;
}

function typeOf(value: unknown, file: Path, key: string): FileRule["type"] {
  const text = asText(value, file, key);
  const type = TYPES.find((known) => known === text);
  if (type) return type;
  throw brokenConfig(file, `${key}: there is no type "${text}"; ${suggest(text, TYPES)}`);
}

export class ConfigReader {
  readonly global: GlobalConfig;

  constructor(private readonly disk: Disk, private readonly description: Description, file: Path) {
    const { helpers, settings, ...packages } = readToml(disk, file);
    const options = asTable(settings, file, "settings");
    description.omitUnknown(file, "settings.", options, ["default_target_type"]);
    const defaultType = typeOf(
      options.default_target_type ?? "automatic",
      file,
      "settings.default_target_type",
    );
    this.global = {
      file,
      defaultType,
      helpers: Object.keys(asTable(helpers, file, "helpers")),
      packages: this.#packages(packages, file, defaultType),
    };
  }

  #files(value: unknown, file: Path, where: string, defaultType: FileRule["type"]): FileRule[] {
    return Object.entries(asTable(value, file, where)).map(([source, spec]): FileRule => {
      const key = `${where}.${tomlKey(source)}`;
      const table = isMapping(spec) ? spec : { target: spec };
      const optional = (name: string): string | undefined =>
        table[name] === undefined ? undefined : asText(table[name], file, `${key}.${name}`);
      this.description.omitUnknown(file, `${key}.`, table, FILE_KEYS);
      return {
        file,
        key,
        source: absolute(this.description.repo, source),
        target: asText(table.target, file, isMapping(spec) ? `${key}.target` : key),
        type: typeOf(table.type ?? defaultType, file, `${key}.type`),
        condition: optional("if"),
        owner: optional("owner"),
        recurses: table.recurse !== false,
        prepend: optional("prepend"),
        append: optional("append"),
      };
    });
  }

  #packages(tables: Table, file: Path, defaultType: FileRule["type"]): Packages {
    return new Map(
      Object.entries(tables).map(([name, value]) => {
        const key = tomlKey(name);
        const table = asTable(value, file, key);
        this.description.omitUnknown(file, `${key}.`, table, ["depends", "files", "variables"]);
        return [name, {
          depends: texts(table.depends, file, `${key}.depends`),
          files: this.#files(table.files, file, `${key}.files`, defaultType)
            .map((rule) => ({ ...rule, package: name })),
          variables: asTable(table.variables, file, `${key}.variables`),
        }];
      }),
    );
  }

  included(file: Path): Packages {
    return this.#packages(readToml(this.disk, file), file, this.global.defaultType);
  }

  /** The files that a machine's config includes. */
  includesOf(file: Path): Path[] {
    return texts(readToml(this.disk, file).includes, file, "includes")
      .map((path) => absolute(this.description.repo, path));
  }

  local(file: Path): LocalConfig {
    const table = readToml(this.disk, file);
    this.description.omitUnknown(file, "", table, ["includes", "packages", "files", "variables"]);
    return {
      file,
      packages: texts(required(table, file, "packages"), file, "packages"),
      includes: this.includesOf(file).map((path) => {
        if (isFile(this.disk, path)) return this.included(path);
        throw brokenConfig(file, `includes: ${path} does not exist`);
      }),
      // dotter's default type does not reach these.
      files: this.#files(table.files, file, "files", "automatic"),
      variables: asTable(table.variables, file, "variables"),
    };
  }
}
