/**
 * dotdrop fills a variable in as it reads it, so a later definition does not reach the variables that used
 * the earlier one. Ours are filled in last. Where that differs, the earlier value gets a name of its own.
 */
import { mapStrings } from "../../../source/manifest/vars.ts";
import type { Table } from "../../shared/values.ts";

interface Variable {
  readonly value: unknown;
  readonly isCommand: boolean;
  /** What names meant when it was read. */
  readonly scope: Variables;
}

export type Variables = ReadonlyMap<string, Variable>;

export interface VarTables {
  readonly vars: Table;
  readonly command_vars: Record<string, string>;
}

export const TAG = /\{[{%]@@.*?@@[}%]\}/gs;

/** The variables of one block. They see `outer` and each other; of a dynvariable beside them, they see the command. */
export function readBlock(outer: Variables, plain: Table, dynamic: Table = {}): Variables {
  const scope = new Map(outer);
  const own = new Map<string, Variable>();
  for (const [table, isCommand] of [[plain, false], [dynamic, true]] as const) {
    for (const [name, value] of Object.entries(table)) {
      const variable = { value: isCommand ? String(value ?? "") : value, isCommand, scope };
      own.set(name, variable);
      scope.set(name, isCommand ? { ...variable, isCommand: false } : variable);
    }
  }
  return own;
}

/** Later ones win. */
export function merged(...layers: Variables[]): Variables {
  return new Map(layers.flatMap((layer) => [...layer]));
}

export function without(variables: Variables, hidden: Variables): Variables {
  return new Map([...variables].filter(([name]) => !hidden.has(name)));
}

function renamed(text: string, rename: (name: string) => string): string {
  const word = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|[.|]\s*\w+|([A-Za-z_]\w*)/g;
  return text.replace(TAG, (tag) => tag.replace(word, (whole, name?: string) => name ? rename(name) : whole));
}

export function tablesOf(variables: Variables): VarTables {
  const tables: VarTables = { vars: {}, command_vars: {} };
  const names = new Map([...variables].map(([name, variable]) => [variable, name]));
  // A name that is added on the way is visited too.
  for (const [{ value, isCommand, scope }, name] of names) {
    const nameOf = (used: string): string => {
      const meant = scope.get(used);
      if (meant === undefined) return used;
      return names.getOrInsertComputed(meant, () => {
        const final = variables.get(used);
        let free = `${used}_${final?.isCommand && final.value === meant.value ? "command" : "base"}`;
        while (names.values().some((taken) => taken === free)) free += "_";
        return free;
      });
    };
    const filled = mapStrings(value, (text) => renamed(text, nameOf));
    if (isCommand) tables.command_vars[name] = String(filled);
    else tables.vars[name] = filled;
  }
  return tables;
}
