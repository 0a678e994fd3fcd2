// Full disks, other file systems, other users, and crowds.
import { assert, assertEquals, assertMatch } from "@std/assert";
import { BIN, file, folder, put, snapshot, test } from "../support/machine.ts";
import { follower } from "../support/pair.ts";
import { assertPromises } from "../support/promises.ts";

test("a disk that is really full, at any point: exit 1, nothing changed, and fine once there is room", [
  "root",
  "unshare",
], (m) => {
  put(m.root, {
    "seed/.dotfiles/dotfiler.toml": 'copy = ["*"]',
    ...Object.fromEntries(
      [1, 2, 3].flatMap((
        n,
      ) => [[`seed/.dotfiles/f${n}`, `${n}`.repeat(20_000)], [`seed/f${n}`, `mine ${n}`]]),
    ),
  });
  // In a mount namespace of its own, the home and the state are on a small file system with this many pages free.
  const script = `mount -t tmpfs -o size=1m none "$HOME"; cd "$HOME"; cp -a ../seed/. .; unset XDG_STATE_HOME
    head -c $(( $1 * 4096 )) /dev/zero > spare; cat /dev/zero > filler 2>/dev/null || rm spare
    "$0" setup -uyq || { echo "failed: $(cat f1 f2 f3) $(ls -A | xargs)"; rm filler; "$0" setup -uyq; }
    "$0" status --check && echo mended`;
  const outcomes = [0, 1, 3, 7, 12, 16, 40].map((pages) =>
    m.exec("unshare", ["--mount", "sh", "-ec", script, BIN, String(pages)])
  );
  for (const { out, err } of outcomes.slice(0, -1)) {
    assertEquals(out, "failed: mine 1mine 2mine 3 .dotfiles .local f1 f2 f3 filler\nmended\n", err);
    assertMatch(err, /the disk is full; nothing was changed\nhint: free some space/);
  }
  assertEquals(outcomes.at(-1).out, "mended\n");
});

for (
  const [name, locked, args] of [
    ["the repo", ".dotfiles", ["ingest", ".new"]],
    ["a folder of the repo", ".dotfiles/.app", ["setup", "-x", ".app/a"]],
    ["a folder of the home", ".app", ["unlink"]],
    ["the state", "../state/dotfiler", ["undo"]],
  ]
) {
  test(`with ${name} read-only, a user who is not root is told, and nothing changes`, ["setpriv"], (m) => {
    m.withRepo({ ".a": "a", ".app/a": "a" }).put({ ".new": "n" }).ok("setup", "-u");
    m.sh(`chmod -R a-w ${locked}`);
    const before = m.snapshot();
    const { code, err } = m.runUnprivileged(...args);
    assertMatch(err, /^error: cannot .*permission denied.*\nhint: /);
    assertEquals([code, m.snapshot()], [1, before]);
  });
}

test(
  "with the home on one file system and the repo and state on another, every promise holds",
  ["/dev/shm"],
  (m) => {
    const far = Deno.makeTempDirSync({ dir: "/dev/shm" });
    try {
      m.repo = m.env.DOTFILER_REPO = `${far}/repo`;
      m.env.XDG_STATE_HOME = `${far}/state`;
      m.withRepo({ ".a": "repo", ".dir": "repo" }).put({
        ".a": file("mine", 0o640),
        ".dir/in": "in",
        ".new": folder(0o700),
        ".new/x": file("x", 0o755),
      });
      Deno.utimeSync(m.at(".a"), 1e9, 1e9);
      for (const args of [["setup", "-uy"], ["ingest", ".new"], ["setup", "-x", ".a"]]) {
        assertPromises(
          m,
          args,
        );
      }
      assertEquals(Deno.statSync(m.at(".a")).mtime.getTime(), 1e12);
      m.commit({ "dotfiler.toml": '[packages.h]\nmode = "hardlink"', "h/.h": "h" }).refuses(
        ["setup", "-uy"],
        /cannot cross file systems; nothing was changed/,
      );
    } finally {
      Deno.removeSync(far, { recursive: true });
    }
  },
);

test("ten commands at once take turns", async (m) => {
  follower(m).send({ ".theirs": "t" });
  m.git("fetch", "-q");
  const names = [1, 2, 3, 4, 5, 6].map((n) => `.file${n}`);
  m.put(Object.fromEntries(names.map((name) => [name, file(name, 0o600)])));
  const commands = [...names.map((name) => ["ingest", name]), ["setup", "-u"], ["update"], ["status"], [
    "config",
    "set",
    "vars.a",
    "1",
  ]];
  for (const { code, err } of await Promise.all(commands.map((args) => m.start(...args)))) {
    assertEquals(code, 0, err);
  }
  assertEquals(m.states(), Object.fromEntries([".a", ...names, ".theirs"].map((name) => [name, "ok"])));
  assertEquals([
    m.json("history").map(({ id }) => id),
    m.read(".dotfiles/.nounpack/permissions.toml").match(/"600"/g).length,
  ], [[9, 8, 7, 6, 5, 4, 3, 2, 1], 6]);
  for (let run = 0; run < 8; run++) m.ok("undo");
  assert(names.every((name) => snapshot(m.home)[name] === `file 600 ${name}`));
});
