// Files of settings in each `merge` format, written in many styles, and ways to compare them.
import * as fc from "fast-check";
import { iniFormat } from "../../src/source/parts/ini.ts";
import { jsonFormat } from "../../src/source/parts/json.ts";
import { tomlFormat } from "../../src/source/parts/toml.ts";
import { yamlFormat } from "../../src/source/parts/yaml.ts";

const KEYS = ["a", "b", "c", "d.e", "f/g h"];
const VALUES = {
  json: ["1", "1.5", "null", `"x // y"`, `"é\\n"`, "[]", `[\n  {"k": 1},\n  2\n]`, "9007199254740993"],
  toml: ["1", "1.0", "0x10", `"x # y"`, `'''\n [a]\n'''`, "[\n  { k = 1 },\n]", "1979-05-27 07:32:00"],
  yaml: [
    " 1",
    " 1.0",
    "",
    " p, q",
    " 'x # y'",
    " [1,\n  2]",
    "\n- k: 1\n  l:\n-",
    "\n  - 1",
    " |\n  x\n\n  y",
    " >-\n x",
  ],
  ini: ["1", "", "a;b;", "#fff", `"x # y"`, "a \\\n    b", "$HOME\\s"],
};

/** A member is a value, or a table of members. `form` picks among the ways in which a format can write it. */
export const members = (depth) =>
  fc.uniqueArray(
    fc.record({
      key: fc.constantFrom(...KEYS),
      value: depth === 0 ? fc.nat(99) : fc.oneof(fc.nat(99), members(depth - 1)),
      form: fc.nat(11),
      above: fc.boolean(),
      beside: fc.boolean(),
    }),
    { selector: ({ key }) => key, minLength: 1, maxLength: 3 },
  );

const isTable = ({ value }) => Array.isArray(value);
export const pick = (list, index) => list[index % list.length];
const shifted = (text, indent) => text.replace(/\n(?=.)/g, `\n${indent}`);

function withComments(member, mark, indent, line) {
  const above = member.above ? `${member.form % 2 ? "\n" : ""}${indent}${mark} note\n` : "";
  return `${above}${indent}${line}${member.beside ? ` ${mark} note` : ""}\n`;
}

function json(table, form, indent = "") {
  const inner = indent + pick(["  ", "\t", "    "], form);
  const pair = (m) =>
    `"${m.key}": ${isTable(m) ? json(m.value, m.form, inner) : shifted(pick(VALUES.json, m.value), inner)}`;
  if (form % 4 === 0) return `{ ${table.map(pair).join(", ")} }`;
  const comma = (i) => i < table.length - 1 || form % 4 === 1 ? "," : "";
  return `{\n${table.map((m, i) => withComments(m, "//", inner, pair(m) + comma(i))).join("")}${indent}}`;
}

function toml(table, form, path = []) {
  const key = (m) => /^\w$/.test(m.key) ? m.key : `"${m.key}"`;
  const pair = (m) =>
    `${key(m)} = ${isTable(m) ? `{ ${m.value.map(pair).join(", ")} }` : pick(VALUES.toml, m.value)}`;
  const pairs = (m) =>
    isTable(m) && m.form % 2 ? m.value.map((inner) => `${key(m)}.${pair(inner)}`) : [pair(m)];
  const hasHeader = (m) => isTable(m) && m.form > 4;
  const lines = table.filter((m) => !hasHeader(m))
    .flatMap((m) => pairs(m).map((line) => withComments(m, "#", pick(["", "  "], form), line)));
  const sections = table.filter(hasHeader).map((m) => {
    const keys = [...path, key(m)];
    if (m.form > 9) return `[[${keys.join(".")}]]\n${pair(m)}\n`.repeat(m.form - 9);
    // A header with no keys would go with the last key that is put under it.
    const header = m.value.every(hasHeader) ? "" : withComments(m, "#", "", `[${keys.join(".")}]`);
    return header + toml(m.value, m.form, keys);
  });
  return [...lines, ...sections].join("");
}

function yaml(table, form, indent = "") {
  const flow = (m) => isTable(m) ? `{${m.value.map((i) => `${i.key}: ${flow(i)}`).join(", ")}}` : m.value;
  return table.map((m) => {
    if (isTable(m) && m.form % 4 === 0) return withComments(m, "#", indent, `${m.key}: ${flow(m)}`);
    if (isTable(m)) {
      return withComments(m, "#", indent, `${m.key}:`) +
        yaml(m.value, form, indent + pick(["  ", "    "], form));
    }
    const value = shifted(pick(VALUES.yaml, m.value), indent);
    return withComments(
      { ...m, beside: m.beside && !value.includes("\n") },
      "#",
      indent,
      `${m.key}:${value}`,
    );
  }).join("");
}

function ini(table, form) {
  const line = (indent) => (m) => {
    const pair = `${m.key}${pick(["=", " = ", " = "], form)}${pick(VALUES.ini, isTable(m) ? 0 : m.value)}`;
    return withComments({ ...m, beside: m.beside && indent !== "" }, "#", indent, pair).repeat(
      m.form > 9 ? 2 : 1,
    );
  };
  const section = (m) =>
    withComments(m, "#", "", `[${m.key}]`) + m.value.map(line(pick(["", "\t"], form))).join("");
  return [...table.filter((m) => !isTable(m)).map(line("")), ...table.filter(isTable).map(section)].join("");
}

export const FORMATS = {
  JSON: [jsonFormat, (table, form) => `${json(table, form)}\n`],
  TOML: [tomlFormat, toml],
  YAML: [yamlFormat, yaml],
  INI: [iniFormat, ini],
};

export const overlap = (a, b) => `${a}/`.startsWith(`${b}/`) || `${b}/`.startsWith(`${a}/`);
export const comments = (text) => text.match(/(?:#|\/\/) note/g)?.length ?? 0;

export function isSubsequence(part, whole) {
  let found = 0;
  for (let at = 0; at < whole.length; at++) if (whole[at] === part[found]) found++;
  return found === part.length;
}
