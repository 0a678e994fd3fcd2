// Component hooks that were written for the zsh tool.
import { assertEquals, assertMatch } from "@std/assert";
import { test } from "../support/machine.ts";
import { follower } from "../support/pair.ts";

const HOOKS = ".config/dotfiler/hooks";
const zshTest = (name, body) => test(name, ["zsh"], body);

/** A hook whose phases each add a line to `~/log`. It is behind while `~/behind` exists. */
function logging(name, more = "") {
  return `
    for phase in plan pull unpack post cleanup setup; do
      eval "_${name}_$phase() { print -r -- ${name} $phase \\$@ >> ~/log }"
    done
    _${name}_check() { [[ -e ~/behind ]] }
    _update_register_hook ${name} _${name}_{check,plan,pull,unpack,post,cleanup} ~/${name} standalone _${name}_setup
    ${more}
  `;
}

/** The phases that have run since the last call, but for the clean-ups. */
function phases(m) {
  const lines = m.has("log") ? m.read("log").trim().split("\n") : [];
  m.sh("rm -f log");
  return lines.filter((line) => !line.endsWith("cleanup"));
}

const updateOf = (name) => [
  `${name} plan --phase=components`,
  `${name} pull --phase=components`,
  `${name} unpack`,
  `${name} post --phase=components`,
];

zshTest("a hook that is behind runs through its phases, and in a dry run through none", (m) => {
  follower(m);
  m.put({ [`${HOOKS}/a.zsh`]: logging("a") }).ok("update");
  assertEquals([m.read("log"), phases(m)], ["a cleanup\n", []]);
  m.put({ behind: "" });
  assertEquals(m.json("check-updates", "-f").components, ["a.zsh"]);
  phases(m);
  for (const flag of ["-D", "--no-hooks", "--update-phases=dotfiles"]) m.ok("update", flag);
  assertEquals(m.has("log"), false);
  assertEquals([m.ok("update").lines, phases(m)], [["update a.zsh (a component)"], updateOf("a")]);
  m.sh("rm behind");
  m.ok("update", "-f", "--update-phases", "hooks");
  assertEquals(phases(m), updateOf("a"));
  m.refuses(["update", "--update-phases", "hoks"], /did you mean "hooks"/, 2);
});

zshTest("a login in the background updates a hook that the update itself has brought", (m) => {
  const origin = follower(m);
  origin.send({ [`${HOOKS}/a.zsh`]: logging("a") });
  const env = { DOTFILER_UPDATE_MODE: "background", DOTFILER_UPDATE_FREQUENCY: "0" };
  m.put({ behind: "" }).ok("hook", "check", { env });
  m.ok("hook", "check", { env });
  assertMatch(m.ok("hook", "report").out, /dotfiler: updated a\.zsh/);
  assertEquals(phases(m), updateOf("a"));
});

const FAULTS = [
  [
    "_a_pull() { _update_core_pull_submodule x; touch ~/went-on }",
    /it calls _update_core_pull_submodule, a function/,
  ],
  ["_a_pull() { return 3 }", /the pull phase of a failed with 3/],
  ["unfunction _a_pull", /the pull function of a, _a_pull, is not defined/],
  ["_a_pull() { exit 0 }", /it ended with exit code 0/],
  ["if then fi (", /zsh cannot read/],
];

zshTest("a hook that fails is named with its cause, and the dotfiles and the other hooks go on", (m) => {
  const origin = follower(m);
  for (const [index, [fault, message]] of FAULTS.entries()) {
    origin.send({ [`.new${index}`]: "" });
    m.put({ behind: "", [`${HOOKS}/a.zsh`]: logging("a", fault), [`${HOOKS}/b.zsh`]: logging("b") });
    const { code, err } = m.run("update");
    assertMatch(err, /^error: the component a\.zsh failed: .*\nhint: /m);
    assertMatch(err, message);
    assertEquals(phases(m).filter((line) => !line.startsWith("a plan")), updateOf("b"));
    assertEquals([code, m.has(`.new${index}`), m.has("went-on")], [1, true, false]);
  }
});

zshTest("a hook can follow a repo with that tool's helpers, and a library beside it", (m) => {
  follower(m);
  const plugin = m.other("plugin").withRepo({ old: "", kept: "" });
  m.sh(`git clone -q ${plugin.repo} plugin`);
  m.put({
    [`${HOOKS}/00-library.zsh`]: "typeset -g plugin=~/plugin",
    [`${HOOKS}/plugin.zsh`]: `
      _check() { _update_core_is_available $plugin }
      _plan() {
        local remote=$(_update_core_get_default_remote $plugin)
        upstream=$remote/$(_update_core_get_default_branch $plugin $remote)
        _update_core_build_file_lists $plugin HEAD..$upstream
        _update_core_detect_deployment $plugin
        info "$REPLY, +$_update_core_files_to_unpack -$_update_core_files_to_remove"
        verbose "only with -v"
      }
      _pull() {
        _update_core_acquire_lock ~/lock || return
        git -C $plugin merge -q $upstream && success pulled
        _update_core_release_lock ~/lock
        _update_core_write_timestamp ~/stamp
        _update_core_get_update_frequency :plugin:update
        _update_core_should_update ~/stamp $REPLY || warn "not again for $REPLY s"
      }
      _update_register_hook plugin _check _plan _pull`,
  });
  assertEquals(m.ok("update").out, "");
  plugin.git("rm", "-q", "old");
  plugin.commit({ new: "new" });
  const { lines, err } = m.ok("update");
  assertEquals(lines, ["update plugin.zsh (a component)", "standalone, +new -old", "ok: pulled"]);
  assertEquals([err, m.read("plugin/new"), m.has("lock")], ["warning: not again for 3600 s\n", "new", false]);
  assertEquals(m.ok("update").out, "");
});

zshTest("setup -u sets up the components, and -C chooses among them", (m) => {
  m.withRepo({ ".a": "", [`${HOOKS}/a.zsh`]: logging("a"), [`${HOOKS}/b.zsh`]: logging("b") });
  m.ok("setup", "-u", "-y");
  assertEquals(phases(m), ["a setup unpack --yes", "b setup unpack --yes"]);
  assertEquals(m.ok("setup", "--list-components").lines, ["main", "a", "b"]);
  m.sh("rm .a");
  m.ok("setup", "-U", "-C", "b");
  assertEquals([phases(m), m.has(".a")], [["b setup force-unpack"], false]);
  for (const args of [["-uD"], ["-u", ".a"], ["-u", "-C", "main"]]) m.ok("setup", ...args);
  assertEquals([phases(m), m.has(".a")], [[], true]);
  assertMatch(m.run("setup", "-u", "-C", "c").err, /there is no component "c"/);
});

zshTest("setup -B links a component's hook into the repo, for every machine", (m) => {
  m.withRepo({ ".nounpack/tool/core/dotfiler-hook.zsh": logging("tool") });
  m.ok("setup", "-B", `${m.repo}/.nounpack/tool/core/dotfiler-hook.zsh`);
  assertEquals(m.git("status", "--porcelain"), `A  ${HOOKS}/tool.zsh`);
  const other = m.other();
  other.ok("init", m.commit().publish());
  assertEquals(other.ok("setup", "--list-components").lines, ["main", "tool"]);
});
