/** To and from JSON, TOML, YAML and INI. */
import { unlessFailure } from "../../../../system/errors.ts";
import { parseToml } from "../../../../system/toml.ts";
import { fromIni, toIni } from "../formats/ini.ts";
import { fromJson, toJson } from "../formats/json.ts";
import { toToml } from "../formats/toml.ts";
import { fromYaml, toYaml } from "../formats/yaml.ts";
import { fromPlain } from "../values.ts";
import { anything, checkCount, dict, type Functions, string, takes, withCaller } from "./function.ts";

export const FORMATS: Functions = {
  fromJson: takes([string], (text) => fromJson(text)),
  fromJsonc: takes([string], (text) => fromJson(text, { allowsComments: true })),
  fromToml: takes([string], (text) => {
    const table = unlessFailure(() => parseToml(text, ""));
    if (!table) throw new Error("the text is not TOML");
    return fromPlain(table);
  }),
  fromYaml: takes([string], fromYaml),
  fromIni: takes([string], fromIni),
  toJson: withCaller(({ directives: { formatIndent: indent = "" } }) =>
    takes([anything], (value) => toJson(value, { indent, escapesHtml: true }) + (indent && "\n"))
  ),
  toRawJson: takes([anything], (value) => toJson(value, { indent: "", escapesHtml: false })),
  toPrettyJson(args) {
    checkCount(args, 1, 2);
    return `${
      toJson(args.at(-1), { indent: args.length > 1 ? string(args[0]) : "  ", escapesHtml: false })
    }\n`;
  },
  // chezmoi replaces sprig's `toPrettyJson`, and leaves this one.
  mustToPrettyJson: takes([anything], (value) => toJson(value, { indent: "  ", escapesHtml: true })),
  toToml: withCaller(({ directives }) =>
    takes([anything], (value) => toToml(value, directives.formatIndent || "  "))
  ),
  toYaml: withCaller(({ directives }) =>
    takes(
      [anything],
      (value) => toYaml(value, directives.formatIndent?.replaceAll("\t", " ".repeat(8)).length || 2),
    )
  ),
  toIni: takes([dict], (table) => toIni(table)),
};
