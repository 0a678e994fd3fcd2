// The files that the first commit has, and their texts.
import { SPARSE_FOLDER } from "./computer.ts";
import { isTagged, withTags } from "./templates.ts";
import { fileOf, isJson, isMerged, newSettings, newText } from "./text.ts";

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
  if (isTagged(source)) return withTags(newText(file, token));
  return isMerged(source) ? settingsText(source, newSettings(file, token)) : newText(file, token);
}

export function settingsText(source, settings) {
  if (isJson(source)) return `${JSON.stringify(Object.fromEntries(settings), null, 2)}\n`;
  return `[main]\n${settings.map(([key, value]) => `${key}=${value}\n`).join("")}`;
}
