import type { Manager } from "./manager.ts";
import { isInRange, splitRange } from "./semver.ts";

function plainName(name: string): string {
  return splitRange(name)[0].toLowerCase().replaceAll("_", "-");
}

/** cargo takes a version of fewer than three numbers only after an operator. */
function asArgument(name: string): string {
  return name.replace(/@(\d+(\.\d+)?)$/, "@=$1");
}

export const cargo: Manager = {
  program: "cargo",
  validName: /^[A-Za-z][\w-]*(@(([<>]=?|[=^~])?[\w.*+-]+)(, ?([<>]=?|[=^~])[\w.*+-]+)*)?$/,
  plainName,
  worksOneByOne: true,
  notFound: [
    /could not find `(?<name>[^`]+)` in registry(?:.* with version `=?(?<version>[^`]+)`)?/g,
    /cannot install package `(?<name>[^`]+)`, it has been yanked/g,
  ],
  // It ends with errors that only sum up.
  causes: [
    /^error\b(?!: (?:failed to compile|could not compile|could not find `|some crates failed)).*/m,
    /^Caused by:\n(.*)/m,
  ],

  async installed(_, probe) {
    const { stdout } = await probe.ask(["cargo", "install", "--list"]);
    const crates = [...stdout.matchAll(/^(\S+) v([^\s:]+)/gm)];
    return (name) => {
      const [, range] = splitRange(name);
      const [, crate] =
        crates.find(([, crate, version]) =>
          plainName(crate!) === plainName(name) && isInRange(version!, range)
        ) ?? [];
      return crate && range ? `${crate}@${range}` : crate;
    };
  },

  install: (names, { reinstall }) => [
    ["cargo", "install", "--locked", ...reinstall ? ["--force"] : [], "--", ...names.map(asArgument)],
  ],
};
