// Tab, in each real shell.
import { assert, assertEquals, assertMatch } from "@std/assert";
import { nodesOf } from "../../src/cli/completions/shape.ts";
import { parse } from "../../src/cli/parse.ts";
import { ROOT_COMMAND } from "../../src/cli/tree.ts";
import { BIN, link, PROJECT, put, test } from "../support/machine.ts";
import { Terminal } from "../support/terminal.ts";

const RC = {
  zsh: [".zshrc", "PROMPT='> '; autoload -Uz compinit; compinit -u; source <(dotfiler completions zsh)"],
  "zsh, from fpath": [
    ".zshrc",
    `PROMPT='> '; fpath=('${PROJECT}/completions' $fpath); autoload -Uz compinit; compinit -u`,
  ],
  bash: [".bashrc", `PS1='> '; eval "$(dotfiler completions bash)"`],
  fish: [
    ".config/fish/config.fish",
    "set fish_greeting; set fish_autosuggestion_enabled 0; function fish_prompt; echo -n '> '; end; dotfiler completions fish | source",
  ],
};

const TABS = [
  ["chec", "check-updates"],
  ["list --packages --js", "list --packages --json"],
  ["cat ./so", "cat ./some-file"],
  ["setup --force-", "setup --force-unpack"],
  ["setup -u -i ./so", "setup -u -i ./some-file"],
  ["ingest some-file ./so", "ingest some-file ./some-file"],
  ["--repo-dir fo", "--repo-dir folder/"],
  ["--repo-dir=fo", "--repo-dir=folder/"],
  ["--profile=wo", "--profile=work"],
  ["--profile=work hook ins", "--profile=work hook install"],
  ["-D --profile wo", "-D --profile work"],
  ["--profile work hook ins", "--profile work hook install"],
  ["hook install fi", "hook install fish"],
  ["status --package n", "status --package nvim"],
  ["status --tag e", "status --tag editor"],
  ["install-module my", "install-module my-tools"],
  ["install --from my", "install --from my-tools"],
  ["migrate --from dotdr", "migrate --from dotdrop"],
  ["repo use m", "repo use main"],
  ["config set update.m", "config set update.mode"],
];

for (const [name, [rc, text]] of Object.entries(RC)) {
  const shell = name.split(",")[0];
  test(`${name}: Tab completes commands, flags, paths and live names`, [shell, "tmux"], async (m) => {
    m.withRepo({
      "dotfiler.toml": '[packages.nvim]\ntags = ["editor"]\n[profiles.work]',
      "nvim/x": "",
      ".nounpack/install/01-my-tools.sh": "",
    });
    m.put({ [rc]: text, "some-file": "", "folder/x": "", "fo-file": "" });
    put(m.root, { "bin/dotfiler": link(BIN), "data/fish/generated_completions/.keep": "" });
    using terminal = new Terminal(m, [shell, "-i"], { env: { PATH: `${m.root}/bin:${m.env.PATH}` } });
    await terminal.sees(">");
    for (const [typed, completed] of TABS) {
      terminal.type(`dotfiler ${typed}`);
      terminal.keys("Tab");
      await terminal.sees(`dotfiler ${completed}`);
      terminal.keys("C-u");
    }
    terminal.type("dotfiler history --");
    terminal.keys(...shell === "bash" ? ["Tab", "Tab"] : ["Tab"]);
    await terminal.sees(
      shell === "bash"
        ? /--prune/
        : /--(prune|json|keep|dry-run) .*(delete runs|print JSON|spare this|what would)/i,
    );
  });
}

Deno.test("every command has examples, and each of them parses", () => {
  for (const { command, words } of nodesOf(ROOT_COMMAND)) {
    assert(command.examples?.length > 0, words.join(" "));
    for (const [line] of command.examples) {
      const { path } = parse(ROOT_COMMAND, line.split(/ [>|] /)[0].match(/'[^']*'|\S+/g));
      assertEquals(path.slice(1, words.length + 1).map(({ name }) => name), words);
    }
  }
});

test("the man page renders without a warning", ["man"], (m) => {
  const { out, err } = m.exec("man", ["--warnings", "-l", `${PROJECT}/man/dotfiler.1`]);
  assertEquals(err, "");
  assertMatch(out, /dotfiler setup \[flags\][^]*--force-unpack/);
});
