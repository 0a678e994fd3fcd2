/** One dotbot config: a list of directives, which run in order. */
import { type Disk, nodeBehind } from "../../../system/disk.ts";
import { expand, isWithin, parent, type Path } from "../../../system/path.ts";
import { brokenConfig, type Description } from "../../description.ts";
import { asTable, isMapping, type Table } from "../../shared/values.ts";
import { readYaml } from "../../shared/yaml.ts";
import { addFolders, foldersOf } from "./create.ts";
import { Links, sourceOf } from "./links.ts";
import { checksOutSubmodules, commandsOf } from "./shell.ts";
import type { Task } from "./task.ts";

const BUILT_IN = ["link", "create", "shell", "clean"];

type Directive = readonly [key: string, data: unknown];

export function readDirectives(disk: Disk, file: Path): Directive[] {
  const list = readYaml(disk, file, { version: "1.1" }) ?? [];
  if (!Array.isArray(list)) throw brokenConfig(file, "expected a list of directives, such as - link:");
  return list.flatMap((item, index) => Object.entries(asTable(item, file, `item ${index + 1}`)));
}

export class Directives {
  readonly #links: Links;
  readonly #creations: Task[] = [];
  /** What the configs of every machine leave for those that follow them. */
  #shared = { defaults: {} as Table, hasLinked: false };

  constructor(private readonly disk: Disk, private readonly description: Description) {
    this.#links = new Links(disk, description);
  }

  /** dotbot starts from the config's folder, or from the one given with `-d`: here the one that has more sources. */
  #baseOf(file: Path, directives: readonly Directive[]): Path {
    const { disk, description: { repo, home } } = this;
    const sources = directives.flatMap(([key, data]) =>
      key === "link" && isMapping(data) ? Object.entries(data) : []
    ).map(([target, given]) => String(sourceOf(target, given)).replace(/[^/]*[*?].*/, ""));
    const found = (base: Path): number =>
      sources.filter((source) => nodeBehind(disk, expand(base, home, source)).kind !== "absent").length;
    return isWithin(repo, file) && found(parent(file)) > found(repo) ? parent(file) : repo;
  }

  add(file: Path, directives: readonly Directive[], profile?: Task["profile"]): void {
    const { description } = this;
    const base = this.#baseOf(file, directives);
    let { defaults, hasLinked } = this.#shared;
    for (const [key, data] of directives) {
      const own = BUILT_IN.includes(key) ? asTable(defaults[key], file, `defaults.${key}`) : {};
      const task = { description, file, base, profile, key, data, defaults: own };
      if (key === "defaults") {
        defaults = asTable(data, file, key);
        description.omitUnknown(file, "defaults.", defaults, BUILT_IN);
      } else if (key === "link") this.#links.add(task);
      else if (key === "create") {
        this.#creations.push(task);
        for (const folder of foldersOf(task)) this.#links.noteFolder(task, folder);
      } else if (key === "shell") {
        for (const command of commandsOf(task)) {
          const when = hasLinked && !checksOutSubmodules(command) ? "after_setup" : "before_setup";
          description.addHooks(when, [command], { profile });
        }
      } else if (key === "clean") {
        description.omit(file, key, "dotfiler removes the dead links that it made or adopted, and no others");
      } else if (key === "plugins") description.omit(file, key, "dotfiler loads no plugin");
      else description.omit(file, key, "it is a plugin's directive");
      hasLinked ||= key === "link" || key === "create";
    }
    if (!profile) this.#shared = { defaults, hasLinked };
  }

  finish(): void {
    this.#links.finish();
    for (const task of this.#creations) addFolders(task, this.#links.targets);
  }
}
