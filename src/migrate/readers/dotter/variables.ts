/**
 * In dotter a variable exists only where its package is picked. One goes under `[vars]` if no template could tell
 * the difference. The others are left to the profiles and to the machine's config.
 */
import { mapStrings } from "../../../source/manifest/vars.ts";
import { PACKAGE_PREFIX } from "../../../source/template/handlebars/scope.ts";
import { byText } from "../../../system/path.ts";
import { mergedTables } from "../../../system/toml.ts";
import { type TomlValue, tomlValue } from "../../../system/toml_edit.ts";
import type { Description } from "../../description.ts";
import { isMapping, type Table } from "../../shared/values.ts";
import type { GlobalConfig } from "./config.ts";
import type { Selection } from "./selection.ts";
import type { Use } from "./templates.ts";

/** dotfiler gives these to every template. In dotter they are undefined, and so false. */
const BUILT_IN = ["profile", "os", "arch", "distro", "hostname", "user", "home", "repo", "env"];

function areSame(a: unknown, b: unknown): boolean {
  if (a === undefined || b === undefined) return a === b;
  if (!isMapping(a) || !isMapping(b)) return tomlValue(a as TomlValue) === tomlValue(b as TomlValue);
  return Object.keys({ ...a, ...b }).every((key) => areSame(a[key], b[key]));
}

export class Variables {
  readonly #shared = new Map<string, unknown>();
  /** The packages that templates ask about, through `dotter.packages`. */
  readonly #askedAbout: readonly string[];

  /** `alone` has what each package gives when it is picked by itself. */
  constructor(
    private readonly description: Description,
    { packages }: GlobalConfig,
    alone: ReadonlyMap<string, Selection>,
    uses: readonly Use[],
  ) {
    const tests = uses.filter(({ isTested }) => isTested);
    const tables = [...packages.values()].map(({ variables }) => variables);
    const backwards = mergedTables(tables.toReversed());
    for (const [name, value] of Object.entries(mergedTables(tables))) {
      const givers = [...packages.keys()].filter((one) => Object.hasOwn(packages.get(one)!.variables, name));
      const seesAll = (use: Use): boolean =>
        use.package !== undefined && givers.every((one) => alone.get(use.package!)?.packages.includes(one));
      const packagesAgree = areSame(value, backwards[name]);
      if (packagesAgree && tests.filter(({ keys }) => keys[0] === name).every(seesAll)) {
        this.#shared.set(name, value);
      }
    }
    for (const name of BUILT_IN) {
      if (!this.#shared.has(name) && tests.some(({ keys }) => keys[0] === name)) {
        this.#shared.set(name, false);
      }
    }
    const asked = uses.filter(({ keys }) => keys[0] === "dotter" && (keys[1] ?? "packages") === "packages")
      .flatMap(({ keys }) => keys[2] ?? [...packages.keys()]);
    this.#askedAbout = [...new Set(asked)].sort(byText);
    for (const name of this.#askedAbout) this.#shared.set(PACKAGE_PREFIX + name, false);
  }

  /** dotter does not fill in a variable's own text. */
  literal(variables: Iterable<[string, unknown]>): Table {
    const escape = (text: string): string => this.description.text(text);
    return Object.fromEntries([...variables].map(([name, value]) => [name, mapStrings(value, escape)]));
  }

  shared(): Table {
    return this.literal(this.#shared);
  }

  /** What a machine with this selection needs on top of the shared ones. */
  beyondShared({ variables, packages }: Selection): Table {
    const picked = this.#askedAbout.filter((name) => packages.includes(name));
    return this.literal([
      ...Object.entries(variables).filter(([name, value]) => !areSame(value, this.#shared.get(name))),
      ...picked.map((name): [string, unknown] => [PACKAGE_PREFIX + name, true]),
    ]);
  }
}
