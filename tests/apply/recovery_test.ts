// What is left after a kill or Ctrl-C, and how the next command deals with it.
import { assert, assertEquals, assertMatch } from "@std/assert";
import { faultAt } from "../support/faults.ts";
import { BIN, exists, put, snapshot, test } from "../support/machine.ts";
import { follower } from "../support/pair.ts";

/** Kills an ingest of `.b` once its files are in place, and before git's index is. */
function killedIngest(m) {
  m.withRepo().put({ ".a": "a", ".b": "b" }).ok("ingest", ".a");
  const before = m.snapshot();
  assertEquals(faultAt(m, "symlink", 2, "signal=KILL", ["ingest", ".b"]).signal, "SIGKILL");
  m.assertLinked(".b");
  return before;
}

test("undo after a kill takes back the killed run alone, as its dry run says", ["strace"], (m) => {
  const before = killedIngest(m);
  const preview = m.ok("undo", "-D");
  m.assertLinked(".b");
  assertEquals(preview.lines, [`restore ${m.at(".b")}`, `remove ${m.repo}/.b`]);
  assertEquals([m.ok("undo").lines, m.snapshot()], [preview.lines, before]);
  m.ok("undo");
  assertEquals(m.linkOf(".a"), undefined);
});

for (
  const [name, spoil] of [
    ["the repo is gone", (m) => m.sh("rm -r .dotfiles")],
    ["git is not installed", (m) => m.env.PATH = "/nowhere"],
    ["the manifest is broken", (m) => put(m.repo, { "dotfiler.toml": "=" })],
    ["the repo cannot be written", (m) => m.sh("chmod a-w .dotfiles")],
  ]
) {
  test(`recovery gives the home's file back when ${name}`, ["strace", "setpriv"], (m) => {
    killedIngest(m);
    const setpriv = m.sh("command -v setpriv").trim();
    spoil(m);
    m.exec(
      Deno.uid() === 0 ? setpriv : BIN,
      Deno.uid() === 0 ? ["--bounding-set=-dac_override", BIN, "undo"] : ["undo"],
    );
    assertEquals([m.linkOf(".b"), m.read(".b")], [undefined, "b"]);
  });
}

test("a lock or an empty file that a power cut has left of a remote's ref does not stop an update", (m) => {
  follower(m).send({ ".a": "two" });
  put(`${m.repo}/.git/refs/remotes/origin`, { main: "", "main.lock": "" });
  m.ok("update");
  assertEquals([m.read(".a"), m.git("fsck", "--no-dangling")], ["two", ""]);
});

/** Starts a command whose encoder waits, as gpg does for a passphrase, and stops it then. */
async function stoppedWhileEncoding(m, signal) {
  const encode = 'echo $$ > "$HOME/../encoder"; exec sleep 60';
  m.withRepo({
    "dotfiler.toml": `[packages.p]\ndecode = 'cp "$1" "$2"'\nencode = '${encode}'`,
    "p/.pw": "old",
  });
  m.ok("setup", "-u");
  const running = m.edit(".pw", "new").command(BIN, ["ingest", "--changed"], {
    stdout: "null",
    stderr: "null",
  }).spawn();
  m.sh("until [ -s ../encoder ]; do sleep 0.02; done");
  running.kill(signal);
  const { code } = await running.status;
  m.sh("kill $(cat ../encoder)");
  return code;
}

for (const [signal, code] of [["SIGINT", 130], ["SIGTERM", 143], ["SIGHUP", 129]]) {
  test(`${signal} leaves no plain text in the temporary folder`, async (m) => {
    assertEquals([await stoppedWhileEncoding(m, signal), snapshot(m.env.TMPDIR)], [code, {}]);
  });
}

test("the plain text that a kill leaves goes with the next command that needs a temporary folder", async (m) => {
  await stoppedWhileEncoding(m, "SIGKILL");
  m.sh('grep -rq new "$TMPDIR"; touch -t 202001010000 "$TMPDIR"/*');
  m.ok("status");
  assertEquals(snapshot(m.env.TMPDIR), {});
});

const WITHOUT_LOCKS = [
  "-fqq",
  "--seccomp-bpf",
  "-o",
  "/dev/null",
  "-e",
  "trace=flock",
  "-e",
  "inject=flock:error=ENOLCK",
  BIN,
];

test("where there are no file locks, commands still take turns", ["strace"], async (m) => {
  const names = [".a", ".b", ".c", ".d"];
  m.withRepo().put(Object.fromEntries(names.map((name) => [name, name])));
  const results = await Promise.all(
    names.map((name) => m.command("strace", [...WITHOUT_LOCKS, "ingest", name]).output()),
  );
  assertEquals([results.map(({ code }) => code), m.git("ls-files").split("\n")], [[0, 0, 0, 0], names]);
  assertEquals(m.json("history").map(({ id }) => id), [4, 3, 2, 1]);
  assert(!exists(`${m.store}/lock.held`));
});

test(
  "such a lock is taken over from a process that has died, and one of another host is named",
  ["strace"],
  (m) => {
    m.withRepo({ ".a": "a" }).ok("setup", "-u");
    m.sh(`ln -s "$$@${Deno.hostname()}" '${m.store}/lock.held'`);
    assertEquals(m.exec("strace", [...WITHOUT_LOCKS, "undo"]).code, 0);
    Deno.symlinkSync("1@elsewhere", `${m.store}/lock.held`);
    const script = `strace "$@" setup -u 2>../said & until grep -q hint ../said; do sleep 0.02; done
    rm '${m.store}/lock.held'; wait $!; cat ../said`;
    assertMatch(
      m.exec("sh", ["-ec", script, "sh", ...WITHOUT_LOCKS]).out,
      /process 1 on elsewhere; .* remove .*lock\.held/,
    );
    m.assertLinked(".a");
  },
);

for (
  const [name, list, file, wanted, written] of [
    [
      "keys",
      "merge",
      ".app.json",
      (text) => `{"ours": "${text}"}`,
      (text) => text.replace("{", '{"apps": 1,'),
    ],
    ["block", "block", ".bashrc", (text) => `echo ${text}\n`, (text) => `echo apps\n${text}`],
  ]
) {
  test(
    `recovery takes back our ${name} in a file that an app has written since the kill`,
    ["strace"],
    (m) => {
      m.withRepo({ "dotfiler.toml": `${list} = ["${file}"]`, [file]: wanted("first") }).ok("setup", "-u");
      const before = m.read(file);
      put(m.repo, { [file]: wanted("second") });
      // The first rename is the journal's, and the second the file's.
      assertEquals(faultAt(m, "rename", 3, "signal=KILL", ["setup", "-u"]).signal, "SIGKILL");
      assertMatch(m.read(file), /second/);
      m.put({ [file]: written(m.read(file)) });

      const lines = [`restore ${m.at(file)} (dotfiler's part of it)`];
      assertEquals([m.ok("undo", "-D").lines, m.ok("undo").lines], [lines, lines]);
      assertEquals(m.read(file), written(before));
      put(m.repo, { [file]: wanted("third") });
      m.ok("setup", "-u");
      assertEquals(m.read(file), written(before).replace("first", "third"));
    },
  );
}

test(
  "recovery leaves a key of ours that was edited after the kill, and takes back the others",
  ["strace"],
  (m) => {
    m.withRepo({ "dotfiler.toml": 'merge = [".app.json"]' }).put({ ".app.json": '{"a": 1, "b": 1}' });
    m.ok("setup", "-u");
    put(m.repo, { ".app.json": '{"a": 2, "b": 2}' });
    assertEquals(faultAt(m, "rename", 3, "signal=KILL", ["setup", "-u"]).signal, "SIGKILL");
    assertEquals(m.read(".app.json"), '{"a": 2, "b": 2}');
    m.put({ ".app.json": '{"a": 2, "b": 3}' }).ok("undo");
    assertEquals(m.read(".app.json"), '{"a": 1, "b": 3}');
  },
);
