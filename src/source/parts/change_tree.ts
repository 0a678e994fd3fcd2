/** Changes to settings, table by table, for the formats that write each table inside the one above it. */
import { keysIn, type Setting, type SettingChanges } from "./format.ts";
import type { Splice } from "./splice.ts";

/** What is to be written under a key: a setting, or a whole new table. */
export type Value = Setting | Map<string, Value>;
export type NewMember = readonly [key: string, value: Value];

type Changes = Map<string, Setting | undefined | Changes>;

/** How a format finds and changes the members of its tables. */
export interface TableEditor<Table, Member extends { readonly key: string }> {
  members(table: Table): readonly Member[];
  tableIn(member: Member): Table | undefined;
  /** Whether the table holds comments that would be lost with it. */
  mustStay(table: Table): boolean;
  replace(table: Table, member: Member, value: Value): Splice;
  removeAndAdd(table: Table, removed: ReadonlySet<Member>, added: readonly NewMember[]): Splice[];
}

function treeOf(changes: SettingChanges): Changes {
  const root: Changes = new Map();
  for (const [pointer, setting] of changes) {
    const keys = keysIn(pointer);
    const last = keys.pop() ?? "";
    let table: Changes | undefined = root;
    for (const key of keys) {
      if (table && !table.get(key)) table.set(key, new Map());
      const inner: Setting | Changes | undefined = table?.get(key);
      // Nothing is left to remove below a key that gets a value.
      table = inner instanceof Map ? inner : undefined;
    }
    if (setting || !table?.has(last)) table?.set(last, setting);
  }
  return root;
}

function withoutRemovals(change: Setting | undefined | Changes): Value | undefined {
  if (!(change instanceof Map)) return change;
  const table = new Map<string, Value>();
  for (const [key, inner] of change) {
    const value = withoutRemovals(inner);
    if (value) table.set(key, value);
  }
  return table.size > 0 ? table : undefined;
}

/** The members of a file that has none yet. */
export function newMembers(changes: SettingChanges): NewMember[] {
  const table = withoutRemovals(treeOf(changes));
  return table instanceof Map ? [...table] : [];
}

export function editTables<Table, Member extends { readonly key: string }>(
  editor: TableEditor<Table, Member>,
  root: Table,
  all: SettingChanges,
): Splice[] {
  function edit(table: Table, changes: Changes): { splices: Splice[]; isEmptied: boolean } {
    const members = editor.members(table);
    const byKey = Map.groupBy(members, (member) => member.key);
    const splices: Splice[][] = [];
    const removed = new Set<Member>();
    const added: NewMember[] = [];
    for (const [key, change] of changes) {
      const namesakes = byKey.get(key) ?? [];
      const member = namesakes.at(-1);
      const inner = member && editor.tableIn(member);
      const value = withoutRemovals(change);
      if (inner && change instanceof Map) {
        const edited = edit(inner, change);
        if (edited.isEmptied && !editor.mustStay(inner)) namesakes.forEach((each) => removed.add(each));
        else splices.push(edited.splices);
      } else if (!value) namesakes.forEach((each) => removed.add(each));
      else if (member) splices.push([editor.replace(table, member, value)]);
      else added.push([key, value]);
    }
    if (removed.size > 0 || added.length > 0) splices.push(editor.removeAndAdd(table, removed, added));
    return { splices: splices.flat(), isEmptied: removed.size === members.length && added.length === 0 };
  }
  return edit(root, treeOf(all)).splices;
}
