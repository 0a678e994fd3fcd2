// SIGKILL at seeded moments of each kind of run, and of its recovery. `deno task kills` does 500.
import { assert, assertEquals } from "@std/assert";
import { faultAt, spellings } from "../support/faults.ts";
import { BIN, file, link, snapshot, test } from "../support/machine.ts";
import { follower } from "../support/pair.ts";

const KILLS = Number(Deno.env.get("DOTFILER_KILLS") ?? 30);
const CALLS = ["symlink", "link", "rename", "unlink", "mkdir", "rmdir", "chmod", "fsync", "write"];

/** Every file has bytes of its own, so that the loss of any one shows. */
function usedHome(m) {
  const manifest = 'templates = ["*.tmpl"]\ncopy = [".copy"]';
  const origin = follower(m, {
    "dotfiler.toml": manifest,
    ".a": "repo a",
    ".copy": "repo copy",
    ".t.tmpl": "{{ 'output' }}",
    ".d/e": "repo e",
    ".gone/f": "repo f",
  });
  m.put({ ".new/one": "new one", ".new/two": file("new two", 0o600) });
  return origin;
}

function withConflicts(m) {
  usedHome(m);
  m.commit({ ".b": "repo b", ".dir": "repo dir", ".l": "repo l", ".n/o": "repo o" }).sh(
    "rm -r .dotfiles/.gone",
  );
  m.put({ ".a": "my a", ".copy": "my copy", ".b": "my b", ".dir/in": "my in", ".l": link(".b") });
}

const SCENES = {
  unpack: (m) => (withConflicts(m), ["setup", "-uy"]),
  ingest: (m) => (usedHome(m), m.put({ ".a": "my a" }), ["ingest", ".new", ".a"]),
  convert: (m) => (usedHome(m), m.sh("printf uncommitted > .a"), ["ingest", "--copy", ".a"]),
  untrack: (m) => (usedHome(m), m.sh("printf uncommitted > .a"), ["setup", "-x", ".a", ".d", ".t"]),
  update(m) {
    const origin = usedHome(m);
    origin.sh("rm -r .dotfiles/.gone");
    origin.send({ ".a": "their a", ".copy": "their copy", ".new/one": "their one" });
    m.sh("printf uncommitted > .d/e; git -C .dotfiles fetch -q");
    return ["update", "-y"];
  },
  undo: (m) => (withConflicts(m), m.ok("setup", "-uy", "-i", ".new"), ["undo", "2"]),
};

/** The bytes of every file in the home, the repo, and the backups that history shows. */
function everyByte(m) {
  const folders = [m.home, ...m.json("history").flatMap(({ backups }) => backups ?? [])];
  return new Set(
    folders.flatMap((folder) => Object.values(snapshot(folder))).flatMap((seen) =>
      /^file \d+ (.*)/s.exec(seen)?.[1] ?? []
    ),
  );
}

/** Each of the calls that a whole run makes, as `[call, nth]`. */
function momentsOf(m, args) {
  m.exec("strace", ["-o", "../trace", "-e", `trace=${CALLS.map(spellings).join()}`, BIN, ...args]);
  const made = Deno.readTextFileSync(`${m.root}/trace`).match(/^\w+(?=\()/gm).map((name) =>
    name.replace(/at2?$/, "").replace("fchmod", "chmod")
  );
  return made.map((call, index) => [call, made.slice(0, index + 1).filter((other) => other === call).length]);
}

/** A small seeded generator of whole numbers below a bound. */
function dice(seed) {
  return (bound) => (seed = (seed * 48271) % 2147483647) % bound;
}

for (const [index, [name, scene]] of Object.entries(SCENES).entries()) {
  test(`killed during ${name}, and perhaps during recovery: nothing is lost, and the next run succeeds`, [
    "strace",
  ], (m) => {
    const roll = dice(Number(Deno.env.get("DOTFILER_SEED") ?? 20261220) + index);
    const args = scene(m);
    const [before, bytes] = [m.snapshot(), everyByte(m)];
    const runs = m.json("history").length;
    m.sh("mkdir ../saved; cp -a ../home ../state ../saved");
    const restore = () => m.sh("rm -rf home state; cp -a saved/* .", { cwd: m.root });
    const moments = momentsOf(m, args);
    const done = m.snapshot();

    for (let kills = 0, tries = 0; kills < KILLS / Object.keys(SCENES).length; tries++) {
      assert(tries < KILLS * 2, "too few kills land");
      restore();
      const moment = moments[roll(moments.length)];
      if (faultAt(m, ...moment, "signal=KILL", args).signal !== "SIGKILL") continue;
      kills++;
      const where = `killed at ${moment.join(" ")}`;
      const kept = () => assertEquals([...bytes.difference(everyByte(m))], [], where);
      kept();
      // Unsetting what is not set changes nothing itself, so these runs do only the recovery.
      if (roll(2)) {
        if (
          faultAt(m, ["rename", "unlink", "symlink", "link"][roll(4)], 1 + roll(4), "signal=KILL", [
            "config",
            "unset",
            "profile",
          ]).signal
        ) kills++;
        kept();
      }
      m.ok("config", "unset", "profile");
      const committed = m.json("history").length > runs;
      assertEquals(m.snapshot(), committed ? done : before, where);
      if (!committed) m.ok(...args);
      assertEquals([m.snapshot(), m.git("fsck", "--no-dangling")], [done, ""], where);
      kept();
    }
  });
}
