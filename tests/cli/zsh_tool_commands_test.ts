// The commands of the zsh tool's manual, as its users type them.
import { assertEquals, assertMatch } from "@std/assert";
import { put, test } from "../support/machine.ts";
import { follower } from "../support/pair.ts";
import { withModules } from "../support/stand_ins.ts";

const SETUP_FLAGS = [
  "-s -i -u -U -t -x -d -D -q -y -n",
  "--setup --ingest --unpack --force-unpack --track --untrack --diff --dry-run --quiet --yes --no",
].map((flags) => flags.split(" "));

for (
  const [setup, ingest, unpack, forceUnpack, track, untrack, diff, dryRun, quiet, yes, no] of SETUP_FLAGS
) {
  test(`setup ${ingest} and its other flags of that form`, (m) => {
    m.withRepo({ ".excluded": "", dotfiles_exclude: ".excluded   # not here\n" });
    m.put({ ".zshrc": "z\n", ".gitconfig": "", ".tracked": "", ".vimrc": "" });
    m.ok("setup", ingest, m.at(".zshrc"), m.at(".gitconfig"));
    m.ok("setup", track, m.at(".tracked"));
    assertEquals(m.linkOf(".tracked"), undefined);
    m.ok("setup", untrack, m.at(".gitconfig"));
    assertEquals(m.git("diff", "--cached", "--name-only"), ".tracked\n.zshrc");

    m.put({ ".zshrc": "mine\n" });
    assertMatch(m.ok("setup", diff).out, /^-mine\n\+z$/m);
    m.ok("setup", unpack, dryRun, yes);
    m.run("setup", unpack, no);
    assertEquals(m.read(".zshrc"), "mine\n");
    assertEquals([m.ok("setup", unpack, quiet, yes).out, m.has(".excluded")], ["", false]);
    m.ok("setup", forceUnpack, ".excluded");
    m.ok("setup", setup, yes);
    for (const name of [".zshrc", ".excluded", ".vimrc"]) m.assertLinked(name);
  });
}

test("update, with and without a pull", (m) => {
  const origin = follower(m);
  origin.send({ ".b": "" });
  m.ok("update", "--dry-run", "--verbose");
  assertEquals([m.has(".b"), m.ok("update", "--quiet").out, m.has(".b")], [false, "", true]);
  origin.send({ ".c": "" });
  for (const replay of [["--commit-hash", "HEAD"], ["--range", "HEAD~1..HEAD"]]) {
    m.sh("rm .b");
    m.ok("update", ...replay);
    assertEquals([m.has(".b"), m.has(".c")], [true, false]);
  }
  assertMatch(m.ok("update", "-d").err, /repo /);
});

test("a new machine, from a plain clone", (m) => {
  const origin = withModules(m.other("origin"), { "02-shell-utils.sh": "echo $FORCE_INSTALL >> ~/log" });
  put(origin.repo, { ".a": "" });
  m.sh(`git clone -q ${origin.commit().publish()} .dotfiles`);
  m.ok("setup", "--bootstrap", "-g");
  m.assertLinked(".a");
  for (
    const args of [
      "install",
      "install --force",
      "install-module shell-utils",
      "install-module shell-utils --force",
    ]
  ) {
    m.ok(...args.split(" "));
  }
  assertEquals(m.read("log"), "0\n1\n0\n1\n");
});
