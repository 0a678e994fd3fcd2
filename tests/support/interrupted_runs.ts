// What the tests of kills and of power cuts share. A scene prepares a machine, and returns the command to interrupt.
import { Dice } from "./dice.ts";
import { file, link, snapshot } from "./machine.ts";
import { follower } from "./pair.ts";

/** Every file has bytes of its own, so that the loss of any one shows. */
export function usedHome(m) {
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

export const SCENES = {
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
export function everyByte(m) {
  const folders = [m.home, ...m.json("history").flatMap(({ backups }) => backups ?? [])];
  return new Set(
    folders.flatMap((folder) => Object.values(snapshot(folder))).flatMap((seen) =>
      /^file \d+ (.*)/s.exec(seen)?.[1] ?? []
    ),
  );
}

/** Each `stream` has its own seeded choices. */
export function diceFor(stream) {
  return new Dice(`${Deno.env.get("DOTFILER_SEED") ?? 20261220} ${stream}`);
}
