// The manifest's `[scripts]`.
import { assertEquals, assertMatch } from "@std/assert";
import { put, test } from "../support/machine.ts";
import { twoMachines } from "../support/pair.ts";

const script = (name, more = "") => `[scripts.${name}]\ncommand = 'echo ${name} >> ~/log'\n${more}\n`;

/** What the scripts have written during the command. */
function ranIn(m, ...args) {
  m.put({ log: "" }).run(...args);
  return m.read("log").split("\n").filter(Boolean).join(" ");
}

test("scripts run in the order of their names: once, when changed, or always", (m) => {
  const scripts = (remark) =>
    script("c", 'run = "always"') + script("b").replace("log'", `log ${remark}'`) +
    script("a", 'run = "once"').replace("log'", `log ${remark}'`) + script("d", 'when = { os = "plan9" }');
  m.withRepo({ "dotfiler.toml": scripts("") });
  assertEquals([ranIn(m, "setup", "-u"), ranIn(m, "setup", "-u")], ["a b c", "c"]);
  assertEquals(ranIn(m.commit({ "dotfiler.toml": scripts("# new") }), "setup", "-u"), "b c");
});

test("the preview lists them, and only a whole run with hooks runs them", (m) => {
  m.withRepo({ "dotfiler.toml": script("late") + script("early", "before = true"), ".a": "" });
  const preview = m.ok("setup", "-uD").lines;
  assertMatch(preview.join("\n"), /^run .*\(the script early\)\nlink .*\nrun .*\(the script late\)$/);
  assertEquals([m.has("log"), m.ok("setup", "-u").lines], [false, preview]);
  m.commit({ "dotfiler.toml": script("new") });
  for (const args of [["status"], ["setup", "-u", ".a"], ["setup", "-u", "--no-hooks"], ["undo"]]) {
    assertEquals(ranIn(m, ...args), "");
  }
  assertEquals(ranIn(m, "setup", "-u"), "new");
});

test("a failure stops the later scripts, and is tried again", (m) => {
  const failing = (more) =>
    `${script("a")}[scripts.b]\ncommand = "test -e ~/ready"\nrun = "once"\n${more}\n${script("c")}`;
  m.withRepo({ "dotfiler.toml": failing("before = true"), ".a": "" });
  m.refuses(["setup", "-u"], /the script b exited with 1[^]*no file was changed/);
  const { code, err } = m.commit({ "dotfiler.toml": failing("") }).run("setup", "-u");
  assertMatch(err, /the script b exited with 1[^]*the files are in place/);
  assertEquals([code, m.has(".a"), m.read("log")], [1, true, "a\n"]);
  assertEquals([ranIn(m.put({ ready: "" }), "setup", "-u"), ranIn(m, "setup", "-u")], ["c", ""]);
});

test("a script follows its vars and what it watches, on every machine, with update and sync", (m) => {
  const manifest = (name) =>
    `templates = "*.tmpl"\n[vars]\nname = "${name}"\n[scripts.s]\nsource = ".nounpack/s.tmpl"\nwatch = [".list", ".made", ".folder"]`;
  const [laptop, desktop] = twoMachines(m, {
    "dotfiler.toml": manifest("one"),
    ".nounpack/s.tmpl": "#!/usr/bin/env bash\n[[ -d .git ]] && echo {{ name }} $(cat ~/.list) >> ~/log",
    ".list": "a",
    ".made.tmpl": "{{ 1 }}",
    ".folder/x": "",
  });
  assertEquals([laptop.read("log"), desktop.read("log")], ["one a\n", "one a\n"]);
  for (
    const [change, ran] of [
      [{ ".other": "" }, ""],
      [{ ".list": "b" }, "one b"],
      [{ ".made.tmpl": "{{ 2 }}", ".folder/y": "" }, "one b"],
      [{ "dotfiler.toml": manifest("two") }, "two b"],
    ]
  ) {
    put(laptop.repo, change);
    assertEquals([ranIn(laptop, "sync"), ranIn(desktop, "update", "-D"), ranIn(desktop, "update")], [
      ran,
      "",
      ran,
    ]);
  }
  assertMatch(desktop.ok("history", String(desktop.json("history").length)).out, /run .*the script s/);
});

test("a script that comes with an update runs before its files, and one that is missing is not sent", (m) => {
  const [laptop, desktop] = twoMachines(m);
  put(laptop.repo, { "dotfiler.toml": '[scripts.s]\nsource = ".nounpack/s"\nbefore = true', ".a": "two\n" });
  laptop.refuses(["sync"], /scripts.s.source: the repo has no file/);
  put(laptop.repo, { ".nounpack/s": "cat ~/.a >> ~/log" });
  laptop.ok("sync");
  assertEquals([ranIn(desktop, "update"), desktop.read(".a")], ["one", "two\n"]);
});
