// One machine renames a source, while another edits, marks or untracks it.
import { assertEquals, assertNotMatch } from "@std/assert";
import { file, modeOf, test } from "../support/machine.ts";
import { joins, remoteObjects, spaced, twoMachines } from "../support/pair.ts";

const CHEZMOI = { "dotfiler.toml": 'names = "chezmoi"\n' };

test("an edit follows its own file, when two with the same text get new names for their modes", (m) => {
  const [a, b] = twoMachines(m, { ...CHEZMOI, dot_f: spaced(), dot_g: spaced() });
  a.sh("chmod 600 .f; chmod +x .g");
  a.ok("ingest", ".f", ".g");
  a.ok("sync");
  b.edit(".f", spaced({ top: "edited" })).ok("sync", "--changed");
  assertEquals([b.read(".f"), modeOf(b.at(".f")), b.read(".g")], [
    spaced({ top: "edited" }),
    0o600,
    spaced(),
  ]);
});

test("where only the text could tell two renamed files apart, the user is asked", (m) => {
  const [a, b] = twoMachines(m, { ".f": spaced(), ".g": spaced() });
  a.inRepo("git mv .f .z; git mv .g .y");
  a.ok("sync");
  b.edit(".f", spaced({ top: "edited" })).refuses(["sync"], /\.f \(deleted there, and edited here\)/);
});

test("an edit follows a respelled source that has changed too much for git to know it", (m) => {
  const [a, b] = twoMachines(m, { ...CHEZMOI, dot_f: "one\n" });
  a.inRepo("git rm -q dot_f; printf 'one\\n{{ 1 }} and much more\\n' > private_dot_f.tmpl; git add -A");
  a.ok("sync");
  b.edit(".f", "{{ top }}\none\n").ok("sync", "--changed");
  assertEquals(b.read(".f"), "{{ top }}\none\n1 and much more\n");
});

test("an edit is not merged into a source that only gpg could open", (m) => {
  const [a, b] = twoMachines(m, { ...CHEZMOI, dot_f: "one\n" });
  a.inRepo(
    "git rm -q dot_f; echo ciphertext > encrypted_dot_f.asc; git add -A; git commit -qm Hide; git push -q",
  );
  b.edit(".f", "one\ntwo\n").refuses(["sync", "--changed"], /deleted there, and edited here/);
});

test("a file that git is told to overlook keeps that mark under its new name", (m) => {
  const [a, b] = twoMachines(m, { ".d/c": spaced() });
  b.git("update-index", "--skip-worktree", ".d/c");
  a.inRepo("git mv .d .e");
  a.ok("sync");
  b.ok("sync");
  b.edit(".e/c", "only here").ok("sync");
  assertEquals(b.git("ls-files", "-v"), "S .e/c");
  assertNotMatch(remoteObjects(a), /only here/);
});

test("a private file that a rename saves from another machine's untrack stays private", (m) => {
  const [a] = twoMachines(m);
  a.put({ ".p": file(spaced(), 0o600) }).ok("ingest", ".p");
  a.ok("sync");
  const c = joins(m, "c");
  a.ok("setup", "-x", ".p");
  a.ok("sync");
  c.git("mv", ".p", ".q");
  c.ok("sync", "--prefer", "mine");
  assertEquals([c, joins(m, "d")].map((each) => each.sh("stat -Lc %a .q")), ["600\n", "600\n"]);
});

test("a rename that never left is not called pushed, although another machine renamed the same source", (m) => {
  const [a, b] = twoMachines(m, { ...CHEZMOI, dot_f: spaced() });
  a.sh("chmod 600 .f");
  a.ok("ingest", ".f");
  a.ok("sync");
  b.sh("chmod +x .f");
  b.ok("ingest", ".f");
  b.git("fetch", "-q");
  assertNotMatch(b.ok("undo").err, /pushed/);
});
