import { linesOf, type Manager, type Probe } from "./manager.ts";

const RPM_FORMAT = "%{NAME}\\t%{EPOCHNUM}\\t%{VERSION}\\t%{RELEASE}\\t%{ARCH}[\\t%{PROVIDENAME}]\\n";

function isGroup(name: string): boolean {
  return name.startsWith("@");
}

/** From each way to write an installed package, and from all that it provides, to the name to reinstall it by. */
async function installedPackages(probe: Probe): Promise<Map<string, string>> {
  const { stdout } = await probe.ask(["rpm", "-qa", "--queryformat", RPM_FORMAT]);
  const packages = new Map<string, string>();
  for (const line of linesOf(stdout)) {
    const [name = "", epoch, version, release, arch, ...provides] = line.split("\t");
    const versioned = [`${name}-${version}`, `${name}-${epoch}:${version}`].flatMap((start) => [
      start,
      `${start}-${release}`,
      `${start}-${release}.${arch}`,
    ]);
    for (const form of [name, `${name}.${arch}`, ...versioned]) packages.set(form, form);
    for (const provided of provides) packages.getOrInsert(provided, name);
  }
  return packages;
}

/** The ids and titles of the installed groups and environments, in lower case. Neither way uses the network. */
async function installedGroups(probe: Probe): Promise<string[]> {
  const dnfSays = async (...args: string[]): Promise<string> => (await probe.ask(["dnf", ...args])).stdout;
  let rows: RegExpExecArray[];
  if ((await dnfSays("--version")).startsWith("dnf5")) {
    const tables = await dnfSays("--disable-repo=*", "group", "list", "--installed", "--hidden") +
      await dnfSays("--disable-repo=*", "environment", "list", "--installed");
    rows = [...tables.matchAll(/^(\S+) +(.*?) +yes$/gm)];
  } else {
    // dnf 4 takes only one of these three as a flag, but all of them as words.
    const list = await dnfSays("--cacheonly", "group", "list", "installed", "hidden", "ids");
    rows = [...list.matchAll(/^ +(.*) \((\S+)\)/gm)];
  }
  return rows.flatMap((row) => row.slice(1)).map((name) => name.toLowerCase());
}

export const dnf: Manager = {
  program: "dnf",
  system: true,
  needsRoot: true,
  // A package with or without its version and architecture, a provide such as pkgconfig(zlib), or a group.
  validName: /^(\w[\w+.:~^-]*(\([\w+.:/-]+\))?|@\w[\w+. -]*)$/,
  plainName: (name) => name.replace(/^@/, "").replace(/-\d[^-]*(-\d[^-]*)?$/, ""),
  notFound: [
    /No match for argument: (?<name>.+)/g,
    /Module or Group '(?<name>.+)' is not available/g,
    /All matches were filtered out by .* for argument: (?<name>.+)/g,
    /Argument '(?<name>.+)' matches only (?:source|excluded) packages/g,
    /ackages for argument '(?<name>.+)' (?:are not available in repositories|installed, but not available)/g,
    /Installed package (?<name>\S+) (?:\(from .*\) )?not available/g,
  ],
  // With skip_broken or strict=False in its configuration.
  leftOut: /^Skipping packages with|^ ?Problem\b/m,
  causes: [
    /nothing provides .*/,
    /Problem(?: \d+)?: (.*(?:\n +- .*)*)/,
    /file \S+ .*conflicts (?:with|between) .*/,
    /installing package .* needs .*/,
    /^.*scriptlet failed.*/m,
  ],

  async installed(names, probe) {
    const packages = await installedPackages(probe);
    const groups = names.some(isGroup) ? await installedGroups(probe) : [];
    return (name) =>
      groups.includes(name.slice(1).toLowerCase()) && isGroup(name) ? name : packages.get(name);
  },

  install(names, { reinstall }) {
    if (!reinstall) return [["dnf", "install", "-y", ...names]];
    // It reinstalls no group, and only the very version that is installed, which the repositories drop at the
    // next update.
    const packages = names.filter((name) => !isGroup(name));
    return [
      ["dnf", "upgrade", "-y", ...names],
      ...packages.length > 0 ? [["dnf", "reinstall", "-y", ...packages]] : [],
    ];
  },
};
