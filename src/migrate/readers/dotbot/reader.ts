/** dotbot: `install.conf.yaml` is a list of directives, which run in order. */
import { baseName, child, type Path } from "../../../system/path.ts";
import { brokenConfig, Description } from "../../description.ts";
import type { OldRepo, Reader } from "../../reader.ts";
import { configAmong, glance, readYaml } from "../../shared/files.ts";
import { asTable, type Table } from "../../shared/values.ts";
import { addFolders } from "./create.ts";
import { Links } from "./links.ts";
import { commandsOf } from "./shell.ts";
import type { Task } from "./task.ts";

const NAMES = ["install.conf", ".install.conf", "dotbot.conf", "dotbot"].flatMap((stem) =>
  ["yaml", "yml", "json"].map((ending) => `${stem}.${ending}`)
);

function read({ disk, folder, home }: OldRepo, file: Path): Description {
  const description = new Description(folder, home);
  const list = readYaml(disk, file, { version: "1.1" }) ?? [];
  if (!Array.isArray(list)) throw brokenConfig(file, "expected a list of directives, such as - link:");
  const links = new Links(disk, description);
  const creations: Task[] = [];
  let defaults: Table = {};
  let hasLinked = false;
  for (const [index, item] of list.entries()) {
    for (const [key, data] of Object.entries(asTable(item, file, `item ${index + 1}`))) {
      const task = {
        description,
        file,
        key,
        data,
        defaults: asTable(defaults[key], file, `defaults.${key}`),
      };
      if (key === "defaults") {
        defaults = asTable(data, file, key);
        description.omitUnknown(file, "defaults.", defaults, ["link", "create", "shell", "clean"]);
      } else if (key === "link") {
        links.add(task);
        hasLinked = true;
      } else if (key === "create") creations.push(task);
      else if (key === "shell") {
        description.addHooks(
          hasLinked || creations.length > 0 ? "after_setup" : "before_setup",
          commandsOf(task),
        );
      } else if (key === "clean") {
        description.omit(file, key, "dotfiler removes the dead links that it made or adopted, and no others");
      } else if (key === "plugins") description.omit(file, key, "dotfiler loads no plugin");
      else description.omit(file, key, "it is a plugin's directive");
    }
  }
  links.finish();
  for (const task of creations) addFolders(task, links.targets);
  if (description.manifest.hooks) {
    description.notes.push(
      "Shell commands are hooks now: their output is shown, and one that fails stops those after it.",
    );
  }
  return description;
}

export const dotbot: Reader = {
  name: "dotbot",
  looksFor: "install.conf.yaml",
  detect: (oldRepo) => configAmong(oldRepo, NAMES),
  claims: ({ disk }, file) =>
    NAMES.includes(baseName(file)) ||
    /^- +link: *$|^\s*\[\s*\{\s*"(link|defaults|clean)"/m.test(glance(disk, file)),
  read: (oldRepo, file) => read(oldRepo, file ?? child(oldRepo.folder, NAMES[0]!)),
};
