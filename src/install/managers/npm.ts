import { unlessMissing } from "../../system/errors.ts";
import type { Manager, Probe } from "./manager.ts";
import { isInRange, splitRange } from "./semver.ts";

/** npm's own prefix if it is the user's; else `~/.local`, so that no package's script runs as root. */
async function prefixFlags({ ask, home }: Probe): Promise<string[]> {
  const prefix = (await ask(["npm", "prefix", "--global"])).stdout.trim();
  const owner = prefix ? unlessMissing(() => Deno.statSync(prefix).uid) : undefined;
  return owner === undefined || owner === Deno.uid() || Deno.uid() === 0
    ? []
    : ["--prefix", `${home}/.local`];
}

export const npm: Manager = {
  program: "npm",
  validName: /^(@[\w.-]+\/)?[A-Za-z\d][\w.-]*(@([<>]=?|=)?[\w.^~*+-]+( [<>]=?[\w.+-]+)*)?$/,
  plainName: (name) => splitRange(name)[0],
  notFound: [
    /404 .*'(?<name>[^']+)' (?:is not in (?:this|the npm) registry|could not be found)/g,
    /No matching version found for (?<name>.+)\.$/gm,
  ],
  // Every line starts as an error does, and the last only names npm's log.
  causes: [
    /^npm (?:error|ERR!) (Error: .*)/m,
    /^npm (?:error|ERR!) (?!code |syscall |path |dest |errno |command |A complete log)(\S.*)/m,
    /^npm (?:error|ERR!) (command (?!failed).*)/m,
  ],

  async installed(_, probe) {
    const list = async (flags: string[]): Promise<string> =>
      (await probe.ask(["npm", "ls", "--global", "--depth=0", "--parseable", "--long", ...flags])).stdout;
    const flags = await prefixFlags(probe);
    // Each line is FOLDER:NAME@VERSION.
    const lines = await list([]) + (flags.length > 0 ? await list(flags) : "");
    const packages = [...lines.matchAll(/^.*\/node_modules\/([^:\n]+)(?::@?[^@\n]+@([^:\n]*))?/gm)];
    return (text) => {
      const [wanted, range] = splitRange(text);
      return packages.some(([, name, version = ""]) => name === wanted && isInRange(version, range))
        ? text
        : undefined;
    };
  },

  install: async (names, { reinstall }, probe) => [
    [
      "npm",
      "install",
      "--global",
      ...await prefixFlags(probe),
      ...reinstall ? ["--force"] : [],
      "--",
      ...names,
    ],
  ],
};
