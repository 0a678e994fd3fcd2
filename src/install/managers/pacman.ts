import { linesOf, type Manager, type Probe } from "./manager.ts";

/** The installed package that satisfies each of these names, for those that one does. */
async function providersOf(names: readonly string[], probe: Probe): Promise<Map<string, string>> {
  if (names.length === 0) return new Map();
  // It answers in order, with the package on one stream or an error on the other.
  const { stdout, stderr } = await probe.ask(["pacman", "-Qq", "--", ...names]);
  const found = names.filter((name) => !stderr.includes(`package '${name}' was not found`));
  const packages = linesOf(stdout);
  const isWholeAnswer = packages.length === found.length;
  return new Map(packages.map((provider, index) => [isWholeAnswer ? found[index]! : provider, provider]));
}

/** A package of a group, and the installed one that satisfies it. */
interface Member {
  readonly name: string;
  readonly provider?: string;
}

/** The members of those of these names that are groups. */
async function groupsAmong(names: readonly string[], probe: Probe): Promise<Map<string, Member[]>> {
  const groups = new Map<string, Member[]>();
  if (names.length === 0) return groups;
  const { stdout } = await probe.ask(["pacman", "-Sg", "--", ...names]);
  const rows = [...stdout.matchAll(/^(\S+) (\S+)$/gm)];
  const providers = await providersOf([...new Set(rows.map(([, , name]) => name!))], probe);
  for (const [, group, name] of rows) {
    groups.getOrInsert(group!, []).push({ name: name!, provider: providers.get(name!) });
  }
  return groups;
}

/** A group goes by its members if another package stands in for one of them, since the two may conflict. */
function targetsFor(name: string, members: readonly Member[], reinstall: boolean): string[] {
  if (members.every(({ name, provider = name }) => provider === name)) return [name];
  if (reinstall) return members.map(({ name, provider }) => provider ?? name);
  return members.filter(({ provider }) => !provider).map(({ name }) => name);
}

function plainName(name: string): string {
  return name.replace(/[<>=].*/, "");
}

/** It has no refresh: on Arch, new lists without a full upgrade leave a system that is not supported. */
export const pacman: Manager = {
  program: "pacman",
  system: true,
  needsRoot: true,
  validName: /^[\w@+][\w@+.-]*(([<>]=?|=)\w[\w:+.~-]*)?$/,
  plainName,
  notFound: [/target not found: (?<name>\S+)/g],
  causes: [
    /^:: (unable to satisfy dependency .*|.* breaks dependency .*)/m,
    /^:: (.* are in conflict)/m,
    /^.* exists in (?:filesystem|both).*/m,
    /error: .*/,
  ],
  badLists: {
    symptom: /use '-Sy' to download|failed retrieving file .* 404/,
    hint: "upgrade the system with pacman -Syu",
  },

  async installed(names, probe) {
    const providers = await providersOf(names, probe);
    const groups = await groupsAmong(names.filter((name) => !providers.has(name)), probe);
    return (name) => {
      const provider = providers.get(name);
      const isWholeGroup = groups.get(name)?.every((member) => member.provider);
      return provider === plainName(name) || isWholeGroup ? name : provider;
    };
  },

  async install(names, { reinstall }, probe) {
    const groups = await groupsAmong(names, probe);
    const targets = names.flatMap((name) => targetsFor(name, groups.get(name) ?? [], reinstall));
    return [["pacman", "-S", "--noconfirm", ...reinstall ? [] : ["--needed"], "--", ...targets]];
  },
};
