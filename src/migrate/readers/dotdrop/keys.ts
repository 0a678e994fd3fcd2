/** dotdrop's keys, and a word on each one that a manifest has no place for. */
import type { Path } from "../../../system/path.ts";
import type { Description } from "../../description.ts";
import { asList, type Table } from "../../shared/values.ts";
import { blockOf } from "./documents.ts";

export const DECODE_KEYS = ["trans", "trans_read", "trans_install"];
export const ENCODE_KEYS = ["trans_write", "trans_update"];

const words = (text: string): string[] => text.split(" ");
const TRANSFORMS = [...DECODE_KEYS, ...ENCODE_KEYS];
const TOP = [
  ...words("config dotfiles profiles actions variables dynvariables uservariables"),
  ...TRANSFORMS,
];
const PROFILE = words("dotfiles include import actions variables dynvariables");
const DOTFILE = [
  ...words("src dst link link_children actions chmod template ignoreempty instignore"),
  ...TRANSFORMS,
];
const SETTINGS = words(
  "dotpath workdir default_actions ignoreempty instignore link_dotfile_default template_dotfile_default " +
    "import_actions import_configs import_variables keepdot link_on_import",
);

/** They shape dotdrop's own commands, and never the home. Each is listed only where it is not at this default. */
const OWN_COMMANDS: Readonly<Table> = {
  backup: true,
  banner: true,
  check_version: false,
  chmod_on_import: false,
  clear_workdir: false,
  compare_workdir: false,
  create: true,
  diff_command: "diff -r -u {0} {1}",
  force_chmod: false,
  ignore_missing_in_dotdrop: false,
  key_prefix: true,
  key_separator: "_",
  link_by_default: false,
  longkey: false,
  minversion: null,
  showdiff: false,
};

const NOT_IGNORED = "dotfiler compares and takes back only the files that it placed";
const NO_PYTHON = "templates cannot call Python";
const REASONS: Readonly<Record<string, string>> = {
  cmpignore: NOT_IGNORED,
  upignore: NOT_IGNORED,
  impignore: "ingest goes by dotfiles_exclude",
  func_file: NO_PYTHON,
  filter_file: NO_PYTHON,
  handle_dir_as_block: "a folder is placed file by file",
  dir_as_block: "a folder is placed file by file",
};

export function listUncarried(description: Description, file: Path, document: Table): void {
  const check = (prefix: string, table: Table, carried: readonly string[]): void => {
    description.omitUnknown(file, prefix, table, [
      ...carried,
      ...Object.keys(REASONS),
      ...Object.keys(OWN_COMMANDS),
    ]);
    for (const [key, value] of Object.entries(table)) {
      if (Object.hasOwn(REASONS, key) && asList(value).length > 0) {
        description.omit(file, prefix + key, REASONS[key]!);
      }
      if (Object.hasOwn(OWN_COMMANDS, key) && value !== OWN_COMMANDS[key]) {
        description.omit(file, prefix + key, "it is a setting of dotdrop's own commands");
      }
    }
  };
  description.omitUnknown(file, "", document, TOP);
  check("config.", blockOf(document.config, file, "config"), SETTINGS);
  for (const [block, carried] of [["dotfiles", DOTFILE], ["profiles", PROFILE]] as const) {
    for (const [name, spec] of Object.entries(blockOf(document[block], file, block))) {
      check(`${block}.${name}.`, blockOf(spec, file, `${block}.${name}`), carried);
    }
  }
  for (const name of Object.keys(blockOf(document.uservariables, file, "uservariables"))) {
    description.omit(
      file,
      `uservariables.${name}`,
      `dotfiler does not ask; run: dotfiler config set vars.${name} VALUE`,
    );
  }
}
