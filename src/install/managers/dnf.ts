import { listedIn, type Manager } from "./manager.ts";

export const dnf: Manager = {
  program: "dnf",
  system: true,
  needsRoot: true,
  validName: /^\w[\w+.-]*$/,
  notFound: /No match for argument|are not available in repositories|installed, but not available/,
  installed: async (_, probe) =>
    listedIn((await probe.ask(["rpm", "-qa", "--queryformat", "%{NAME}\\n"])).stdout),
  // It reinstalls only the very version that is installed, which the repositories drop at the next update.
  install: (names, { reinstall }) =>
    (reinstall ? ["upgrade", "reinstall"] : ["install"]).map((verb) => ["dnf", verb, "-y", ...names]),
};
