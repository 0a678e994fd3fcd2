import type { Manager } from "./manager.ts";

const UNATTENDED = ["env", "DEBIAN_FRONTEND=noninteractive"];

/** Keep edited config files without asking, wait for another apt, and never read a name as a regular expression. */
const SETTINGS = [
  "Dpkg::Options::=--force-confdef",
  "Dpkg::Options::=--force-confold",
  "DPkg::Lock::Timeout=120",
  "APT::Cmd::Pattern-Only=true",
]
  .flatMap((setting) => ["-o", setting]);

export const apt: Manager = {
  program: "apt-get",
  system: true,
  needsRoot: true,
  // To apt-get, a "-" at the end of a name means "remove it".
  validName: /^[a-z\d][a-z\d+.-]*[a-z\d+](:[a-z\d]+)?$/,
  refresh: ["apt-get", "update"],
  notFound: /Unable to locate package|has no installation candidate/,
  repair: {
    symptom: /dpkg was interrupted/,
    argv: [...UNATTENDED, "dpkg", "--force-confold", "--configure", "-a"],
  },

  async installed(names, probe) {
    // It exits 1 when it does not know a name, and still reports the rest.
    const { stdout } = await probe.ask([
      "dpkg-query",
      "--show",
      "--showformat=${db:Status-Status} ${Package} ${Architecture}\\n",
      "--",
      ...names,
    ]);
    const present = new Set(
      stdout.matchAll(/^installed (\S+) (\S+)/gm).flatMap(([, name, arch]) => [name, `${name}:${arch}`]),
    );
    return (name) => present.has(name);
  },

  async lacking(names, probe) {
    const [sources, policy] = await Promise.all([
      probe.ask(["apt-cache", "policy"]),
      probe.ask(["apt-cache", "-o", "APT::Cmd::Pattern-Only=true", "policy", "--", ...names]),
    ]);
    if (!/ Packages$/m.test(sources.stdout)) return undefined;
    const known = new Set(
      policy.stdout.matchAll(/^([^\s:]+)\S*:\n.*\n +Candidate: [^(]/gm).map(([, name]) => name),
    );
    return names.filter((name) => !known.has(name.split(":")[0]));
  },

  install: (names, { reinstall }) => [
    [
      ...UNATTENDED,
      "apt-get",
      "install",
      "-y",
      "--no-remove",
      ...SETTINGS,
      ...reinstall ? ["--reinstall"] : [],
      "--",
      ...names,
    ],
  ],
};
