/** The files and variables that dotter works out from a machine's choice of packages. */
import { byText } from "../../../system/path.ts";
import { mergedTables } from "../../../system/toml.ts";
import { suggest } from "../../../system/words.ts";
import { brokenConfig } from "../../description.ts";
import type { Table } from "../../shared/values.ts";
import type { FileRule, GlobalConfig, LocalConfig, Package, Packages } from "./config.ts";

export interface Selection {
  /** With those that they depend on. */
  readonly packages: readonly string[];
  readonly files: readonly FileRule[];
  readonly variables: Table;
}

function overridden(rules: readonly FileRule[], overrides: readonly FileRule[]): FileRule[] {
  return [...rules.filter((rule) => !overrides.some(({ source }) => source === rule.source)), ...overrides];
}

/** An included file can add a package, but not a dependency to one that exists. */
function withIncludes(global: Packages, includes: readonly Packages[]): Packages {
  const packages = new Map<string, Package>(global);
  for (const [name, patch] of includes.flatMap((included) => [...included])) {
    const old = packages.get(name) ?? { depends: patch.depends, files: [], variables: {} };
    packages.set(name, {
      depends: old.depends,
      files: overridden(old.files, patch.files),
      variables: mergedTables([old.variables, patch.variables]),
    });
  }
  return packages;
}

export function select(global: GlobalConfig, local: LocalConfig): Selection {
  const known = withIncludes(global.packages, local.includes);
  const names = new Set(local.packages);
  for (const name of names) {
    const found = known.get(name);
    if (!found) {
      const file = local.packages.includes(name) ? local.file : global.file;
      throw brokenConfig(file, `there is no package "${name}"; ${suggest(name, [...known.keys()])}`);
    }
    for (const other of found.depends) names.add(other);
  }
  const packages = [...names].sort(byText);
  const picked = packages.map((name) => known.get(name)!);
  return {
    packages,
    files: overridden(picked.flatMap(({ files }) => files), local.files).filter(({ target }) =>
      target !== ""
    ),
    variables: mergedTables([...picked.map(({ variables }) => variables), local.variables]),
  };
}

/** What a machine gets that picks these packages, and overrides nothing itself. */
export function selectOnly(
  global: GlobalConfig,
  packages: readonly string[],
  includes: readonly Packages[] = [],
): Selection {
  return select(global, { file: global.file, packages, includes, files: [], variables: {} });
}
