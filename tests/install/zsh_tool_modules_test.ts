// The zsh tool ran all its modules in one shell.
import { assertEquals, assertMatch } from "@std/assert";
import { file, PROJECT, test } from "../support/machine.ts";
import { withModules } from "../support/stand_ins.ts";

const moduleNamed = (name, body) =>
  `module_name="${name}"\nmodule_main_function=go_${name}\ngo_${name}() {\n${body}\n}\n`;

test("what one module sets, the next one has", ["zsh"], (m) => {
  withModules(m, {
    "01-a.zsh": moduleNamed(
      "a",
      `export EXPORTED="it's  one"; plain=two; typeset -gA table=(key "th ree"); made_here() { print four }
       final_instructions+=("Log in again.")`,
    ),
    "02-b.zsh": moduleNamed(
      "b",
      `print -rl -- "$(sh -c 'printf %s "$EXPORTED"')" $plain $table[key] $(made_here) $install_dir > ~/seen`,
    ),
  });
  assertMatch(m.ok("install").out, /- Log in again\./);
  assertEquals(m.read("seen"), `it's  one\ntwo\nth ree\nfour\n${m.repo}/.nounpack/install\n`);
});

test("PATH is the user's, and a tool that was just installed can still be run", ["zsh"], (m) => {
  withModules(m, {
    "01-a.zsh": moduleNamed(
      "a",
      "print -r -- $PATH > ~/seen; command_exists fresh; fresh >> ~/seen; path+=(/added)",
    ),
    "02-b.zsh": moduleNamed("b", "print -r -- $path[(r)/added] >> ~/seen"),
  }).put({ ".cargo/bin/fresh": file("#!/bin/sh\necho ran\n", 0o755) });
  m.env.PATH = "/usr/bin:/bin";
  m.ok("install");
  assertEquals(m.read("seen"), "/usr/bin:/bin\nran\n/added\n");
});

test(
  "a module answers to its module_name, needs no number, and has the libraries beside it",
  ["zsh"],
  (m) => {
    withModules(m, {
      "library.zsh": "note() { print -r -- $* >> ~/log }",
      "01-first.zsh": moduleNamed("utils", "detect_os; log_debug unseen; note utils $INSTALL_PROFILE"),
      "extras.zsh": moduleNamed("extras", "note extras"),
    });
    m.ok("install", "-p", "minimal");
    m.ok("install-module", "utils", "--force");
    assertEquals(m.read("log"), "utils minimal\nextras\nutils full\n");
  },
);

test("example_install can be copied into the repo, as that tool's manual says", (m) => {
  const bundled = m.withRepo().ok("install", "--list").out;
  m.inRepo(`mkdir .nounpack; cp -r '${PROJECT}/example_install/' .nounpack/install/`);
  assertEquals(m.ok("install", "--list").out, bundled);
});
