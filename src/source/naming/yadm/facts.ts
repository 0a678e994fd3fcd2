/** What yadm knows of a machine, in its own spelling. A var such as `yadm_os` takes the place of a fact. */
import { hostNames, osNames, parseOsRelease, readOrEmpty, userName, which } from "../../../system/machine.ts";
import type { NamingContext } from "../naming.ts";

export const FACTS = ["arch", "os", "distro", "distro_family", "class", "hostname", "user"] as const;
export type Fact = typeof FACTS[number];

export function varFor(fact: Fact): string {
  return `yadm_${fact}`;
}

/** yadm looks only in /etc, and takes off only double quotes. */
function fromOsRelease(key: string): string {
  return parseOsRelease(readOrEmpty("/etc/os-release"), (written) => written.replaceAll('"', ""))[key] ?? "";
}

/** The two sources spell it differently, as `Debian` and `debian`, and files are named for the one that yadm asks. */
function distro(): string {
  const program = which("lsb_release");
  if (!program) return fromOsRelease("ID");
  const { stdout } = new Deno.Command(program, { args: ["-si"], cwd: "/", stdin: "null" }).outputSync();
  return new TextDecoder().decode(stdout).trim();
}

function system(): string {
  if (Deno.build.os === "darwin") return "Darwin";
  return osNames().includes("wsl") ? "WSL" : "Linux";
}

const FINDERS: Readonly<Record<Fact, () => string>> = {
  arch: () => Deno.build.os === "darwin" && Deno.build.arch === "aarch64" ? "arm64" : Deno.build.arch,
  os: system,
  distro,
  distro_family: () => fromOsRelease("ID_LIKE"),
  class: () => "",
  hostname: () => hostNames()[1],
  user: userName,
};

export class Facts {
  readonly #found = new Map<Fact, string>();

  constructor(private readonly vars: NamingContext["vars"]) {}

  #given(fact: Fact): string[] {
    return [this.vars.get(varFor(fact)) ?? []].flat().map(String).filter(Boolean);
  }

  get classes(): string[] {
    return this.#given("class");
  }

  /** Of several classes, the last. */
  get(fact: Fact): string {
    return this.#given(fact).at(-1) ?? this.#found.getOrInsertComputed(fact, FINDERS[fact]);
  }

  has(fact: Fact, value: string): boolean {
    if (fact === "class") return this.classes.includes(value);
    if (!fact.startsWith("distro")) return this.get(fact) === value;
    return this.get(fact).replaceAll(" ", "_") === value.replaceAll(" ", "_");
  }
}
