import { assertEquals, assertMatch } from "@std/assert";
import { file, put, test } from "../support/machine.ts";
import { Terminal } from "../support/terminal.ts";

const TREE = {
  "dotfiler.toml": 'templates = ["*.tmpl"]\nvars.n = 1\n',
  ".a.tmpl": "n = {{ n }}\n",
  ".b": "b\n",
};

/** Options for a run whose editor is this script. */
function editor(m, script) {
  put(m.root, { editor: file(`#!/bin/sh\n${script}\n`, 0o755) });
  return { env: { EDITOR: `${m.root}/editor` } };
}

test("it saves the source and applies it, in one run that can be undone", (m) => {
  m.withRepo(TREE).ok("setup", "-u");
  const before = m.snapshot();
  const appending = editor(m, 'echo "{{ n + 1 }}" >> "$1"');
  const preview = m.ok("edit", "-D", ".a", appending);
  assertEquals([m.snapshot(), m.ok("edit", ".a", appending).out], [before, preview.out]);
  assertEquals(m.read(".a"), "n = 1\n2\n");
  m.ok("undo");
  assertEquals([m.snapshot(), m.ok("edit", ".b", editor(m, "true")).out], [before, ""]);
  m.ok("edit", "dotfiler.toml", editor(m, 'sed -i.bak s/1/5/ "$1"'));
  assertEquals(m.read(".a"), "n = 5\n");
  m.refuses(["edit", ".nothing"], /not tracked/);
});

test("a broken template is not saved, and the edit is kept", (m) => {
  m.withRepo(TREE).ok("setup", "-u");
  const { err } = m.refuses(["edit", ".a", editor(m, 'echo "{{ typo }}" >> "$1"')], /\.a\.tmpl:2: "typo"/);
  assertEquals(Deno.readTextFileSync(/kept in (.*)/.exec(err)[1]), "n = {{ n }}\n{{ typo }}\n");
  m.refuses(["edit", ".a", editor(m, 'echo more >> "$1"; exit 1')], /exited with 1/);
});

test("a terminal offers another try", ["tmux"], async (m) => {
  m.withRepo(TREE).ok("setup", "-u");
  const twice = editor(m, 'if grep -q typo "$1"; then echo mended > "$1"; else echo "{{ typo }}" > "$1"; fi');
  using terminal = Terminal.dotfiler(m, ["edit", ".a"], twice);
  await terminal.sees("Edit it again?");
  terminal.enter();
  await terminal.sees("[exit 0]");
  assertEquals(m.read(".a"), "mended\n");
});

test("templates that are broken already can be mended one after the other", (m) => {
  m.withRepo({ ...TREE, ".a.tmpl": "{{ x", ".c.tmpl": "{{ y" });
  assertMatch(m.ok("edit", ".a", editor(m, 'echo a > "$1"')).err, /nothing was placed: .*\.c\.tmpl/);
  m.ok("edit", ".c", editor(m, 'echo c > "$1"'));
  assertEquals(m.read(".c"), "c\n");
});

test("a secret is decrypted for the editor alone", (m) => {
  m.withRepo().put({ ".netrc": "old\n" }).ok("ingest", "--encrypt", "-y", ".netrc");
  m.ok("edit", ".netrc", editor(m, 'echo hunter2 >> "$1"; basename "$1" > ~/name'));
  assertEquals([m.read(".netrc"), m.read("name"), m.states()[".netrc"]], [
    "old\nhunter2\n",
    ".netrc\n",
    "ok",
  ]);
  assertEquals(m.exec("grep", ["-rl", "hunter2", m.repo, m.env.TMPDIR]).out, "");
});
