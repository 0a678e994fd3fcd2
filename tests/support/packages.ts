// Declaring packages, and reading what an install says of them.
import { assertEquals } from "@std/assert";
import { withModules } from "./stand_ins.ts";

/** One module, in which each of these names is a package of this manager's. */
export function withPackages(m, manager, ...names) {
  const tables = names.map((name) => `[packages."${name}"]\n${manager} = "${name}"`);
  return withModules(m, { "1-a.toml": tables.join("\n") });
}

/** What the summary says of packages and steps, such as "1 installed, 1 skipped". */
export const counted = ({ out }) => /^\d+ modules?: [^;\n]*; (.*)/m.exec(out)?.[1];

/** Expects a preview to find the names in `present` installed, and those in `missing` not. */
export function assertFinds(m, manager, { present, missing }) {
  const { out } = withPackages(m, manager, ...present, ...missing).ok("install", "-D", "-v");
  assertEquals([...out.matchAll(/^present (.*)/gm)].map(([, name]) => name), present);
}
