/** What a `.toml` module may say. */
import * as v from "valibot";
import { WHEN } from "../source/conditions.ts";
import { Failure } from "../system/errors.ts";
import { parseToml, STRINGS, table, tableOf, validate, VERSION_1 } from "../system/toml.ts";
import { MANAGER_NAMES, type ManagerName, MANAGERS } from "./managers/mod.ts";

const TEXT = v.optional(v.string());
const LIST = v.optional(STRINGS);
const CONDITIONS = { when: v.optional(WHEN), profiles: LIST };

const PACKAGE = table({
  ...CONDITIONS,
  command: LIST,
  system: LIST,
  ...Object.fromEntries(MANAGER_NAMES.map((name) => [name, LIST])) as Record<ManagerName, typeof LIST>,
});

const CLONE = table({ ...CONDITIONS, url: v.string(), path: v.string(), branch: TEXT, instruction: TEXT });

const RUN = table({
  ...CONDITIONS,
  name: TEXT,
  command: v.string(),
  unless: TEXT,
  creates: TEXT,
  provides: TEXT,
  sudo: v.optional(v.boolean()),
  instruction: TEXT,
});

const REMINDER = table({ ...CONDITIONS, text: v.string(), unless: TEXT });

const MODULE = table({
  version: VERSION_1,
  description: TEXT,
  ...CONDITIONS,
  path: LIST,
  instructions: LIST,
  packages: v.optional(v.lazy((input) => Array.isArray(input) ? v.array(v.string()) : tableOf(PACKAGE)), {}),
  clones: v.optional(v.array(CLONE), []),
  run: v.optional(v.array(RUN), []),
  reminders: v.optional(v.array(REMINDER), []),
});

export type Conditional = Pick<v.InferOutput<typeof CLONE>, "when" | "profiles">;
export type Clone = v.InferOutput<typeof CLONE>;
export type RunStep = v.InferOutput<typeof RUN>;

/** One way to get a package. */
export interface Offer {
  readonly manager: ManagerName;
  readonly names: readonly string[];
}

export interface Package extends Conditional {
  readonly name: string;
  /** Any of these on `PATH` proves it present. */
  readonly commands: readonly string[];
  /** In the order to try them. */
  readonly offers: readonly Offer[];
}

export type Declaration = Omit<v.InferOutput<typeof MODULE>, "packages"> & {
  readonly packages: readonly Package[];
};

/** `where` names the place for an error. With no manager named, the package has its own name under the system's. */
export function toPackage(name: string, declared: v.InferOutput<typeof PACKAGE>, where: string): Package {
  const system = declared.system ?? (MANAGER_NAMES.some((manager) => declared[manager]) ? [] : [name]);
  const offers = MANAGER_NAMES.flatMap((manager): Offer[] => {
    const names = declared[manager] ?? (MANAGERS[manager].system ? system : []);
    const bad = names.find((name) => !MANAGERS[manager].validName.test(name));
    if (bad !== undefined && declared[manager]) throw badName(bad, `${where}.${manager}`);
    return names.length === 0 || bad !== undefined ? [] : [{ manager, names }];
  });
  if (offers.length === 0 && system.length > 0) throw badName(system.join(" "), where);
  return { name, commands: declared.command ?? [], offers, when: declared.when, profiles: declared.profiles };
}

function badName(name: string, where: string): Failure {
  return new Failure(
    `${where}: ${JSON.stringify(name)} is not a package name`,
    "give one plain name, or a list of them; flags are not allowed",
  );
}

export function parseDeclaration(text: string, file: string): Declaration {
  const module = validate(MODULE, parseToml(text, file), file);
  const declared = Array.isArray(module.packages)
    ? module.packages.map((name) => [name, {}] as const)
    : Object.entries(module.packages);
  return {
    ...module,
    packages: declared.map(([name, details]) => toPackage(name, details, `${file}: packages.${name}`)),
  };
}
