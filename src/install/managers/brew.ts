import { baseName } from "../../system/path.ts";
import { listedIn, type Manager } from "./manager.ts";

function homebrew(kind: "--formula" | "--cask"): Manager {
  return {
    program: "brew",
    validName: /^([\w-]+\/[\w-]+\/)?\w[\w@+.-]*$/,
    notFound: /No available formula|Cask '.*' is unavailable|No Cask with this name/,
    // It lists a tap's package without the tap.
    installed: async (_, probe) => listedIn((await probe.ask(["brew", "list", kind, "-1"])).stdout, baseName),
    install: (names, { reinstall }) => [["brew", reinstall ? "reinstall" : "install", kind, ...names]],
  };
}

export const brew: Manager = { ...homebrew("--formula"), system: true };
export const cask: Manager = { ...homebrew("--cask"), os: "darwin" };
