// The tags of the templates that a sequence starts with. Nobody edits them, so every one must last.
import { Broken } from "./broken.ts";
import { fileOf } from "./text.ts";

export const isTagged = (path) => ["f84", "f93"].includes(fileOf(path));
export const tagOf = (name) => `{{ ${name} }}`;

/** What follows each slot. Slot 2 is in a branch that every machine takes, so that all homes have the same tokens. */
const AFTER_SLOT = [
  `# colour is ${tagOf("colour")} today\n# this is {{ hostname }}`,
  '{% if hostname != "nowhere" %}',
  "{% else %}\n# never shown\n{% endif %}",
  '{% if profile == "work" %}\n# at work\n{% else %}\n# at play\n{% endif %}',
  `# font=${tagOf("font")}\n{% for turn in [1, 2] %}\n# turn {{ turn }}\n{% endfor %}`,
  "{# only in the template #}",
];

export const withTags = (text) =>
  text.replace(/gap after (\d)\n/g, (line, slot) => `${line}${AFTER_SLOT[slot]}\n`);

export function checkTagsKept(m) {
  for (const source of m.sources().filter(isTagged)) {
    const text = Deno.readTextFileSync(`${m.repo}/${source}`).replaceAll("\r", "");
    const lost = AFTER_SLOT.find((lines, slot) => !text.includes(`gap after ${slot}\n${lines}\n`));
    if (lost) throw new Broken("no template loses a tag", `${m.name}: ${source} lacks ${lost}`);
  }
}
