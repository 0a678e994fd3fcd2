import { assertEquals } from "@std/assert";
import { parse as parseToml } from "smol-toml";
import { Description } from "../../src/migrate/description.ts";
import { manifestText } from "../../src/migrate/write_manifest.ts";
import { expandVariables } from "../../src/source/manifest/targets.ts";
import { jinjaDialect } from "../../src/source/template/dialects/jinja.ts";
import { nasty, property } from "../support/property.ts";

property("another tool's text stays text in a generated manifest", 500, nasty, (text) => {
  const description = new Description("/repo", "/home");
  const name = description.addPackage(text, {
    target: description.target(`~/${text}`),
    after: [description.text(text)],
  }, text);
  description.omit("/repo/f", text, text);
  const { packages, ...rest } = parseToml(manifestText(description, "tool"));
  const fill = (value) =>
    jinjaDialect.render({ name: "t", text: value }, { lookUp: () => undefined, names: () => [] });
  assertEquals([Object.keys(rest), Object.keys(packages)], [["version", "mirror"], [name]]);
  assertEquals([expandVariables(fill(packages[name].target), {}, ""), fill(packages[name].after[0])], [
    `~/${text}`,
    text,
  ]);
});
