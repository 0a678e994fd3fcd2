/** The dotfiler of npm: a `.dotfiler` in YAML or JSON for each project, with sources to link or copy. */
import { baseName, child, parent, type Path } from "../../system/path.ts";
import { Description } from "../description.ts";
import type { OldRepo, Reader } from "../reader.ts";
import { childrenOf, glance, signOfAll } from "../shared/files.ts";
import { listOtherConfigs } from "../shared/other_configs.ts";
import { Placements } from "../shared/placements.ts";
import { asTable, required, tablesIn } from "../shared/values.ts";
import { readYaml } from "../shared/yaml.ts";

const NAME = ".dotfiler";

/** It takes several projects at once, so a repo may have one in each folder. Other tools use the name too. */
function configsIn({ disk, folder }: OldRepo): Path[] {
  const projects = childrenOf(disk, folder).filter(({ kind }) => kind === "folder");
  return [folder, ...projects.map(({ name }) => child(folder, name))].map((project) => child(project, NAME))
    .filter((file) => /\bconfigs["']?\s*:/.test(glance(disk, file)));
}

export const dotfilerJs: Reader = {
  name: "dotfiler-js",
  looksFor: NAME,
  detect: (oldRepo) => signOfAll(oldRepo, configsIn(oldRepo)),
  claims: (_, file) => baseName(file) === NAME,
  read(oldRepo, named) {
    const { disk, folder, home } = oldRepo;
    const description = new Description(folder, home);
    const placements = new Placements(disk, description);
    const files = named ? [named] : configsIn(oldRepo);
    for (const file of files.length > 0 ? files : [child(folder, NAME)]) {
      const config = asTable(readYaml(disk, file), file, "the top");
      description.omitUnknown(file, "", config, ["configs"]);
      for (const [key, entry] of tablesIn(description, required(config, file, "configs"), file, "configs")) {
        description.omitUnknown(file, `${key}.`, entry, ["src", "dest", "copy"]);
        // Its own manual writes "true" in quotes.
        const copy = String(entry.copy ?? false).toLowerCase();
        if (copy !== "true" && copy !== "false") {
          description.omit(file, key, "its copy is neither true nor false");
          continue;
        }
        placements.add({
          file,
          key,
          name: baseName(String(entry.src).replace(/\/+$/, "")),
          base: parent(file),
          source: entry.src,
          target: entry.dest,
          spec: { mode: copy === "true" ? "copy" : "link-dir" },
        });
      }
    }
    listOtherConfigs(disk, description, files, (path) => baseName(path) === NAME);
    return placements.finish();
  },
};
