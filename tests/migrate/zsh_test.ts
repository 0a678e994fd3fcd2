// `migrate --from zsh`.
import { assertEquals, assertMatch } from "@std/assert";
import { loads } from "../support/login.ts";
import { put, test } from "../support/machine.ts";
import { twoMachines } from "../support/pair.ts";
import { assertPromises } from "../support/promises.ts";

const MIGRATE = ["migrate", "--from", "zsh"];

const ZSHRC = `# Mine
zstyle ':dotfiler:update' mode 'reminder'   # not at every login
zstyle ':dotfiler:update' frequency 86400
zstyle ':dotfiler:hooks' dir "$HOME/my hooks"
[[ -f ~/.dotfiles/.nounpack/dotfiler/check_update.zsh ]] && \\
    source ~/.dotfiles/.nounpack/dotfiler/check_update.zsh
alias g=git
`;

const settings = (m) =>
  ["update.mode", "update.frequency", "hooks_dir"].map((key) => m.run("config", "get", key).out.trim());

test("it is previewed, does nothing a second time, and can be undone", ["zsh"], (m) => {
  m.withRepo({ ".zshrc": ZSHRC }).ok("setup", "-u");
  assertPromises(m, MIGRATE);
});

test("the styles become config, on this machine and on the next that takes the rc file", ["zsh"], (m) => {
  const [laptop, desktop] = twoMachines(m, { ".zshrc": ZSHRC });
  laptop.ok(...MIGRATE);
  laptop.ok("sync");
  desktop.ok("update");
  for (const machine of [laptop, desktop]) {
    machine.assertLinked(".zshrc");
    assertEquals([settings(machine), loads(machine, "zsh")], [["reminder", "86400", "~/my hooks"], 1]);
  }
  assertEquals(laptop.read(".zshrc").match(/^zstyle|nounpack/m), null);
  assertMatch(laptop.read(".zshrc"), /^# Mine\n[^]*\nalias g=git\n$/);

  desktop.ok("config", "set", "update.mode", "auto");
  laptop.edit(".zshrc", `${laptop.read(".zshrc")}alias l=ls\n`).ok("sync");
  desktop.ok("update");
  assertEquals(settings(desktop)[0], "auto", "a machine's later choice stays");
});

test("a machine that gets the rc file by git pull writes its config before it checks", ["zsh"], (m) => {
  const [laptop, desktop] = twoMachines(m, { ".zshrc": ZSHRC.replace("reminder", "disabled") });
  laptop.ok(...MIGRATE);
  laptop.ok("sync");
  desktop.git("pull", "-q");
  desktop.ok("hook", "check");
  assertEquals([settings(desktop)[0], desktop.json("status").lastCheck], ["disabled", null]);
});

test("what only a shell can decide stays as it is, and is named", ["zsh"], (m) => {
  const rc = `if [[ $HOST == work ]]; then
  zstyle ':dotfiler:update' mode auto
fi
zstyle ':dotfiler:update' frequency $((60 * 60))
zstyle ':dotfiler:update' release-channel any
source ~/.dotfiler/check_update.zsh && echo checked
`;
  const { err } = m.withRepo().put({ ".zshrc": rc }).ok(...MIGRATE);
  assertEquals([m.read(".zshrc"), settings(m)], [rc, ["", "", ""]]);
  assertMatch(err, /:2: .*condition[^]*:4: .*only a shell[^]*:5: not carried over[^]*:6: it stays/);
});

test("that tool's built-in exclusions go into the repo, unless it has rules in their place", ["zsh"], (m) => {
  m.withRepo({ ".a": "", ".config/x/run.log": "", ".config/x/node_modules/y": "", ".zshrc.zwc": "" });
  m.ok(...MIGRATE);
  assertEquals(Object.keys(m.states()), [".a"]);
  put(m.repo, { always_exclude: "*.mine\n" });
  assertEquals(m.ok(...MIGRATE).out, "");
});
