/** chezmoi. Its names and special files are read anew on each machine, so the manifest needs little more than to say so. */
import { isModifyTemplate } from "../../../source/naming/chezmoi/modify.ts";
import { ROOT_FILE, rootIn, SourceTree } from "../../../source/naming/chezmoi/source_tree.ts";
import { markAmong } from "../../../source/naming/marks.ts";
import type { Disk } from "../../../system/disk.ts";
import { unlessFailure } from "../../../system/errors.ts";
import { baseName, child, parent, type Path } from "../../../system/path.ts";
import { Description } from "../../description.ts";
import type { OldRepo, Reader, Sign } from "../../reader.ts";
import { childrenOf, glance, textOf } from "../../shared/files.ts";
import { carryData, carryKeys, readMachineConfig } from "./machine_config.ts";

/** Tables of the config that change what chezmoi does, and why they are left. */
const LEFT_SETTINGS: Readonly<Record<string, string>> = {
  hooks: "write them under [hooks]",
  interpreters: "a script's first line names its program",
  umask: "your own umask counts",
};

function detect({ disk, folder }: OldRepo): Sign | undefined {
  const names = childrenOf(disk, folder).map(({ name }) => name);
  const mark = markAmong(names);
  if (mark?.naming !== "chezmoi") return undefined;
  // People give such names to the sources of other tools too.
  return { path: child(folder, mark.name), kind: mark.name.startsWith(".chezmoi") ? "config" : "mark" };
}

/** The folder that was named may be the one that `.chezmoiroot` points to. */
function repoOf({ disk, folder }: OldRepo): Path {
  const isRoot = child(parent(folder), glance(disk, child(parent(folder), ROOT_FILE)).trim()) === folder;
  return isRoot ? parent(folder) : folder;
}

function listWhatIsLeft(disk: Disk, description: Description, tree: SourceTree): void {
  for (const source of tree.folders.filter((folder) => tree.folderName(folder).has.has("exact"))) {
    description.omit(source, "exact_", "other files in that folder are left alone");
  }
  for (const source of tree.files.filter((file) => tree.fileName(file).kind === "modify")) {
    if (isModifyTemplate(disk, source, tree.fileName(source))) continue;
    description.omit(source, "modify_", "it is not run; merge or block can own a part of a file");
  }
}

function read(oldRepo: OldRepo): Description {
  const { disk, home } = oldRepo;
  const repo = repoOf(oldRepo);
  const tree = new SourceTree(disk, rootIn(disk, repo));
  const description = new Description(repo, home);
  const { manifest, notes } = description;
  Object.assign(manifest, { mirror: undefined, names: "chezmoi" });

  const templateFile = tree.special("config")[0]?.path;
  const template = templateFile ? textOf(disk, templateFile) : "";
  for (const [key, reason] of Object.entries(LEFT_SETTINGS)) {
    if (new RegExp(`^\\[?${key}\\b`, "m").test(template)) description.omit(templateFile!, key, reason);
  }

  const config = readMachineConfig(oldRepo);
  if (config) carryData(description, config);
  const usesAge = tree.files.some((source) =>
    tree.fileName(source).has.has("encrypted") && source.endsWith(".age")
  );
  carryKeys(disk, description, config, template, usesAge);
  listWhatIsLeft(disk, description, tree);
  if (tree.files.some((source) => tree.fileName(source).kind === "script")) {
    notes.push(
      "The first setup -u runs every script, even those that chezmoi has run. -D lists them, and --no-hooks runs none.",
    );
  }
  if (tree.root === repo) {
    notes.push("While any machine still uses chezmoi, add dotfiler.toml to .chezmoiignore.");
  }
  return description;
}

export const chezmoi: Reader = {
  name: "chezmoi",
  looksFor: "a .chezmoi file, or names such as dot_zshrc",
  hasOwnNames: true,
  usualFolders: (disk, home) => [
    ...[unlessFailure(() => readMachineConfig({ disk, home }))?.table.sourceDir ?? []].flat().map(String),
    "$XDG_DATA_HOME/chezmoi",
    "~/.local/share/chezmoi",
  ],
  detect,
  claims: (_, file) => baseName(file).startsWith(".chezmoi"),
  read,
};
