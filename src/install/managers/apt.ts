import { installed, lacking, plainName } from "./apt_queries.ts";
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
  validName: /^[a-z\d][a-z\d+.-]*[a-z\d+](:[a-z\d]+)?(=\d[\w+.:~-]*(?<!-))?$/,
  plainName,
  installed,
  lacking,
  refresh: ["apt-get", "update"],
  notFound: [
    /Unable to locate package (?<name>\S+)/g,
    /Package '(?<name>\S+)' has no installation candidate/g,
    /Version '(?<version>\S+)' for '(?<name>\S+)' was not found/g,
  ],
  causes: [
    /^ \S+ : (?:Depends|PreDepends|Conflicts|Breaks): .*/m,
    /^dpkg: (error processing .*\s+.*)/m,
    /^E: .*/m,
  ],
  repair: {
    symptom: /dpkg was interrupted/,
    argv: [...UNATTENDED, "dpkg", "--force-confold", "--configure", "-a"],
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
      ...names.some((name) => name.includes("=")) ? ["--allow-downgrades"] : [],
      "--",
      ...names,
    ],
  ],
};
