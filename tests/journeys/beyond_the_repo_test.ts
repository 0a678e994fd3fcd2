import { assertEquals } from "@std/assert";
import { modeOf, PROJECT, put, test } from "../support/machine.ts";
import { NEEDS_PASS, passStore } from "../support/vaults.ts";

test("examples/beyond-the-repo works once it has real addresses", NEEDS_PASS, (m) => {
  using _store = passStore(m, { "work/npm": "token" });
  const plugin = m.other("plugin").withRepo({ "plugin.zsh": "" });
  put(m.root, { "mono/a.ttf": "font", "mono/README": "" });
  m.sh(`cp -R '${PROJECT}/examples/beyond-the-repo' .dotfiles; tar -czf ../mono.tar.gz -C .. mono`);
  const manifest = m.read(".dotfiles/dotfiler.toml").replace(
    "https://example.com/suggestions.git",
    plugin.repo,
  )
    .replace("https://example.com", `file://${m.root}`);
  m.withRepo({ "dotfiler.toml": manifest }).ok("config", "set", "vars.work", "true");
  assertEquals(m.ok("setup", "-u").out.match(/the script [\w-]+/g), [
    "the script 10-folders",
    "the script 20-fonts",
  ]);
  assertEquals(Object.keys(m.states()), [
    ".gitconfig",
    ".local/share/fonts/mono/a.ttf",
    ".npmrc",
    ".zsh/plugins/suggestions/plugin.zsh",
  ]);
  assertEquals([m.read(".npmrc").endsWith("=token\n"), modeOf(m.at(".npmrc")), m.has("src")], [
    true,
    0o600,
    true,
  ]);
});
