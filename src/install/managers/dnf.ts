import { listedIn, type Manager } from "./manager.ts";

export const dnf: Manager = {
  program: "dnf",
  system: true,
  needsRoot: true,
  validName: /^\w[\w+.-]*$/,
  notFound: /No match for argument/,
  installed: async (_, probe) =>
    listedIn((await probe.ask(["rpm", "-qa", "--queryformat", "%{NAME}\\n"])).stdout),
  install: (names, { reinstall }) => [["dnf", reinstall ? "reinstall" : "install", "-y", ...names]],
};
