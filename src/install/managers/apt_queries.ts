/** What dpkg has installed, and what apt's lists offer. */
import { archNames } from "../../system/machine.ts";
import type { Installed, Probe } from "./manager.ts";

/** `NAME[:ARCH][=VERSION]`. The machine's own architecture counts as none. */
interface Spec {
  readonly name: string;
  readonly foreignArch?: string;
  readonly version?: string;
}

function parse(text: string): Spec {
  const [, name = "", arch = "all", version] = /^([^:=]*)(?::([^=]+))?(?:=(.*))?/.exec(text)!;
  const isOwn = ["all", "any", "native", ...archNames()].includes(arch);
  return { name, foreignArch: isOwn ? undefined : arch, version };
}

function nameWithArch({ name, foreignArch }: Spec): string {
  return foreignArch ? `${name}:${foreignArch}` : name;
}

export function plainName(text: string): string {
  return nameWithArch(parse(text));
}

interface Policy {
  readonly spec: Spec;
  readonly isInstalled: boolean;
  /** Empty for a virtual package. */
  readonly versions: readonly string[];
}

async function aptCache(verb: string, names: readonly string[], probe: Probe): Promise<string> {
  if (names.length === 0) return "";
  const argv = ["apt-cache", "-o", "APT::Cmd::Pattern-Only=true", verb, "--", ...names.map(plainName)];
  return (await probe.ask(argv)).stdout;
}

/** A name without an architecture means a foreign package if there is no other, as with `wine32`. */
async function policiesOf(
  names: readonly string[],
  probe: Probe,
): Promise<(name: string) => Policy | undefined> {
  const output = await aptCache("policy", names, probe);
  const blocks = output.matchAll(/^(\S+):\n +Installed: (\S+)\n +Candidate: (\S+)\n((?: .*\n)*)/gm);
  const policies = [...blocks].map(([, name, installed, candidate, table]): Policy => ({
    spec: parse(name!),
    isInstalled: installed !== "(none)",
    versions: candidate === "(none)"
      ? []
      : [candidate!, ...table!.matchAll(/^ [ *]{3} (\S+) /gm).map(([, version]) => version!)],
  }));
  return (name) =>
    policies.find(({ spec }) => nameWithArch(spec) === plainName(name)) ??
      policies.find(({ spec }) => spec.name === plainName(name));
}

const DPKG_FORMAT = "${db:Status-Status} ${Package} ${Architecture} ${Version} ${Provides}\\n";

export async function installed(names: readonly string[], probe: Probe): Promise<Installed> {
  const { stdout } = await probe.ask(["dpkg-query", "--show", `--showformat=${DPKG_FORMAT}`]);
  const rows = stdout.matchAll(/^(?:installed|triggers-\w+) (\S+) (\S+) ?(\S*) ?(.*)/gm);
  const packages = [...rows].map(([, name, arch, version, provides]) => ({
    spec: parse(`${name}:${arch}=${version}`),
    provides: [...provides!.matchAll(/([^\s,]+)(?: \(= (\S+)\))?/g)],
  }));
  const foreignNames = packages.filter(({ spec }) => spec.foreignArch).map(({ spec }) => spec.name);
  const policyOf = await policiesOf(names.filter((name) => foreignNames.includes(name)), probe);

  return (text) => {
    if (policyOf(text)?.isInstalled) return text;
    const wanted = parse(text);
    const fits = (name?: string, version?: string): boolean =>
      name === wanted.name && (wanted.version === undefined || wanted.version === version);
    const ofArch = packages.filter(({ spec }) => spec.foreignArch === wanted.foreignArch);
    if (ofArch.some(({ spec }) => fits(spec.name, spec.version))) return text;
    const provider = ofArch.find(({ provides }) => provides.some(([, name, version]) => fits(name, version)));
    return provider && nameWithArch(provider.spec);
  };
}

/** Those of these virtual packages that apt would install: the ones that just one package provides. */
async function withOneProvider(names: readonly string[], probe: Probe): Promise<string[]> {
  const output = await aptCache("showpkg", names, probe);
  return output.split(/^Package: /m).flatMap((block) => {
    const providers = block.split("Reverse Provides:")[1]?.match(/^[^\s:]+/gm);
    return new Set(providers).size === 1 ? [plainName(block.split("\n")[0]!)] : [];
  });
}

export async function lacking(names: readonly string[], probe: Probe): Promise<string[] | undefined> {
  const [sources, policyOf] = await Promise.all([
    probe.ask(["apt-cache", "policy"]),
    policiesOf(names, probe),
  ]);
  if (!/ Packages$/m.test(sources.stdout)) return undefined;
  const provided = await withOneProvider(
    names.filter((name) => policyOf(name)?.versions.length === 0),
    probe,
  );
  return names.filter((name) => {
    const { version } = parse(name);
    const versions = policyOf(name)?.versions ?? [];
    if (version !== undefined) return !versions.includes(version);
    return versions.length === 0 && !provided.includes(plainName(name));
  });
}
