/** dotbot. The main config is for every machine, and each of the others becomes a profile. */
import { Failure } from "../../../system/errors.ts";
import { baseName, below, child, type Path } from "../../../system/path.ts";
import { listed } from "../../../system/words.ts";
import { Description, type ProfileDraft } from "../../description.ts";
import type { OldRepo, Reader, Sign } from "../../reader.ts";
import { attempt } from "../../shared/attempt.ts";
import { configAmong, glance } from "../../shared/files.ts";
import { configsIn, hasDirectives, listsIn, NAMES, sharedAmong, stemOf } from "./configs.ts";
import { Directives, readDirectives } from "./directives.ts";

function detect(oldRepo: OldRepo): Sign | undefined {
  const usual = configAmong(oldRepo, NAMES);
  if (usual) return usual;
  const [first, another] = configsIn(oldRepo.disk, oldRepo.folder);
  return first && { path: another ? oldRepo.folder : first, kind: "mark" };
}

function addProfiles(
  { disk, folder }: OldRepo,
  description: Description,
  directives: Directives,
  others: readonly Path[],
): void {
  const lists = listsIn(disk, folder);
  const profiles = new Map<string, ProfileDraft>();
  const nameByStem = new Map<string, string>();
  for (const file of others) {
    let name = stemOf(file);
    while (lists.has(name) || profiles.has(name)) name += "-config";
    const profile = { packages: [] };
    // A config that this machine may never use must not stop the rest.
    const failure = attempt(() => directives.add(file, readDirectives(disk, file), profile));
    if (failure instanceof Failure) {
      description.omit(file, "the rest of the file", failure.message.replace(`${folder}/`, ""));
    }
    profiles.set(name, profile);
    nameByStem.set(stemOf(file), name);
    description.comments.set(`profiles.${name}`, `From ${below(folder, file)}.`);
  }
  for (const [name, stems] of lists) {
    profiles.set(name, { include: stems.flatMap((stem) => nameByStem.get(stem) ?? []) });
  }
  description.manifest.profiles = Object.fromEntries(profiles);
  description.notes.push(
    `Each of these configs is a profile, and is placed only where it is chosen: ${
      listed(others.map((file) => below(folder, file)))
    }.`,
    `The profiles are ${listed([...lists.keys(), ...nameByStem.values()])}. To choose one: ` +
      "dotfiler config set profile NAME. For several, write a profile that has them as its include.",
  );
}

function read(oldRepo: OldRepo, file: Path | undefined): Description {
  const { disk, folder, home } = oldRepo;
  const description = new Description(folder, home);
  const directives = new Directives(disk, description);
  const configs = configsIn(disk, folder);
  const main = file ?? (configs.length === 0 ? child(folder, NAMES[0]!) : undefined);
  const shared = new Set([...sharedAmong(disk, folder, configs), ...main ? [main] : []]);
  for (const config of shared) directives.add(config, readDirectives(disk, config));
  const others = configs.filter((config) => !shared.has(config));
  if (others.length > 0) addProfiles(oldRepo, description, directives, others);
  directives.finish();

  const { manifest, notes } = description;
  if (shared.size > 1) {
    notes.push(`Every machine gets these configs: ${listed([...shared].map((one) => below(folder, one)))}.`);
  }
  if ([manifest, ...Object.values(manifest.profiles ?? {})].some(({ hooks }) => hooks)) {
    notes.push(
      "Shell commands are hooks now: their output is shown, and one that fails stops those after it.",
    );
  }
  return description;
}

export const dotbot: Reader = {
  name: "dotbot",
  looksFor: "install.conf.yaml",
  detect,
  claims: ({ disk }, file) =>
    NAMES.includes(baseName(file)) || hasDirectives(disk, file) || /^- +link: *$/m.test(glance(disk, file)),
  owns: ({ disk, folder }, file) => configsIn(disk, folder).includes(file),
  read,
};
