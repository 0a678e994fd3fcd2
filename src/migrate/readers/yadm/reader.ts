/** yadm. Its alternates and templates are read anew on each machine, so the manifest needs little more than to say so. */
import { isGitFolder } from "../../../git/git_folder.ts";
import { alternatesIn, whyNeverUsed } from "../../../source/naming/yadm/alternates.ts";
import { whyNotRendered } from "../../../source/naming/yadm/dialects.ts";
import type { Facts } from "../../../source/naming/yadm/facts.ts";
import { isAlternate, parseAlternate, plainPath, YADM_FOLDER } from "../../../source/naming/yadm/names.ts";
import type { Disk } from "../../../system/disk.ts";
import { unlessFailure } from "../../../system/errors.ts";
import { baseName, below, child, type Path } from "../../../system/path.ts";
import type { Description } from "../../description.ts";
import { isYadms, yadmGitFolder } from "../../home_repo/find.ts";
import type { OldRepo, Reader, Sign } from "../../reader.ts";
import { childrenOf, glance, isFile, isFolder } from "../../shared/files.ts";
import { describeCheckout } from "../bare.ts";
import { carryLocalSettings, factsOf } from "./machine_config.ts";

const BOOTSTRAP = `${YADM_FOLDER}/bootstrap`;
/** Those of yadm 3, 2 and 1. */
const ARCHIVES = [".local/share/yadm/archive", `${YADM_FOLDER}/files.gpg`, ".yadm/files.gpg"];
/** Deep enough for `.config/app/file`. The folder may be no repo at all, and huge. */
const SEARCH_DEPTH = 3;

/** Below the top, only folders with a dot are searched, since a home has few others. */
function findAlternate(disk: Disk, folder: Path, depth = 1): Path | undefined {
  for (const { name, kind } of unlessFailure(() => childrenOf(disk, folder)) ?? []) {
    const path = child(folder, name);
    if (isAlternate(name) && parseAlternate(name).unknown === undefined) return path;
    const isSearched = kind === "folder" && name !== ".git" && (depth > 1 || name.startsWith("."));
    const found = isSearched && depth < SEARCH_DEPTH && findAlternate(disk, path, depth + 1);
    if (found) return found;
  }
  return undefined;
}

function detect({ disk, folder }: OldRepo): Sign | undefined {
  if (isGitFolder(disk, folder)) return isYadms(disk, folder) ? { path: folder, kind: "config" } : undefined;
  const own = [YADM_FOLDER, ".local/share/yadm", ".yadm"].map((name) => child(folder, name));
  const ownFolder = own.find((path) => isFolder(disk, path));
  const path = ownFolder ?? findAlternate(disk, folder);
  return path && { path, kind: ownFolder ? "config" : "mark" };
}

/** yadm asks after a clone whether to run it. A machine that has yadm's repo is past that. */
function carryBootstrap(description: Description, hasYadm: boolean): void {
  const { manifest, config, notes } = description;
  manifest.prompts = { bootstrap: { text: `Run ~/${BOOTSTRAP}?`, default: false } };
  manifest.scripts = {
    bootstrap: { command: `{% if bootstrap %}cd && ${BOOTSTRAP}{% endif %}`, run: "once" },
  };
  if (hasYadm) config.push([["vars", "bootstrap"], false]);
  notes.push("A new machine is asked whether to run the bootstrap. If that calls yadm, change those lines.");
}

/** Later versions of yadm may use such a file, so it must not drop out in silence. */
function whyMiscased(facts: Facts, name: string): string | undefined {
  for (const { fact, value } of parseAlternate(name).conditions) {
    if (fact === "default" || facts.has(fact, value)) continue;
    const own = facts.get(fact);
    if (own.toLowerCase() === value.toLowerCase()) {
      return `this machine's ${fact} is spelled ${own}; rename it so`;
    }
  }
  return undefined;
}

function listWhatIsLeft(description: Description, disk: Disk, alternates: readonly Path[]): void {
  const { repo } = description;
  const facts = factsOf(description);
  for (const source of alternates) {
    const name = baseName(source);
    const { template } = parseAlternate(name);
    const reason = whyNeverUsed(disk, source) ?? whyMiscased(facts, name) ??
      (template && whyNotRendered(template));
    if (reason) description.omit(source, name.slice(name.indexOf("##", 1)), reason);
  }
  for (const archive of ARCHIVES.map((name) => child(repo, name)).filter((path) => isFile(disk, path))) {
    description.omit(
      archive,
      "encrypted files",
      "dotfiler does not open this archive; run yadm decrypt, and then dotfiler ingest --encrypt FILE for each file",
    );
  }
  const hooks = child(repo, `${YADM_FOLDER}/hooks`);
  for (const { name } of childrenOf(disk, hooks).filter(({ name }) => /^(pre|post)_/.test(name))) {
    description.omit(hooks, name, "it is not run; write it under [hooks]");
  }
}

function read(oldRepo: OldRepo): Description {
  const { disk, folder, home, gitFolder = yadmGitFolder(disk, home) } = oldRepo;
  const description = describeCheckout(oldRepo);
  const { manifest, notes } = description;
  manifest.names = "yadm";
  if (/^\s*alt-copy\s*=\s*(true|yes|on|1)\s*$/im.test(glance(disk, child(folder, `${YADM_FOLDER}/config`)))) {
    manifest.copy = ["*##*"];
  }
  if (gitFolder) carryLocalSettings(description, gitFolder);

  const alternates = alternatesIn(disk, folder);
  const hasBootstrap = isFile(disk, child(folder, BOOTSTRAP)) ||
    alternates.some((source) => plainPath(below(folder, source)) === BOOTSTRAP);
  if (hasBootstrap) carryBootstrap(description, gitFolder !== undefined);
  listWhatIsLeft(description, disk, alternates);
  if (alternates.length > 0) {
    notes.push(
      "Edit the files with ## in the repo. Those that yadm left in the home no longer count after setup -u.",
      "Give a new machine its class with: dotfiler config set vars.yadm_class NAME",
    );
  }
  return description;
}

export const yadm: Reader = {
  name: "yadm",
  looksFor: "its git folder, .config/yadm, or names such as .zshrc##os.Linux",
  hasOwnNames: true,
  detect,
  read,
};
