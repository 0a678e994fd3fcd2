// The files that the first commit has, and their texts.
import { SPARSE_FOLDER } from "./computer.ts";
import { TAGGED_FILES, withTags } from "./templates.ts";
import { fileOf, isMerged, newSettings, newText } from "./text.ts";

export const FIRST_FILES = [
  ".f80.json",
  ".f81.ini",
  ".f82.block",
  ".f83.once",
  ".f84.block.tmpl",
  ".f90",
  ".f91",
  ".f92.copy",
  ".f93.tmpl",
  ".f94.age",
  "hard/.f95",
  "work/.f96",
  "play/.f97.copy",
  `${SPARSE_FOLDER}/.f98`,
];

export function firstText(source, token) {
  const file = fileOf(source);
  if (TAGGED_FILES.includes(file)) return withTags(newText(file, token));
  if (!isMerged(source)) return newText(file, token);
  const settings = newSettings(file, token);
  if (source.endsWith(".json")) return `${JSON.stringify(Object.fromEntries(settings), null, 2)}\n`;
  return `[main]\n${settings.map(([key, value]) => `${key}=${value}\n`).join("")}`;
}
