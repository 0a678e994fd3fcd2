/** What `.chezmoi` tells a template, and the variables that a script gets. */
import { archNames, hostNames, osNames, osRelease, readOrEmpty, userName } from "../../../system/machine.ts";
import type { NamingContext } from "../naming.ts";
import type { Table } from "./documents.ts";

/** `VERSION_ID` becomes `versionID`. */
function camelCase(key: string): string {
  const [first, ...rest] = key.toLowerCase().split("_");
  const capital = (word: string): string =>
    /^(id|url)$/.test(word) ? word.toUpperCase() : word.replace(/^./, (letter) => letter.toUpperCase());
  return first + rest.map(capital).join("");
}

function kernel(): Table {
  const names = osNames()[0] === "linux" ? ["osrelease", "ostype", "version"] : [];
  return Object.fromEntries(names.map((name) => [name, readOrEmpty(`/proc/sys/kernel/${name}`).trim()]));
}

export function machineFacts({ repo, root, home }: NamingContext): Table {
  const [fqdnHostname, hostname] = hostNames();
  const gid = String(Deno.gid());
  return {
    arch: archNames()[1],
    args: ["chezmoi", "apply"],
    cacheDir: `${home}/.cache/chezmoi`,
    command: "apply",
    commandDir: home,
    configFile: `${home}/.config/chezmoi/chezmoi.toml`,
    destDir: home,
    executable: "chezmoi",
    flags: { force: false },
    fqdnHostname,
    gid,
    group: new RegExp(`^([^:]*):[^:]*:${gid}:`, "m").exec(readOrEmpty("/etc/group"))?.[1] ?? "",
    homeDir: home,
    hostname,
    kernel: kernel(),
    os: osNames()[0],
    osRelease: Object.fromEntries(Object.entries(osRelease()).map(([key, value]) => [camelCase(key), value])),
    pathListSeparator: ":",
    pathSeparator: "/",
    rawHomeDir: home,
    sourceDir: root,
    uid: String(Deno.uid()),
    username: userName(),
    // Repos compare this with the oldest version that they work with.
    version: { builtBy: "dotfiler", commit: "", date: "", version: "2.999.0" },
    windowsVersion: {},
    workingTree: repo,
  };
}

/** `osRelease.versionID` becomes `CHEZMOI_OS_RELEASE_VERSION_ID`. */
export function variablesOf(facts: Table, prefix = "CHEZMOI"): Record<string, string> {
  const variables: Record<string, string> = prefix === "CHEZMOI" ? { CHEZMOI: "1" } : {};
  for (const [key, value] of Object.entries(facts)) {
    const name = `${prefix}_${key.replace(/(?<=[a-z])(?=[A-Z])/g, "_").toUpperCase()}`;
    if (typeof value === "string") variables[name] = value;
    else if (Array.isArray(value)) variables[name] = value.join(" ");
    else if (typeof value === "object") Object.assign(variables, variablesOf(value as Table, name));
  }
  return variables;
}
