// What merges by itself, and the ways out of what does not.
import { assert, assertEquals, assertMatch } from "@std/assert";
import { file, link, modeOf, put, test } from "../support/machine.ts";
import {
  followHint,
  joins,
  onRemote,
  remoteFiles,
  remoteObjects,
  spaced,
  twoMachines,
} from "../support/pair.ts";
import { Terminal } from "../support/terminal.ts";

/** `b` has pushed one text of `.a`, and `a` has another. They clash in the middle line. */
function clashing(m) {
  const [a, b] = twoMachines(m, { ".a": spaced() });
  b.edit(".a", spaced({ top: "b's own", middle: "b" })).ok("sync");
  return [a.edit(".a", spaced({ middle: "a", bottom: "a's own" })), b];
}
const withBothOwn = (middle) => spaced({ top: "b's own", middle, bottom: "a's own" });

test("with nobody to ask, a clash changes nothing, and the hint keeps my side and the rest of both", (m) => {
  const [a] = clashing(m);
  const head = a.git("rev-parse", "HEAD");
  a.refuses(["sync", "--prefer", "ours"], /--prefer takes mine or theirs/, 2);
  for (const flag of ["-D", "-y"]) a.refuses(["sync", flag], /both changed \.a; nothing was changed/);
  const refusal = a.refuses(["sync"], /both changed \.a/);
  assertEquals(a.git("rev-parse", "HEAD"), head);
  followHint(a, refusal);
  assertEquals([a.read(".a"), `${onRemote(a, "show", "main:.a")}\n`], [withBothOwn("a"), withBothOwn("a")]);
});

test("--prefer theirs decides only the lines that clash, and undo gives mine back to choose again", (m) => {
  const [a] = clashing(m);
  const mine = a.read(".a");
  a.ok("sync", "--prefer", "theirs");
  assertEquals(a.read(".a"), withBothOwn("b"));
  a.ok("undo");
  assertEquals(a.read(".a"), mine);
  followHint(a, a.refuses(["sync"], /both changed \.a/));
  assertEquals(a.read(".a"), withBothOwn("a"));
});

for (const [key, middle] of [["m", "a"], ["t", "b"]]) {
  test(`a terminal shows the two sides, and ${key} takes one`, ["tmux"], async (m) => {
    const [a] = clashing(m);
    using terminal = Terminal.dotfiler(a, ["sync"]);
    const screen = await terminal.sees("Choose [m/t/e/q]");
    assertMatch(
      screen,
      /\(1\/1\) \.a was changed on both sides: the same lines differ\n--- mine\n\+\+\+ theirs[^]*\n-a\n\+b\n/,
    );
    terminal.enter(key);
    await terminal.sees("[exit 0]");
    assertEquals([a.read(".a"), a.git("status", "-sb")], [withBothOwn(middle), "## main...origin/main"]);
  });
}

test("the editor gets a scratch copy, and is opened again while markers are left", ["tmux"], async (m) => {
  const [a] = clashing(m);
  const mine = a.read(".a");
  const script = `grep -c '<<<' ~/.a >> ~/../live-markers
    if [ -e ~/../again ]; then sed -i.old '/^[<=>]\\{7\\}/d' "$1"; rm "$1.old"; else touch ~/../again; fi`;
  put(m.root, { editor: file(`#!/bin/sh\n${script}`, 0o755) });
  using terminal = Terminal.dotfiler(a, ["sync"], { env: { EDITOR: `${m.root}/editor` } });
  await terminal.sees("Choose");
  terminal.enter("e");
  await terminal.sees("it still has conflict markers");
  assertEquals(a.read(".a"), mine);
  terminal.enter("e");
  await terminal.sees("[exit 0]");
  assertEquals([a.read(".a"), a.read("../live-markers")], [withBothOwn("a\nb"), "0\n0\n"]);
});

test("a deleted file and a binary one are asked about too, and q changes nothing", ["tmux"], async (m) => {
  const bytes = (last) => new Uint8Array([0, 1, last]);
  const [a, b] = twoMachines(m, { ".bin": bytes(0), ".gone": "old\n" });
  b.edit(".bin", bytes(2)).edit(".gone", "edited\n").ok("sync");
  a.edit(".bin", bytes(1)).inRepo("rm .gone");
  const before = a.snapshot();
  {
    using terminal = Terminal.dotfiler(a, ["sync"]);
    await terminal.sees("Choose");
    terminal.enter("q");
    await terminal.sees("[exit 1]");
    assertEquals(a.snapshot(), before);
  }
  using terminal = Terminal.dotfiler(a, ["sync"]);
  await terminal.sees(/\.gone .*: deleted here, and edited there[^]*\+edited[^]*Choose \[m\/t\/q\]/);
  terminal.enter("t");
  await terminal.sees(/\.bin .*: it is not text[^]*Choose \[m\/t\/q\]/);
  terminal.enter("m");
  await terminal.sees("[exit 0]");
  assertEquals([a.read(".gone"), Deno.readFileSync(a.at(".bin"))], ["edited\n", bytes(1)]);
});

for (
  const [name, mine, theirs, ifMine, ifTheirs] of [
    ["edited here and deleted there", "echo new >> .x", "rm .x", [".x"], []],
    ["renamed to two names", "git mv .x .mine", "git mv .x .theirs", [".mine"], [".theirs"]],
    ["a file here and a folder there", "echo f > .y", "mkdir .y; echo i > .y/in", [".x", ".y"], [
      ".x",
      ".y/in",
    ]],
    ["a link here and an edit there", "ln -sf .a .x", "echo new >> .x", [".x"], [".x"]],
  ]
) {
  test(`--prefer settles a path that is ${name}`, (m) => {
    const [a, b] = twoMachines(m, { ".a": "a", ".x": spaced() });
    const c = joins(m, "c");
    b.inRepo(`${theirs}; git add -A; git commit -qm theirs; git push -q`);
    const pushed = onRemote(a, "rev-parse", "main");
    a.inRepo(mine);
    a.refuses(["sync"], /both changed/);
    a.ok("sync", "--prefer", "mine");
    assertEquals([remoteFiles(a), a.git("status", "--porcelain")], [[".a", ...ifMine], ""]);

    onRemote(a, "update-ref", "refs/heads/main", pushed);
    c.inRepo(mine);
    c.ok("sync", "--prefer", "theirs");
    assertEquals([remoteFiles(c), onRemote(c, "rev-parse", "main")], [[".a", ...ifTheirs], pushed]);
    for (const machine of [a, c]) machine.ok("status", "--check");
  });
}

for (const keeper of ["mine", "theirs"]) {
  test(`files that one machine untracked and ${keeper === "mine" ? "this" : "the other"} one edited stay shared and private`, (m) => {
    const [a, b] = twoMachines(m);
    a.put({ ".app.json": '{"ours": 1, "apps": "a"}', ".keys/id": { text: "one\n", mode: 0o600 } });
    a.sh("chmod 700 .keys");
    a.ok("ingest", "--merge", ".app.json", "--key", "ours");
    a.ok("ingest", ".keys");
    a.ok("sync");
    b.put({ ".app.json": '{"apps": "b"}' }).ok("sync");

    a.ok("setup", "-x", ".app.json", ".keys/id");
    b.sh("sed -i 's/1/2/' .app.json; echo two >> .keys/id");
    const [first, second] = keeper === "mine" ? [a, b] : [b, a];
    first.ok("sync", "--changed");
    second.run("sync", "--changed", "--prefer", keeper);
    b.ok("sync");
    assertEquals(JSON.parse(b.read(".app.json")), { apps: "b", ours: 2 });

    const c = joins(m, "c");
    assertEquals([c.linkOf(".app.json"), JSON.parse(c.read(".app.json"))], [undefined, { ours: 2 }]);
    assertEquals(c.sh("stat -Lc %a .keys .keys/id; cat .keys/id"), "700\n600\none\ntwo\n");
  });
}

test("an edit follows a rename, a new mode, and a conversion to a template", (m) => {
  const [a, b] = twoMachines(m, {
    ".moves": spaced(),
    ".converts": spaced({ upper: "other" }),
    ".l": link(".moves"),
  });
  b.inRepo("git mv .moves .moved; chmod +x .moved; git rm -q .l");
  b.ok("ingest", "--template", ".converts");
  b.ok("sync");
  a.edit(".moves", spaced({ top: "a" })).edit(
    ".converts",
    spaced({ upper: "other", top: "{{ user }} ${#a}" }),
  ).ok("sync");
  assertEquals([a.read(".moved"), modeOf(a.at(".moved")), a.has(".moves")], [
    spaced({ top: "a" }),
    0o755,
    false,
  ]);
  assertEquals(a.read(".converts"), spaced({ upper: "other", top: "{{ user }} ${#a}" }));
  assertEquals(remoteFiles(a), [".converts.tmpl", ".moved", "dotfiler.toml"]);
});

test("two machines each ingest in every form, and dotfiler's own files merge by key", (m) => {
  const [a, b] = twoMachines(m, { "dotfiler.toml": "# Shared\nversion = 1\n" });
  for (const [machine, name] of [[a, "a"], [b, "b"]]) {
    machine.put({ [`.${name}-private`]: file("p", 0o600), [`.${name}-copy`]: "c", [`.${name}-packed`]: "k" });
    machine.ok("ingest", `.${name}-private`);
    machine.ok("ingest", "--copy", `.${name}-copy`);
    machine.ok("ingest", "--package", name, `.${name}-packed`);
    machine.inRepo(`echo '# From ${name}' >> dotfiler.toml; echo '/${name}.log' >> dotfiles_exclude`);
  }
  for (const machine of [a, b, a]) machine.ok("sync");
  assertEquals([modeOf(a.at(".b-private")), modeOf(b.at(".a-private"))], [0o600, 0o600]);
  assertEquals([a.linkOf(".b-copy"), a.read(".b-copy"), b.linkOf(".a-copy")], [undefined, "c", undefined]);
  a.assertLinked(".b-packed", "b/.b-packed");
  assertEquals(a.read(".dotfiles/dotfiles_exclude"), "/b.log\n/a.log\n");
  for (const comment of ["Shared", "From a", "From b"]) {
    assert(a.read(".dotfiles/dotfiler.toml").includes(comment));
  }
});

test("only the keys of the manifest that clash are decided, and the rest of both is kept", (m) => {
  const manifest = (vars, rest = "") => `[vars]\n${vars}\n${rest}`;
  const [a, b] = twoMachines(m, { "dotfiler.toml": manifest("x = 1\ny = 1\nz = 1", "[profiles.old]\n") });
  b.commit({ "dotfiler.toml": manifest("x = 2\ny = 2\nz = 1") }).git("push", "-q");
  put(a.repo, { "dotfiler.toml": manifest("x = 3\ny = 1\nz = 3", "[profiles.old]\n[profiles.new]\n") });
  a.refuses(["sync"], /both changed dotfiler.toml/);
  a.ok("sync", "--prefer", "theirs");
  assertEquals(a.read(".dotfiles/dotfiler.toml"), manifest("x = 2\ny = 2\nz = 3", "[profiles.new]\n"));
});

test("a secret's text is merged and encrypted again, also when one side has only just made it a secret", (m) => {
  const [a, b] = twoMachines(m, { ".s": spaced() });
  a.ok("ingest", "--encrypt", "-y", ".s");
  a.ok("sync");
  b.put({ ".config/dotfiler/identity.txt": a.read(".config/dotfiler/identity.txt") });
  b.edit(".s", spaced({ top: "hush-b" })).git("commit", "-qam", "In plain text");
  b.ok("sync");
  a.edit(".s", spaced({ bottom: "hush-a" })).ok("ingest", "--changed");
  for (const machine of [a, b]) machine.ok("sync");
  const merged = spaced({ top: "hush-b", bottom: "hush-a" });
  assertEquals([a.read(".s"), b.read(".s"), remoteObjects(a).includes("hush")], [merged, merged, false]);
});

test("a secret's edits do not follow it to a plain name that the other side gave it", (m) => {
  const [a, b] = twoMachines(m, { ".s": spaced() });
  a.ok("ingest", "--encrypt", "-y", ".s");
  a.edit(".s", spaced({ top: "hush" })).ok("ingest", "--changed");
  a.ok("sync");
  b.put({ ".config/dotfiler/identity.txt": a.read(".config/dotfiler/identity.txt") });
  b.git("mv", ".s", ".t");
  b.refuses(["sync"], /the edits made there are encrypted, so they go only with that name/);
  b.ok("sync", "--prefer", "mine");
  assertEquals([b.read(".t"), remoteObjects(a).includes("hush")], [spaced(), false]);
});

test("a secret that was renamed to what is no secret's name gets the other side's edit as ciphertext", (m) => {
  const [a, b] = twoMachines(m);
  a.put({ ".s": spaced() }).ok("ingest", "--encrypt", "-y", ".s");
  a.ok("sync");
  b.put({ ".config/dotfiler/identity.txt": a.read(".config/dotfiler/identity.txt") }).ok("sync");
  a.edit(".s", spaced({ top: "hush" })).ok("ingest", "--changed");
  a.ok("sync");
  b.git("mv", ".s.age", ".s.age.old");
  b.ok("sync", "--prefer", "theirs");
  assertEquals(onRemote(a, "rev-parse", "main:.s.age.old"), a.git("rev-parse", "HEAD:.s.age"));
  assertEquals(remoteObjects(a).includes("hush"), false);
});

for (const [side, text] of [["mine", "plain\n"], ["theirs", "hush\n"]]) {
  test(`a file that one machine adds in plain text and another as a secret: ${side}`, (m) => {
    const [a, b] = twoMachines(m);
    a.put({ ".s": "hush\n" }).ok("ingest", "--encrypt", "-y", ".s");
    a.ok("sync");
    b.put({ ".s": "plain\n", ".config/dotfiler/identity.txt": a.read(".config/dotfiler/identity.txt") });
    b.ok("ingest", ".s");
    b.refuses(["sync"], /\.s \(added as a secret there, and in plain text here\)/);
    b.ok("sync", "--prefer", side);
    a.ok("sync");
    assertEquals([a.read(".s"), b.read(".s"), remoteObjects(a).includes("hush")], [text, text, false]);
  });
}

test("the merge attribute is obeyed: union, and a driver of the user's", (m) => {
  const [a, b] = twoMachines(m, {
    ".gitattributes": ".u merge=union\n.d merge=sorted\n",
    ".u": "",
    ".d": "",
  });
  b.edit(".u", "b\n").edit(".d", "1\n").ok("sync");
  a.git("config", "merge.sorted.driver", "sort -u -o %A %A %B");
  a.edit(".u", "a\n").edit(".d", "2\n").ok("sync");
  assertEquals([a.read(".u"), a.read(".d")], ["a\nb\n", "1\n2\n"]);
});

test("a path that two machines track in two forms stops the second, and the hint settles it", (m) => {
  const [a, b] = twoMachines(m);
  b.put({ ".x": "same" }).ok("ingest", "--template", ".x");
  b.ok("sync");
  a.put({ ".x": "same" }).ok("ingest", ".x");
  followHint(a, a.refuses(["sync"], /both want .*\.x/));
  assertEquals([remoteFiles(a), a.states()[".x"]], [[".a", ".x.tmpl", "dotfiler.toml"], "ok"]);
});
