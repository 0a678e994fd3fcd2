// The tags of the templates that a sequence starts with. Nobody edits them, so every one must last.
import { Broken } from "./broken.ts";
import { fileOf } from "./text.ts";

export const TAGGED_FILES = ["f84", "f93"];

/** What follows each slot. Slot 2 is in a branch that every machine takes, so that all homes have the same tokens. */
const AFTER_SLOT = [
  "# this is {{ hostname }}",
  '{% if hostname != "nowhere" %}',
  "{% else %}\n# never shown\n{% endif %}",
  '{% if profile == "work" %}\n# at work\n{% else %}\n# at play\n{% endif %}',
  "{% for turn in [1, 2] %}\n# turn {{ turn }}\n{% endfor %}",
  "{# only in the template #}",
];

export const withTags = (text) =>
  text.replace(/gap after (\d)\n/g, (line, slot) => `${line}${AFTER_SLOT[slot]}\n`);

export function checkTagsKept(m) {
  for (const source of m.sources().filter((source) => TAGGED_FILES.includes(fileOf(source)))) {
    const text = Deno.readTextFileSync(`${m.repo}/${source}`).replaceAll("\r", "");
    const lost = AFTER_SLOT.find((lines, slot) => !text.includes(`gap after ${slot}\n${lines}\n`));
    if (lost) throw new Broken("no template loses a tag", `${m.name}: ${source} lacks ${lost}`);
  }
}
