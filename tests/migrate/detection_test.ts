// Every tool's fixtures against every reader. A file in fixtures/ is named for its tool, and lists
// { name, repo, home }: the files of ~/.dotfiles, and any that the tool keeps in the home.
import { assertEquals } from "@std/assert";
import { READERS } from "../../src/migrate/readers.ts";
import { matchesIn } from "../../src/migrate/recognise.ts";
import { RealDisk } from "../../src/system/real_disk.ts";
import { put, test } from "../support/machine.ts";

const FOLDER = new URL("fixtures/", import.meta.url);
const TOOLS = [...Deno.readDirSync(FOLDER)].map(({ name }) => name.replace(/\.ts$/, "")).sort();

function recognised(m, { repo = {}, home = {} }) {
  Deno.mkdirSync(m.repo);
  put(m.repo, repo);
  put(m.home, home);
  return matchesIn({ disk: new RealDisk(), folder: m.repo, home: m.home }, READERS)
    .map(({ reader }) => reader.name);
}

Deno.test("every reader has fixtures", () => {
  assertEquals(TOOLS, READERS.map(({ name }) => name).sort());
});

for (const tool of TOOLS) {
  for (const fixture of (await import(`${FOLDER}${tool}.ts`)).default) {
    test(`only ${tool} is recognised: ${fixture.name}`, (m) => assertEquals(recognised(m, fixture), [tool]));
  }
}

for (
  const [name, repo] of Object.entries({
    "a mirror of the home": { ".zshrc": "", ".config/nvim/init.lua": "", "bin/tool": "" },
    "a mirror with a name like chezmoi's": { ".zshrc": "", "dot_product.py": "" },
    "a mirror with a list like dotbot's": { ".zshrc": "", ".config/app/menu.yaml": "- link:\n    a: b\n" },
    "a web site with a list of links": { "data/menu.yaml": "- link:\n    text: Home\n    url: /\n" },
    "an Ansible playbook": { "site.yml": "- shell: ls\n- create: yes\n" },
  })
) {
  test(`no tool is recognised: ${name}`, (m) => assertEquals(recognised(m, { repo }), []));
}
