/** Functions of dicts. As in Go, `set`, `merge` and their like change the dict that they are given. */
import { spend } from "../../budget.ts";
import { textOf } from "../format.ts";
import { isList, isTrue, Table, type Value } from "../values.ts";
import { anything, checkCount, dict, type Functions, list, string, takes, takesMore } from "./function.ts";

function merge(into: Table, from: Table, overwrites: boolean): Table {
  for (const [key, value] of from.entries()) {
    const old = into.get(key);
    if (old instanceof Table && value instanceof Table) merge(old, value, overwrites);
    else if (overwrites || (value !== null && !isTrue(old))) into.set(key, value);
  }
  return into;
}

function merging(overwrites: boolean): (args: readonly Value[]) => Value {
  return takesMore([dict], dict, (more, first) => more.reduce((a, b) => merge(a, b, overwrites), first));
}

function deepCopy(value: Value): Value {
  spend(1);
  if (isList(value)) return value.map(deepCopy);
  return value instanceof Table
    ? Table.of(value.entries().map(([key, item]) => [key, deepCopy(item)]))
    : value;
}

function dig(args: readonly Value[]): Value {
  checkCount(args, 3, Infinity);
  let value = args.at(-1);
  for (const key of args.slice(0, -2)) {
    value = dict(value).get(string(key));
    if (value === undefined) return args.at(-2);
  }
  return value;
}

/** A path is a list of keys, or a string with dots between them. */
function keyPath(path: Value): { parents: string[]; last: string } {
  const keys = typeof path === "string" ? path.split(".") : list(path).map(string);
  if (keys.length === 0 || keys.includes("")) throw new Error("the path has an empty key");
  return { parents: keys.slice(0, -1), last: keys.at(-1)! };
}

function pruneEmptyDicts(table: Table): Table {
  for (const [key, value] of table.entries()) {
    if (value instanceof Table && pruneEmptyDicts(value).isEmpty) table.delete(key);
  }
  return table;
}

export const DICTS: Functions = {
  dict(args) {
    const table = new Table();
    for (let at = 0; at < args.length; at += 2) {
      table.set(textOf(args[at]), at + 1 < args.length ? args[at + 1] : "");
    }
    return table;
  },
  get: takes([dict, string], (table, key) => table.has(key) ? table.get(key) : ""),
  set: takes([dict, string, anything], (table, key, value) => table.set(key, value)),
  unset: takes([dict, string], (table, key) => table.delete(key)),
  hasKey: takes([dict, string], (table, key) => table.has(key)),
  keys: takesMore([], dict, (tables) => tables.flatMap((table) => table.keys())),
  values: takes([dict], (table) => table.entries().map(([, value]) => value)),
  pluck: takesMore(
    [string],
    dict,
    (tables, key) => tables.filter((table) => table.has(key)).map((table) => table.get(key)),
  ),
  pick: takesMore(
    [dict],
    string,
    (keys, table) => Table.of(keys.filter((key) => table.has(key)).map((key) => [key, table.get(key)])),
  ),
  omit: takesMore(
    [dict],
    string,
    (keys, table) =>
      Table.of(table.keys().filter((key) => !keys.includes(key)).map((key) => [key, table.get(key)])),
  ),
  merge: merging(false),
  mergeOverwrite: merging(true),
  deepCopy: takes([anything], deepCopy),
  dig,
  setValueAtPath: takes([keyPath, anything, anything], ({ parents, last }, value, given) => {
    const top = given instanceof Table ? given : new Table();
    let table = top;
    for (const key of parents) {
      if (!(table.get(key) instanceof Table)) table.set(key, new Table());
      table = dict(table.get(key));
    }
    table.set(last, value);
    return top;
  }),
  deleteValueAtPath: takes([keyPath, dict], ({ parents, last }, top) => {
    const table = parents.reduce<Value>((outer, key) => outer instanceof Table && outer.get(key), top);
    if (table instanceof Table) table.delete(last);
    return top;
  }),
  pruneEmptyDicts: takes([dict], pruneEmptyDicts),
};
