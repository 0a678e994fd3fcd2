/** From all that each profile has to what it must say in the manifest, where it can still lean on its includes. */
import type { ProfileDraft } from "../../description.ts";
import type { Table } from "../../shared/values.ts";
import type { Hooks } from "./commands.ts";
import type { VarTables } from "./variables.ts";

export interface Outcome extends VarTables, Hooks {
  readonly include: readonly string[];
  readonly packages: readonly string[];
}

const same = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

/** Each name with the table that it is in, and its value. */
function definitions(
  { vars = {}, command_vars = {} }: Partial<VarTables>,
): [string, [keyof VarTables, unknown]][] {
  const tagged = (table: Table, kind: keyof VarTables): [string, [keyof VarTables, unknown]][] =>
    Object.entries(table).map(([name, value]) => [name, [kind, value]]);
  return [...tagged(vars, "vars"), ...tagged(command_vars, "command_vars")];
}

/** What `outcome` has beyond `parts`. Undefined if they would bring something that it must not have. */
function beyond(outcome: Outcome, base: VarTables, parts: readonly ProfileDraft[]): ProfileDraft | undefined {
  const packages = parts.flatMap(({ packages = [] }) => packages);
  const wanted = new Map(definitions(outcome));
  const inherited = parts.flatMap(definitions);
  if (
    packages.some((name) => !outcome.packages.includes(name)) || inherited.some(([name]) => !wanted.has(name))
  ) return undefined;

  const hooks: Record<string, string[]> = {};
  for (const when of ["before", "after"] as const) {
    const given = parts.flatMap((part) => part.hooks?.[`${when}_setup`] ?? []);
    if (!same(given, outcome[when].slice(0, given.length))) return undefined;
    if (outcome[when].length > given.length) hooks[`${when}_setup`] = outcome[when].slice(given.length);
  }
  const given = new Map([...definitions(base), ...inherited]);
  const tables: VarTables = { vars: {}, command_vars: {} };
  for (const [name, [kind, value]] of wanted) {
    if (!same(given.get(name), [kind, value])) Reflect.set(tables[kind], name, value);
  }
  return { packages: outcome.packages.filter((name) => !packages.includes(name)), hooks, ...tables };
}

export function draftProfiles(
  outcomes: ReadonlyMap<string, Outcome>,
  base: VarTables,
): Record<string, ProfileDraft> {
  const drafts = new Map<string, ProfileDraft>();
  const lineage = (name: string): ProfileDraft[] => {
    const draft = draftOf(name);
    return [...[draft.include ?? []].flat().flatMap(lineage), draft];
  };
  const draftOf = (name: string): ProfileDraft =>
    drafts.getOrInsertComputed(name, () => {
      const outcome = outcomes.get(name)!;
      const include = [...new Set(outcome.include)].filter((inner) => outcomes.has(inner));
      const lean = beyond(outcome, base, [...new Set(include.flatMap(lineage))]);
      return lean ? { include, ...lean } : beyond(outcome, base, [])!;
    });
  return Object.fromEntries(outcomes.keys().map((name) => [name, draftOf(name)]));
}
