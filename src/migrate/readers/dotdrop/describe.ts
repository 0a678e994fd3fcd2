/** Reads the config once for each profile, since imports and paths may depend on it, and joins the results. */
import type { Disk } from "../../../system/disk.ts";
import { expand, parent, type Path } from "../../../system/path.ts";
import { brokenConfig, type Description, type PackageDraft } from "../../description.ts";
import { letLastWin, type ListEntry } from "../../shared/precedence.ts";
import { Ranking } from "../../shared/ranking.ts";
import { hooksOf, listUnused } from "./commands.ts";
import { family, loadConfig } from "./config.ts";
import { convertDotfile, type View } from "./dotfile.ts";
import { draftProfiles, type Outcome } from "./profiles.ts";
import { type Reading, rendererFor } from "./reading.ts";
import { tablesOf } from "./variables.ts";

const ABOUT_SCRIPTS =
  "dotdrop drops the executable bit in a copied folder. Remove `executable = false` to make the scripts executable.";

class Describer {
  readonly #documents: Reading["documents"] = new Map();
  readonly #contents: View["contents"] = new Map();
  readonly #ranking = new Ranking();
  /** Packages by dotfile and content: profiles that see a dotfile alike share one. */
  readonly #packages = new Map<string, string>();
  readonly #used = new Set<string>();

  constructor(
    private readonly disk: Disk,
    private readonly description: Description,
    private readonly file: Path,
  ) {}

  #view(profile?: string): View {
    const { disk, description, file } = this;
    const reading = { disk, description, profile, documents: this.#documents };
    const config = loadConfig(reading, file);
    const dotpath = expand(parent(file), description.home, String(config.settings.dotpath ?? "dotfiles"));
    const isPartial = profile === undefined ||
      config.profiles.values().some(({ include }) => include.includes(profile));
    return {
      ...reading,
      config,
      isPartial,
      contents: this.#contents,
      renderer: rendererFor(reading, config.variables, [dotpath]),
    };
  }

  #add(key: string, spec: PackageDraft, about?: string): string {
    const comment = [about, spec.executable === false && ABOUT_SCRIPTS].filter(Boolean).join("\n");
    return this.#packages.getOrInsertComputed(
      JSON.stringify([key, spec]),
      () => this.description.addPackage(key, spec, comment),
    );
  }

  #outcome(name: string, view: View): Outcome {
    const { description } = this;
    const { config } = view;
    const members = family(config, name, "own first");
    const { file = this.file, include = [] } = members[0] ?? {};
    const omit = (part: string, reason: string): void =>
      description.omit(file, `profiles.${name}.${part}`, reason);
    for (const inner of include) {
      if (!config.profiles.has(inner)) omit("include", `there is no profile "${inner}"`);
    }

    const calls = new Set(members.flatMap(({ actions }) => actions));
    const { before, after } = hooksOf({ description, file, key: `profiles.${name}.actions` }, config, [
      ...calls,
    ]);
    const afterFiles: string[] = [];
    const claims: ListEntry[] = [];
    for (const key of new Set(members.flatMap(({ dotfiles }) => dotfiles))) {
      const isRepeat = this.#used.has(key);
      this.#used.add(key);
      const dotfile = config.dotfiles.get(key);
      if (!dotfile) omit("dotfiles", `there is no dotfile "${key}"`);
      const converted = dotfile && convertDotfile(view, key, dotfile);
      if (converted === undefined) continue;
      if ("spec" in converted) {
        claims.push({
          name: this.#add(
            key,
            converted.spec,
            isRepeat ? `${key}, as the profile ${name} has it.` : undefined,
          ),
          targets: converted.targets,
        });
      } else {
        before.push(...converted.before);
        afterFiles.push(...converted.after);
      }
    }
    for (const [winner, loser] of letLastWin(this.#ranking, claims)) {
      omit("dotfiles", `${winner} should cover ${loser}, but another profile has them the other way round`);
    }
    if (after.length > 0) {
      omit("actions", "post actions run after every setup, not only after one that changes a file");
    }
    const packages = claims.map(({ name }) => name);
    return { include, packages, before, after: [...afterFiles, ...after], ...tablesOf(config.variables) };
  }

  #addUnused(view: View): void {
    for (const [key, dotfile] of view.config.dotfiles) {
      if (this.#used.has(key)) continue;
      this.#used.add(key);
      const converted = convertDotfile({ ...view, isPartial: true }, key, dotfile);
      if (converted && "spec" in converted) {
        this.#add(key, { ...converted.spec, enabled: false }, "No profile has this one.");
      } else if (converted) {
        this.description.omit(dotfile.file, `dotfiles.${key}`, "it has no file, and no profile has it");
      }
    }
  }

  /** Returns the files that it has read. */
  run(): Path[] {
    const { description, file } = this;
    const { manifest, notes } = description;
    // Any file with a tag is a template, and none loses an ending.
    Object.assign(manifest, { syntax: "dotdrop", templates: ["*"], suffix: "" });
    const base = this.#view();
    const document = this.#documents.get(file)!;
    if (!("dotfiles" in document || "config" in document)) {
      throw brokenConfig(file, "it has neither config nor dotfiles");
    }
    const dotpath = description.source(String(base.config.settings.dotpath ?? "dotfiles"), parent(file));
    if (dotpath !== undefined) {
      const { keepdot, link_on_import = "nolink" } = base.config.settings;
      manifest.include_paths = [dotpath];
      manifest.ingest = {
        folder: dotpath,
        keep_dot: Boolean(keepdot),
        mode: link_on_import === "nolink" ? "copy" : undefined,
      };
    }

    const views = new Map([...base.config.profiles.keys()].map((name) => [name, this.#view(name)]));
    const outcomes = new Map([...views].map(([name, view]) => [name, this.#outcome(name, view)]));
    for (const view of [base, ...views.values()]) this.#addUnused(view);
    listUnused(description, base.config);
    const tables = tablesOf(base.config.variables);
    Object.assign(manifest, tables, { profiles: draftProfiles(outcomes, tables) });
    this.#ranking.raiseWinners(description);

    if (views.size > 0) {
      notes.push(
        `Unless the host is named like a profile (${
          [...views.keys()].join(", ")
        }), run: dotfiler config set profile NAME`,
      );
    }
    if (base.config.actions.size > 0) {
      notes.push("Actions are hooks now: they run in the repo, and one that fails stops those after it.");
    }
    return [...this.#documents.keys()];
  }
}

/** Returns the config, and the files that it imports. */
export function describe(disk: Disk, description: Description, file: Path): Path[] {
  return new Describer(disk, description, file).run();
}
