/** What `dotfiler.toml` may say. The JSON Schema is generated from this, descriptions included. */
import * as v from "valibot";
import type { Disk } from "../../system/disk.ts";
import type { Path } from "../../system/path.ts";
import { readText } from "../../system/text.ts";
import { oneOf, parseToml, STRINGS, table, tableOf, validate, VERSION_1 } from "../../system/toml.ts";
import { WHEN } from "../conditions.ts";
import { PLACEMENTS } from "../layout.ts";
import { NAMINGS } from "../naming/naming.ts";
import { MODE } from "../permissions.ts";
import { SYNTAXES } from "../template/dialect.ts";

/** The commands that can have hooks. A test keeps this equal to the command tree. */
export const HOOKED_COMMANDS = (
  "init setup ingest status diff unlink undo history check-updates update hook update-self install install-module " +
  "sync add commit push git repo config"
).split(" ");

function key<const Schema extends v.GenericSchema>(
  schema: Schema,
  description: string,
): v.OptionalSchema<Schema, undefined> {
  return v.pipe(v.optional(schema), v.description(description));
}

const VARS = {
  vars: key(tableOf(v.unknown()), "Values for templates. A string may use other vars."),
  command_vars: key(tableOf(v.string()), "Vars that are the output of a shell command, run only when used."),
};

/** At the top these are the mirror's, and the default for every package. */
const PLACING = {
  templates: key(STRINGS, "Patterns of the files that are templates."),
  suffix: key(v.string(), 'The ending that is dropped from a template\'s name; ".tmpl" by default.'),
  syntax: key(oneOf(SYNTAXES), "The delimiters and whitespace rules of templates."),
  skip_empty: key(v.boolean(), "Place nothing for a template that gives only white space."),
  copy: key(STRINGS, "Patterns of the files that are copied, whatever the mode."),
  merge: key(STRINGS, "Patterns of the files that hold only some keys, which are set in the home's file."),
  block: key(STRINGS, "Patterns of the files whose lines stand between two markers in the home's file."),
  once: key(STRINGS, "Patterns of the files that are placed if absent, and then left alone."),
};

const PACKAGE = table({
  source: key(v.string(), "A file or folder in the repo; by default the package's name."),
  target: key(
    v.string(),
    'Where it goes; "~" by default. It may use vars and $XDG_*; absolute for outside the home.',
  ),
  mode: key(oneOf(PLACEMENTS), "How it is placed."),
  ignore: key(STRINGS, "Patterns to leave out, relative to the source."),
  tags: key(STRINGS, "Names by which profiles and --tag pick it."),
  when: key(WHEN, "The machines that it is for."),
  if: key(v.string(), "A shell command that must succeed for it to be placed."),
  enabled: key(v.boolean(), "False switches it off."),
  priority: key(
    v.pipe(v.number(), v.integer()),
    "Where two packages want one path, the higher has it; 0 by default.",
  ),
  perm: key(MODE, 'The mode of its files, such as "600".'),
  executable: key(v.boolean(), "False: a new copy is not executable even if its source is."),
  dir_perm: key(MODE, "The widest mode that its target folder may have."),
  dot_prefix: key(
    v.union(
      [v.boolean(), v.pipe(v.string(), v.minLength(1))],
      'expected true, false or a prefix such as "dot-"',
    ),
    'True puts a dot before each top name. A string, such as "dot-", stands for a dot in any name.',
  ),
  undotted: key(STRINGS, "Patterns that dot_prefix = true passes over."),
  link_dirs: key(STRINGS, "Patterns of the folders that are linked whole."),
  ...PLACING,
  decode: key(v.string(), 'A shell command that turns the repo\'s file "$1" into the home\'s file "$2".'),
  encode: key(v.string(), "The reverse of decode, for taking an edit back."),
  before: key(STRINGS, "Shell commands to run before the package changes."),
  after: key(STRINGS, "Shell commands to run after the package has changed."),
});

export const EXTERNAL = table({
  git: key(v.string(), "The address of a git repo, whose files are placed."),
  ref: key(v.string(), "For git: a branch, a tag or a commit; by default the repo's main branch."),
  url: key(v.string(), "The address of a file, or of a tar or zip archive."),
  archive: key(v.boolean(), "For url: whether to unpack it; by default its ending, strip or include tells."),
  sha256: key(
    v.pipe(v.string(), v.regex(/^[\da-fA-F]{64}$/, "expected 64 hex digits\nsha256sum FILE prints them")),
    "For url: the digest that the download must have. It takes the place of a pin in the lock.",
  ),
  strip: key(
    v.pipe(v.number(), v.integer(), v.minValue(0)),
    "How many leading folders to drop from each name.",
  ),
  file: key(v.string(), "The one file to place, as the target itself; its name is that after strip."),
  include: key(STRINGS, "Patterns of the files to place, after strip; all by default."),
  exclude: key(STRINGS, "Patterns of the files to leave out, after strip."),
  executable: key(
    v.union([v.boolean(), v.string(), v.array(v.string())], "expected true, false or patterns"),
    "Whether its files are executable, or patterns of more that are.",
  ),
  tags: key(STRINGS, "Names by which profiles and --tag pick it."),
  when: key(WHEN, "The machines that it is for."),
});

const SCRIPT = table({
  source: key(v.string(), "A file of the repo. It may be a template."),
  command: key(v.string(), "A shell command, in place of source."),
  run: key(
    oneOf(["changed", "once", "always"]),
    'When it runs on a machine; by default "changed": when its text or a watched file has changed.',
  ),
  watch: key(STRINGS, "Files or folders, of the repo or else of the home, whose change makes it run again."),
  before: key(v.boolean(), "True runs it before any file changes."),
  when: key(WHEN, "The machines that it is for."),
});

const PROMPT = table({
  text: key(v.string(), "The question; by default the var's name."),
  type: key(
    oneOf(["string", "bool", "int"]),
    "What kind of value it is; by default that of its default, or a string.",
  ),
  choices: key(v.pipe(v.array(v.string()), v.minLength(1)), "The only answers that are allowed."),
  default: key(
    v.union([v.string(), v.boolean(), v.number()], "expected a string, a number, true or false"),
    "The answer for Enter, and for a run with no terminal.",
  ),
});

const HOOK_NAMES = HOOKED_COMMANDS.flatMap((name) =>
  ["before", "after"].map((when) => `${when}_${name.replaceAll("-", "_")}`)
);

const HOOKS = table(Object.fromEntries(HOOK_NAMES.map((name) => [name, v.optional(STRINGS)])));

const PROFILE = table({
  include: key(STRINGS, "Profiles whose packages and vars this one has too."),
  packages: key(STRINGS, 'Packages by name; "*" for all.'),
  tags: key(STRINGS, "Packages by tag."),
  hooks: key(HOOKS, "More hooks, for the machines that have this profile."),
  ...VARS,
});

export const MANIFEST = table({
  version: VERSION_1,
  mirror: key(v.boolean(), "False places only the packages."),
  root: key(v.string(), "The folder of the repo that mirrors the home; by default its top."),
  names: key(oneOf(NAMINGS), "The tool by whose rules the mirror's file names are read."),
  keep_links: key(v.boolean(), "Places a link of the mirror as a link with the same text."),
  ...PLACING,
  include_paths: key(STRINGS, "More folders of the repo in which templates find what they include."),
  ...VARS,
  packages: key(tableOf(PACKAGE), "Parts of the repo with a target, a mode or conditions of their own."),
  ingest: key(
    table({
      folder: key(v.string(), "The folder of the repo that has them, by their paths in the home."),
      keep_dot: key(v.boolean(), "False drops the dot at the start of that path."),
      mode: key(oneOf(PLACEMENTS), "The mode of each new package."),
    }),
    "With mirror = false: ingest makes a package of each new file or folder, and keeps it here.",
  ),
  profiles: key(tableOf(PROFILE), "Sets of packages and vars, for different machines."),
  links: key(
    tableOf(v.pipe(v.string(), v.minLength(1, "the link leads nowhere\ngive it a path"))),
    "Links to places outside the repo, by their path.",
  ),
  folders: key(tableOf(MODE), "Folders to create, with their modes."),
  externals: key(tableOf(EXTERNAL), "Files from outside the repo, by their path in the home."),
  scripts: key(
    tableOf(SCRIPT),
    "Scripts that run with setup -u, update and sync, in the order of their names.",
  ),
  prompts: key(tableOf(PROMPT), "Vars that are asked for once, and kept in the machine's config."),
  hooks: key(HOOKS, "Shell commands to run around dotfiler's."),
  secrets: key(
    table({
      recipients: key(STRINGS, "The public keys that secrets are encrypted to: of age, SSH or a plugin."),
    }),
    "Makes *.age files secrets.",
  ),
});

export type Manifest = v.InferOutput<typeof MANIFEST>;
export type PackageSpec = v.InferOutput<typeof PACKAGE>;
export type ExternalSpec = v.InferOutput<typeof EXTERNAL>;
export type ScriptSpec = v.InferOutput<typeof SCRIPT>;
export type ProfileSpec = v.InferOutput<typeof PROFILE>;

export function parseManifest(text: string, file: Path): Manifest {
  const data = parseToml(text, file);
  const manifest = validate(MANIFEST, data, file);
  // Vars keep their exact numbers.
  const { vars, profiles = {} } = data as Manifest;
  if (vars) manifest.vars = vars;
  for (const [name, profile] of Object.entries(profiles)) {
    if (profile.vars) manifest.profiles![name]!.vars = profile.vars;
  }
  return manifest;
}

/** A command reads the manifest several times: for its hooks, its prompts, its files and its scripts. */
const lastRead = new Map<Path, { readonly text: string; readonly manifest: Manifest }>();

export function readManifest(disk: Disk, file: Path): Manifest {
  const text = readText(disk, file)?.text ?? "";
  if (lastRead.get(file)?.text !== text) lastRead.set(file, { text, manifest: parseManifest(text, file) });
  return lastRead.get(file)!.manifest;
}
