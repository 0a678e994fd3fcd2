import type { Manager } from "./manager.ts";
import { meetsSpecifiers } from "./python_versions.ts";

/** Python's names do not tell case, `-`, `_` and `.` apart. */
function normal(name: string): string {
  return name.trim().toLowerCase().replace(/[_.-]+/g, "-");
}

function parse(text: string): { tool: string; extras: string[]; specifiers: string } {
  const [, tool = "", extras, version = ""] = /^([\w.-]*)(?:\[(.*)\])?(.*)/.exec(text)!;
  return {
    tool: normal(tool),
    extras: extras?.split(",").map(normal) ?? [],
    specifiers: version === "@latest" ? "" : version.replace("@", "=="),
  };
}

/** uv wraps its sentences, so any space may be the end of a line. */
function wrapped(sentence: RegExp): RegExp {
  return new RegExp(sentence.source.replaceAll(" ", "\\s+"), "g");
}

export const uv: Manager = {
  program: "uv",
  validName: /^[A-Za-z\d][\w.-]*(\[[\w,-]+\])?(@[\w.]+|([<>]=?|[=!~]=)[\w.*]+(,([<>]=?|[=!~]=)[\w.*]+)*)?$/,
  plainName: (name) => parse(name).tool,
  worksOneByOne: true,
  notFound: [
    /Because \S+ was not found in the package registry and you require (?<name>\S+?),?(?:\s|$)/,
    /Because there (?:is no version|are no versions) of \S+ and you require (?<name>\S+?),?(?:\s|$)/,
    /Because only \S+ is available and you require (?<name>\S+?),?(?:\s|$)/,
  ].map(wrapped),
  causes: [
    /[├╰]─▶ (.*(?:\n {4,}\S.*)*)/,
    /^error: .*(?:\n +Caused by: .*)*/m,
    /^No executables are provided.*/m,
  ],

  async installed(names, probe) {
    const wantsExtras = names.some((name) => parse(name).extras.length > 0);
    // Before 0.7.10 it has no such flag, and the extras have to be taken on trust.
    const withExtras = wantsExtras ? await probe.ask(["uv", "tool", "list", "--show-extras"]) : undefined;
    const { stdout } = withExtras?.ok ? withExtras : await probe.ask(["uv", "tool", "list"]);
    const tools = new Map(
      stdout.matchAll(/^(\w\S*) v(\S+)(?: \[extras: (.*?)\])?/gm).map((
        [, tool, version, extras = ""],
      ) => [normal(tool!), { version: version!, extras: extras.split(",").map(normal) }]),
    );
    return (name) => {
      const { tool, extras, specifiers } = parse(name);
      const found = tools.get(tool);
      if (!found || !meetsSpecifiers(found.version, specifiers)) return undefined;
      return !withExtras?.ok || extras.every((extra) => found.extras.includes(extra)) ? name : undefined;
    };
  },

  // It takes one tool a call.
  install: (names, { reinstall }) =>
    names.map((name) => ["uv", "tool", "install", ...reinstall ? ["--reinstall"] : [], "--", name]),
};
