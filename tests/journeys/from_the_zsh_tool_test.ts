// Two machines have the zsh tool as a submodule. Their user points it at this project, and changes nothing else.
import { assertEquals, assertMatch } from "@std/assert";
import { freshCheckout } from "../support/checkout.ts";
import { file, link, put, test } from "../support/machine.ts";

const TOOL = ".nounpack/dotfiler";
const HOOK = ".config/dotfiler/hooks/plugin.zsh";

const DOTFILES = {
  ".zshrc": `zstyle ':dotfiler:update' mode 'auto'
zstyle ':dotfiler:update' frequency 0
[[ -f ~/.dotfiles/${TOOL}/check_update.zsh ]] && source ~/.dotfiles/${TOOL}/check_update.zsh
source ~/.dotfiles/${TOOL}/completions.zsh
`,
  [HOOK]: `_plugin_check() { [[ -e ~/plugin-is-behind ]] }
_plugin_pull() { info "pulling the plugin"; rm ~/plugin-is-behind }
_update_register_hook plugin _plugin_check "" _plugin_pull "" "" "" ~/plugin standalone
`,
  ".nounpack/install/00-first.zsh": 'module_name="first"\nrun_first_module() { export EDITOR=ed }\n',
  ".nounpack/install/01-second.zsh":
    'module_name="second"\nrun_second_module() { print $EDITOR > ~/editor }\n',
};

/** Leaves the home as the zsh tool does: a link for each file, one to the command, and a stamp. */
function linkAsZshTool(m) {
  m.put({
    ".zshrc": link(`${m.repo}/.zshrc`),
    [HOOK]: link(`${m.repo}/${HOOK}`),
    "bin/dotfiler": link(`${m.repo}/${TOOL}/dotfiler`),
  });
  put(m.root, { "cache/dotfiles/dotfiles_update": "LAST_EPOCH=1700000000\nEXIT_STATUS=0\n" });
}

test("after the switch, the next login and the next update work on both machines", ["zsh"], (laptop) => {
  const oldTool = laptop.other("old").withRepo({
    dotfiler: file("#!/bin/sh\nexit 1\n", 0o755),
    "check_update.zsh": "",
    "completions.zsh": "",
  });
  const project = laptop.other("new");
  project.repo = freshCheckout(project, "project");
  project.withRepo();
  laptop.withRepo(DOTFILES).git("submodule", "-q", "add", oldTool.repo, TOOL);
  const desktop = laptop.other("desktop");
  desktop.sh(`git clone -q --recurse-submodules ${laptop.commit().publish()} .dotfiles`);

  // These are the steps of docs/zsh-tool.md.
  laptop.inRepo(`
    git submodule set-url ${TOOL} ${project.repo}
    git -C ${TOOL} fetch origin HEAD
    git -C ${TOOL} checkout --detach FETCH_HEAD
    git commit -m 'Switch dotfiler' .gitmodules ${TOOL}
    git push`);
  desktop.inRepo("git pull --no-recurse-submodules; git submodule sync; git submodule update");

  const typed = (m, command) => {
    const { code, out, err } = m.exec("zsh", ["-ic", command]);
    assertEquals([code, err], [0, ""], out);
    return out;
  };
  for (const m of [laptop, desktop]) {
    linkAsZshTool(m);
    m.env.PATH = `${m.home}/bin:${project.env.PATH}`;
    // The second machine gets the first one's build too, which only saves time.
    const from = m === laptop ? project.repo : `${laptop.repo}/${TOOL}`;
    m.sh(`cp -R ${from}/.runtime ${m === laptop ? "" : `${from}/dist`} ${m.repo}/${TOOL}`);
    typed(m, "dotfiler status --check && dotfiler install");
    assertEquals([m.read("editor"), m.git("status", "--porcelain")], ["ed\n", ""]);
  }

  typed(laptop.put({ ".vimrc": "set number\n" }), "dotfiler setup -i ~/.vimrc && dotfiler sync");
  typed(desktop.put({ "plugin-is-behind": "" }), "true");
  assertEquals([desktop.read(".vimrc"), desktop.has("plugin-is-behind")], ["set number\n", false]);

  typed(desktop.edit(".vimrc", "set list\n"), "dotfiler commit -am Vim && dotfiler push");
  laptop.env.DOTFILER_UPDATE_MODE = "disabled";
  assertMatch(typed(laptop.put({ "plugin-is-behind": "" }), "dotfiler update"), /pulling the plugin/);
  assertEquals(laptop.read(".vimrc"), "set list\n");
});
