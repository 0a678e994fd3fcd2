import { unlessMissing } from "../../system/errors.ts";
import type { Manager, Probe } from "./manager.ts";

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
  validName: /^(@[\w.-]+\/)?[A-Za-z\d][\w.-]*(@[\w.^~+-]+)?$/,
  notFound: /404 .*(is not in (this|the npm) registry|could not be found)/,

  async installed(_, probe) {
    const list = (flags: string[]): Promise<string> =>
      probe.ask(["npm", "ls", "--global", "--depth=0", "--parseable", ...flags]).then(({ stdout }) => stdout);
    const flags = await prefixFlags(probe);
    const paths = await list([]) + (flags.length > 0 ? await list(flags) : "");
    const present = new Set(paths.matchAll(/\/node_modules\/(.+)$/gm).map(([, name]) => name));
    return (name) => present.has(name.replace(/(?<=.)@.*/, ""));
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
