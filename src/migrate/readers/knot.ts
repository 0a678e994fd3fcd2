/** knot: a `Knotfile` of packages, each one link to a folder or a link to each thing in it. */
import { patternsOf } from "../../source/rules.ts";
import { baseName, child, expand, parent } from "../../system/path.ts";
import { Description } from "../description.ts";
import type { Reader } from "../reader.ts";
import { childrenOf, configAmong } from "../shared/files.ts";
import { listOtherConfigs } from "../shared/other_configs.ts";
import { topPattern } from "../shared/patterns.ts";
import { Placements } from "../shared/placements.ts";
import { asTable, isMapping, required, systemOf, texts } from "../shared/values.ts";
import { readYaml } from "../shared/yaml.ts";

export const knot: Reader = {
  name: "knot",
  looksFor: "Knotfile",
  detect: (oldRepo) => configAmong(oldRepo, ["Knotfile"]),
  claims: (_, file) => baseName(file) === "Knotfile",
  read({ disk, folder, home }, file = child(folder, "Knotfile")) {
    const config = asTable(readYaml(disk, file), file, "the top");
    const description = new Description(folder, home);
    const placements = new Placements(disk, description);
    description.omitUnknown(file, "", config, ["packages"]);
    for (const [name, raw] of Object.entries(asTable(required(config, file, "packages"), file, "packages"))) {
      const key = `packages.${name}`;
      const entry = raw ?? {};
      if (!isMapping(entry) || "include" in entry) {
        description.omit(file, key, "it is not a table with a source and a target of its own");
        continue;
      }
      const condition = asTable(entry.condition, file, `${key}.condition`);
      description.omitUnknown(file, `${key}.`, entry, ["source", "target", "ignore", "tags", "condition"]);
      description.omitUnknown(file, `${key}.condition.`, condition, ["os"]);
      const os = systemOf(description, condition.os, file, `${key}.condition.os`);
      const [source, target] = [entry.source || `./${name}`, entry.target || "~/"];
      const perFile = /(^~|\/)$/.test(String(target));
      const ignore = texts(entry.ignore, file, `${key}.ignore`).map(topPattern);
      if (!perFile && ignore.length > 0) {
        description.omit(file, `${key}.ignore`, "it has no effect where a folder is linked whole");
      }
      const added = placements.add({
        file,
        key,
        name,
        base: parent(file),
        source,
        target,
        on: os ? [os] : undefined,
        spec: {
          mode: perFile ? "link-children" : "link-dir",
          ignore: perFile ? ignore : [],
          tags: texts(entry.tags, file, `${key}.tags`),
          when: os ? { os } : undefined,
        },
      });
      if (!added || !perFile) continue;
      for (const { name } of childrenOf(disk, expand(parent(file), home, String(source)))) {
        if (!name.endsWith(".tmpl") || patternsOf(ignore, key)?.matches(name, false)) continue;
        description.omit(file, key, `${name} is linked as it is; newer versions of knot render it`);
      }
    }
    listOtherConfigs(disk, description, [file], (path) => baseName(path).startsWith("Knotfile"));
    return placements.finish();
  },
};
