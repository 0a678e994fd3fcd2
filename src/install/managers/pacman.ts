import { listedIn, type Manager } from "./manager.ts";

/** It has no refresh: on Arch, new lists without a full upgrade leave a system that is not supported. */
export const pacman: Manager = {
  program: "pacman",
  system: true,
  needsRoot: true,
  validName: /^[\w@+][\w@+.-]*$/,
  notFound: /target not found/,
  badLists: {
    symptom: /use '-Sy' to download|failed retrieving file .* 404/,
    hint: "upgrade the system with pacman -Syu",
  },
  installed: async (_, probe) => listedIn((await probe.ask(["pacman", "-Qq"])).stdout),
  install: (
    names,
    { reinstall },
  ) => [["pacman", "-S", "--noconfirm", ...reinstall ? [] : ["--needed"], "--", ...names]],
};
