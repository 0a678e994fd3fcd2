/** The queries are those that brew answers without starting Ruby, which is slow and resets sudo's timestamp. */
import { unlessMissing } from "../../system/errors.ts";
import { baseName } from "../../system/path.ts";
import { type Installed, linesOf, type Manager, type Probe } from "./manager.ts";

type Kind = "--formula" | "--cask";

/** `python@3.12` is a formula of its own, so no name has a version to take off. */
function plainName(name: string): string {
  return name.toLowerCase().replace(/\/homebrew-(?=.*\/)/, "/");
}

/** The tap that a name asks for. Homebrew's own are left out, since packages move between them. */
function tapOf(name: string): string | undefined {
  return /^(?!homebrew\/)(.+)\//.exec(plainName(name))?.[1];
}

/** It lists each package without its tap, and a renamed one by its old name too. */
async function listed(kind: Kind, probe: Probe): Promise<Installed> {
  const names = linesOf((await probe.ask(["brew", "list", kind, "-1"])).stdout);
  return (name) => names.includes(baseName(plainName(name))) ? name : undefined;
}

async function installedFormulae(names: readonly string[], probe: Probe): Promise<Installed> {
  const inList = await listed("--formula", probe);
  if (names.every((name) => inList(name) && !tapOf(name))) return inList;
  const prefix = (await probe.ask(["brew", "--prefix"])).stdout.trim();
  return (name) => {
    // opt/ has a link to each formula by its name, and by each of its aliases.
    const path = `${prefix}/opt/${baseName(plainName(name))}/INSTALL_RECEIPT.json`;
    const receipt = unlessMissing(() => Deno.readTextFileSync(path));
    if (receipt === undefined) return inList(name);
    const [wanted, actual] = [tapOf(name), /"tap": *"([^"]+)"/.exec(receipt)?.[1]];
    return wanted && actual && wanted !== actual.toLowerCase() ? undefined : name;
  };
}

function homebrew(kind: Kind): Omit<Manager, "installed"> {
  return {
    program: "brew",
    validName: /^(\w[\w-]*\/[\w-]+\/)?\w[\w@+.-]*$/,
    plainName,
    worksOneByOne: true,
    notFound: [
      /No available formula (?:or cask )?with the name "(?<name>[^"]+)"(?! \(dependency of)/g,
      /Cask '(?<name>[^']+)' is unavailable/g,
    ],
    causes: [/^Error: (?:.*:\n)?.*/m],
    install: (names, { reinstall }) => [["brew", reinstall ? "reinstall" : "install", kind, ...names]],
  };
}

export const brew: Manager = { ...homebrew("--formula"), system: true, installed: installedFormulae };
export const cask: Manager = {
  ...homebrew("--cask"),
  os: "darwin",
  installed: (_, probe) => listed("--cask", probe),
};
