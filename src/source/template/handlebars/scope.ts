/** What a name stands for at one place in a template. */
import { hostNames } from "../../../system/machine.ts";
import type { TemplateContext } from "../dialect.ts";
import type { Reference } from "./expressions.ts";
import { systemName } from "./helpers.ts";
import { itemOf } from "./values.ts";

export interface Found {
  readonly value: unknown;
  /** If the value is a var's: its name, and the keys below it. */
  readonly keys?: readonly string[];
}

/** What an `each` or a `with` sets. Outside all of them, names are vars. */
export interface Scope {
  readonly current: Found;
  readonly aliases: ReadonlyMap<string, Found>;
  readonly loop?: Readonly<Record<string, unknown>>;
}

/** Each of `dotter.packages` is a var of its own, so that profiles which include each other add up. */
export const PACKAGE_PREFIX = "dotter.packages.";

function dotterTable(context: TemplateContext): Record<string, unknown> {
  const packages = context.names().filter((name) => name.startsWith(PACKAGE_PREFIX))
    .map((name) => [name.slice(PACKAGE_PREFIX.length), context.lookUp(name)]);
  return {
    os: "unix",
    unix: true,
    windows: false,
    linux: systemName() === "linux",
    macos: systemName() === "macos",
    hostname: hostNames()[0],
    current_dir: context.machine?.folder,
    packages: Object.fromEntries(packages),
  };
}

export function below({ value, keys }: Found, more: readonly string[]): Found {
  return { value: more.reduce(itemOf, value), keys: keys && [...keys, ...more] };
}

function amongVars(context: TemplateContext, [name, ...rest]: readonly string[]): Found {
  if (name === undefined) return { value: undefined };
  if (name === "dotter") return below({ value: dotterTable(context) }, rest);
  const value = context.lookUp(name);
  // Jinja's functions are names too, and nothing here can call them.
  return below({ value: typeof value === "function" ? undefined : value, keys: [name] }, rest);
}

/** `scopes` has the innermost last. A name is not looked for in the outer ones, unless it is an alias. */
export function find(
  { from, up, keys }: Reference,
  scopes: readonly Scope[],
  context: TemplateContext,
): Found {
  if (from === "root") return amongVars(context, keys);
  const scope = scopes[scopes.length - 1 - up];
  if (from === "loop") return below({ value: scope?.loop }, keys);
  const [name = "", ...rest] = keys;
  const aliased = scopes.findLast(({ aliases }) => aliases.has(name))?.aliases.get(name);
  if (aliased) return below(aliased, rest);
  return scope ? below(scope.current, keys) : amongVars(context, keys);
}
