/** dartgun: darts in `dartgun.json`, this machine's name in `dartgun.toml`, and each machine's programs in `apps.toml`. */
import { baseName, child, type Path } from "../../system/path.ts";
import { Description, type PackageDraft, type ProfileDraft } from "../description.ts";
import type { OldRepo, Reader } from "../reader.ts";
import { configAmong, isFile, readToml, textOf } from "../shared/files.ts";
import { parseLiteral } from "../shared/literal.ts";
import { listOtherConfigs } from "../shared/other_configs.ts";
import { Placements } from "../shared/placements.ts";
import { asTable, asText, required, type Table, tablesIn, texts } from "../shared/values.ts";

const PLACEMENTS = new Map<string, PackageDraft["mode"]>([
  ["symlink", "link-dir"],
  ["hardlink", "hardlink"],
  ["copy", "copy"],
]);

function optionalToml({ disk, folder }: OldRepo, name: string): [Path, Table] {
  const file = child(folder, name);
  return [file, isFile(disk, file) ? readToml(disk, file) : {}];
}

function thisMachine(oldRepo: OldRepo, description: Description): string | undefined {
  const [file, settings] = optionalToml(oldRepo, "dartgun.toml");
  description.omitUnknown(file, "", settings, ["machine"]);
  return settings.machine === undefined ? undefined : asText(settings.machine, file, "machine");
}

function appsByMachine(oldRepo: OldRepo, description: Description): Map<string, string[]> {
  const [file, machines] = optionalToml(oldRepo, "apps.toml");
  return new Map(
    Object.entries(machines).map(([name, raw]) => {
      const table = asTable(raw, file, name);
      description.omitUnknown(file, `${name}.`, table, ["available"]);
      return [name, texts(table.available, file, `${name}.available`)];
    }),
  );
}

function chooseProfile(
  description: Description,
  profiles: Map<string, ProfileDraft>,
  machine?: string,
): void {
  const how = "dotfiler config set profile NAME";
  if (machine !== undefined && !profiles.has("default")) {
    profiles.set("default", { include: [machine] });
    description.comments.set("profiles.default", "The machine that dartgun.toml names.");
    description.notes.push(`The default profile is ${machine}. To choose another: ${how}`);
  } else if (profiles.size > 0) {
    description.notes.push(`Each machine is a profile. Choose this one's: ${how}`);
  }
  description.manifest.profiles = Object.fromEntries(profiles);
}

export const dartgun: Reader = {
  name: "dartgun",
  looksFor: "dartgun.json",
  detect: (oldRepo) => configAmong(oldRepo, ["dartgun.json"]),
  claims: (_, file) => /^dartgun\.(json|toml)$/.test(baseName(file)),
  read(oldRepo, named) {
    const { disk, folder, home } = oldRepo;
    const file = named && baseName(named) !== "dartgun.toml" ? named : child(folder, "dartgun.json");
    const config = asTable(parseLiteral(textOf(disk, file), file, { bare: true }), file, "the top");
    const description = new Description(folder, home);
    const placements = new Placements(disk, description);
    description.omitUnknown(file, "", config, ["darts", "$schema"]);
    const darts = tablesIn(description, required(config, file, "darts"), file, "darts");
    const machine = thisMachine(oldRepo, description);
    const apps = appsByMachine(oldRepo, description);
    const machinesOf = ([key, dart]: [string, Table]): string[] =>
      texts(dart.machines, file, `${key}.machines`);
    const machines = [
      ...new Set([...texts(machine, file, ""), ...apps.keys(), ...darts.flatMap(machinesOf)]),
    ];
    const picked = new Map(machines.map((name) => [name, [] as string[]]));

    for (const [key, dart] of darts) {
      description.omitUnknown(file, `${key}.`, dart, [
        "location",
        "destination",
        "strategy",
        "machines",
        "for",
      ]);
      const mode = PLACEMENTS.get(String(dart.strategy ?? "symlink").toLowerCase());
      if (!mode) {
        description.omit(file, key, "its strategy is none of symlink, hardlink and copy");
        continue;
      }
      const app = dart.for ? asText(dart.for, file, `${key}.for`) : undefined;
      // A machine that apps.toml does not mention has every program.
      const able = [...new Set(dart.machines ? machinesOf([key, dart]) : machines)].filter((name) =>
        app === undefined || (apps.get(name)?.includes(app) ?? true)
      );
      const on = !dart.machines && able.length === machines.length ? undefined : able;
      const name = placements.add({
        file,
        key,
        name: app ?? baseName(String(dart.location)),
        source: dart.location,
        target: dart.destination,
        on,
        // A package that no profile picks would be wanted everywhere.
        spec: { mode, tags: app ? [app] : [], enabled: on?.length === 0 ? false : undefined },
      });
      if (name) on?.forEach((machine) => picked.get(machine)!.push(name));
    }
    chooseProfile(description, new Map([...picked].map(([name, packages]) => [name, { packages }])), machine);
    listOtherConfigs(disk, description, [file], (path) => /^dartgun.*\.json$/.test(baseName(path)));
    return placements.finish();
  },
};
