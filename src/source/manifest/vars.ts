/** Vars, worked out when they are first used: a command var that nothing needs is never run. */
import { DependsOnMachine, Failure } from "../../system/errors.ts";
import { type Finished, lastLine } from "../../system/process.ts";
import { isRecord, mapScalars, tomlKey } from "../../system/toml.ts";
import { outsideBudget } from "../template/budget.ts";
import type { Dialect } from "../template/dialect.ts";
import type { NewValue, VarDefinition } from "../template/take_back/subject.ts";
import type { VaultUse } from "./vault_use.ts";

export interface VarLayer {
  /** The file and the table that it is from, for messages. */
  readonly where: string;
  /** The same, for changing a var. Absent where the vars are not from a file of ours. */
  readonly table?: VarDefinition["table"];
  /** A value that is a `Failure` is thrown where the var is used. */
  readonly vars?: Readonly<Record<string, unknown>>;
  readonly command_vars?: Readonly<Record<string, string>>;
}

interface Definition extends VarDefinition {
  readonly where: string;
}

/** A command var was needed where no command may run. */
export class NeedsCommand extends DependsOnMachine {}

export function secretNotAllowed(where: string): Failure {
  return new Failure(
    `${where}: a value from a password manager cannot be used here, where it would be shown`,
    "use it in a template, or in a script that is one",
  );
}

export function mapStrings(value: unknown, change: (text: string) => unknown): unknown {
  return mapScalars(value, (scalar) => typeof scalar === "string" ? change(scalar) : scalar);
}

function withValueAt(table: unknown, [key, ...deeper]: readonly string[], value: unknown): unknown {
  if (key === undefined || !isRecord(table)) return value;
  return { ...table, [key]: withValueAt(table[key], deeper, value) };
}

export class Vars {
  readonly #definitions = new Map<string, Definition>();
  /** By name, or for a part of a var by its dotted key. */
  readonly #values = new Map<string, unknown>();
  /** What each command that was run gave. */
  readonly #results = new Map<string, Finished>();
  readonly #underWay: string[] = [];

  /** Later layers win. Without `run`, no command is run. */
  constructor(
    layers: readonly VarLayer[],
    private readonly render: (text: string, where: string) => string,
    private readonly run: ((command: string) => Finished) | undefined,
    private readonly vault: Pick<VaultUse, "calls">,
  ) {
    for (const layer of layers) {
      for (const table of ["vars", "command_vars"] as const) {
        for (const [name, value] of Object.entries(layer[table] ?? {})) {
          this.#definitions.set(name, {
            value,
            table: layer.table,
            where: `${layer.where}${table}.${name}`,
            isCommand: table === "command_vars",
          });
        }
      }
    }
  }

  get names(): string[] {
    return [...this.#definitions.keys()];
  }

  /** The one that wins on this machine. */
  definition(name: string): VarDefinition | undefined {
    return this.#definitions.get(name);
  }

  /** These vars as they would be after the changes. They run no command, and know what those run so far gave. */
  after(changes: readonly NewValue[], render: (text: string, where: string) => string): Vars {
    const changed = new Vars([], render, undefined, this.vault);
    for (const [command, result] of this.#results) changed.#results.set(command, result);
    for (const [name, definition] of this.#definitions) changed.#definitions.set(name, definition);
    for (const { keys: [name, ...below], value } of changes) {
      const definition = changed.#definitions.get(name!)!;
      changed.#definitions.set(name!, { ...definition, value: withValueAt(definition.value, below, value) });
    }
    return changed;
  }

  #cycle(where: string, trail: readonly string[]): Failure {
    return new Failure(
      `${where}: a cycle: ${trail.join(" -> ")}`,
      "a var cannot depend on itself",
    );
  }

  /** Finds a cycle without running anything. */
  checkCycles(dialect: Dialect): void {
    const cleared = new Set<string>();
    const visit = (name: string, trail: readonly string[]): void => {
      if (trail.includes(name)) {
        throw this.#cycle(this.#definitions.get(name)!.where, [...trail.slice(trail.indexOf(name)), name]);
      }
      if (cleared.has(name) || !this.#definitions.has(name)) return;
      const { value } = this.#definitions.get(name)!;
      // Which part of a table or a list is meant shows only when it is used.
      const used = typeof value === "string" ? dialect.namesIn(value) : [];
      for (const inner of used) visit(inner, [...trail, name]);
      cleared.add(name);
    };
    for (const name of this.names) visit(name, []);
  }

  /** Undefined if there is no such var. */
  get(name: string): unknown {
    const definition = this.#definitions.get(name);
    if (definition?.value instanceof Failure) throw definition.value;
    return definition && this.#filled(definition, tomlKey(name), definition.value);
  }

  /** A var's value, or the part of it at the dotted `key`. */
  #filled(definition: Definition, key: string, raw: unknown): unknown {
    if (this.#values.has(key)) return this.#values.get(key);
    const isTable = Array.isArray(raw) || isRecord(raw);
    if (!isTable && typeof raw !== "string") return raw;
    if (isTable && this.#underWay.length > 0) return this.#filledOnUse(definition, key, raw);
    const callsBefore = this.vault.calls;
    const value = isTable
      ? mapScalars(this.#filledOnUse(definition, key, raw), (scalar) => scalar)
      : this.#rendered(definition, key, raw);
    if (this.vault.calls > callsBefore) {
      if (definition.isCommand) throw secretNotAllowed(definition.where);
      // It is worked out at each use, so that every file that has it is known to be a secret.
      return value;
    }
    this.#values.set(key, definition.isCommand ? this.#run(value as string, definition.where) : value);
    return this.#values.get(key);
  }

  /** A table or a list whose parts are filled in as they are read, so that one part may use another. */
  #filledOnUse(definition: Definition, key: string, raw: object): object {
    const parts = Array.isArray(raw) ? [] : {};
    for (const [name, part] of Object.entries(raw)) {
      const get = (): unknown => this.#filled(definition, `${key}.${tomlKey(name)}`, part);
      Object.defineProperty(parts, name, { get, enumerable: true });
    }
    return parts;
  }

  #rendered({ where }: Definition, key: string, text: string): string {
    if (this.#underWay.includes(key)) {
      throw this.#cycle(where, [...this.#underWay.slice(this.#underWay.indexOf(key)), key]);
    }
    this.#underWay.push(key);
    try {
      return this.render(text, where);
    } finally {
      this.#underWay.pop();
    }
  }

  #run(command: string, where: string): string {
    const { run } = this;
    const result = run ? outsideBudget(() => run(command)) : this.#results.get(command);
    if (!result) throw new NeedsCommand(`${where} is the output of a command`, "no command is run here");
    this.#results.set(command, result);
    if (result.ok) return result.stdout.replace(/\n+$/, "");
    throw new Failure(
      `${where}: its command failed with ${lastLine(result)}`,
      'mend it, or end it with "|| true" if it may fail',
    );
  }
}
