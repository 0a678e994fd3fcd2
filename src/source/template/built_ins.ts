/** The values and functions that every template has. A new one is a line here, and one in `docs/templates.md`. */
import { type Disk, nodeBehind } from "../../system/disk.ts";
import { archNames, distroNames, hostNames, osNames, userName, which } from "../../system/machine.ts";
import { expand, type Path } from "../../system/path.ts";
import type { Dialect, LazyNames } from "./dialect.ts";
import { basename, dirname } from "./jinja/filters.ts";

export interface BuiltInContext {
  readonly disk: Disk;
  readonly repo: Path;
  readonly home: Path;
  readonly profile: string;
}

function withEnvironment(path: string): string {
  return path.replace(
    /\$(?:(\w+)|\{(\w+)\})/g,
    (whole, plain?: string, braced?: string) => Deno.env.get(plain ?? braced!) ?? whole,
  );
}

export function builtInNames(
  { disk, repo, home, profile }: BuiltInContext,
  dialect: Dialect,
  secret: (reference: unknown) => string,
): LazyNames {
  const exists = (path: string): boolean => {
    const expanded = expand(repo, home, withEnvironment(path.replace(/^\$\{?HOME\b\}?/, "~")));
    return nodeBehind(disk, expanded).kind !== "absent";
  };
  return {
    ...dialect.builtIns,
    profile: () => profile,
    os: () => osNames()[0],
    arch: () => archNames()[0],
    distro: () => distroNames()[0] ?? "",
    hostname: () => hostNames()[0],
    user: userName,
    home: () => home,
    repo: () => repo,
    env: () => Deno.env.toObject(),
    // The value of each of these is a function, which the template calls.
    exists: () => exists,
    secret: () => secret,
    exists_in_path: () => (name: string) => which(name) !== undefined,
    header: () => (prefix = "") => prefix + dialect.header,
    basename: () => basename,
    dirname: () => dirname,
  };
}
