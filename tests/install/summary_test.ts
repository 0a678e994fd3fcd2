import { assertEquals, assertMatch } from "@std/assert";
import { test } from "../support/machine.ts";
import { counted } from "../support/packages.ts";
import { standIns, withModules } from "../support/stand_ins.ts";

test("a clone, a step or a script that fails is not counted as done", (m) => {
  withModules(m, {
    "1-a.toml": '[[clones]]\nurl = "/nowhere"\npath = "~/a"',
    "2-b.toml": '[[run]]\ncommand = "true"\n[[run]]\ncommand = "false"',
    "3-c.sh": "exit 1",
  });
  assertEquals(m.run("install", "--keep-going").lines.at(-1), "3 modules: 3 failed; 1 run");
});

test("what a helper installs is counted, and stays so when a later module finds it there", (m) => {
  withModules(m, { "1-a.sh": "pip_install one two", "2-b.toml": '[packages.one]\nuv = "one"' });
  standIns(m, { uv: 'if [ "$2" = list ]; then cat ~/tools; else echo "$4 v1" >> ~/tools; fi' });
  assertEquals(counted(m.ok("install")), "2 installed, 1 run, 1 already there");
});

test("a step's failure is told by what follows a bare heading, and blames the network only if it is down", (m) => {
  withModules(m, { "1-a.sh": "cat said; exit 1" });
  for (
    const [said, told] of [
      ["Error: \n Problem: two clash\n", /last said: Error: Problem: two clash\n/],
      ["error Could not resolve dependency: peer\n", /exited with 1; it last said: error Could not/],
      ["E: Failed to fetch a.deb  404  Not Found\n", /exited with 1; it last said: E: Failed/],
      ["curl: (6) Could not resolve host: a\n", /could not reach the network/],
    ]
  ) assertMatch(m.put({ said }).run("install").err, told);
});
