// What users have stored must open in every later version. The samples in formats/ are never edited:
// a new format gets a new folder, and these tests stay.
import { assertEquals, assertMatch } from "@std/assert";
import { storeFor } from "../../src/apply/store.ts";
import { file, link, PROJECT, put, snapshot, test } from "../support/machine.ts";

/** The machine that the samples of format 1 were taken from: two runs done, and a third killed halfway. */
function machineOfFormat1(m) {
  const sample = (name) =>
    Deno.readTextFileSync(`${PROJECT}/tests/formats/1/${name}`).replaceAll("/home/user", m.home);
  const linked = {
    ".config/app/rc": "linked\n",
    ".conflict": "the repo has this\n",
    ".private": file("private\n", 0o600),
    "README.md": "read me\n",
    ".ingested": "ingested\n",
  };
  m.withRepo({
    ...linked,
    ".copy": "copied\n",
    ".t.tmpl": "email = {{ email }}\n",
    "hard/.hard": "hard\n",
    "dotfiler.toml": sample("dotfiler.toml"),
    ".nounpack/permissions.toml": sample("permissions.toml"),
  });
  put(m.repo, { ".half": "half done\n" });
  m.put(
    Object.fromEntries([...Object.keys(linked), ".half"].map((name) => [name, link(`${m.repo}/${name}`)])),
  );
  m.put({
    ".copy": "copied\n",
    ".t": "email = me@work.example\n",
    ".null": link("/dev/null"),
    ".config/dotfiler/config.toml": sample("config.toml"),
  }).sh("ln .dotfiles/hard/.hard .hard");
  const stored = Object.entries(snapshot(`${PROJECT}/tests/formats/1/state`)).filter(([, seen]) =>
    seen.startsWith("file")
  );
  put(
    storeFor(`${m.state}/dotfiler`, m.home).folder,
    Object.fromEntries(stored.map(([name]) => [name, sample(`state/${name}`)])),
  );
  put(m.root, { "cache/dotfiles/dotfiles_update": sample("stamp") });
}

test("format 1: the killed run is rolled back, and the config, manifest and modes still give the same home", (m) => {
  machineOfFormat1(m);
  const { out, err } = m.ok("setup", "-u");
  assertEquals([out, err], ["", "warning: rolled back an interrupted run: dotfiler ingest .half\n"]);
  assertEquals([m.snapshot().home[".half"], m.has(".dotfiles/.half")], ["file 644 half done\n", false]);
  Deno.chmodSync(m.at(".private"), 0o644);
  assertEquals(m.states()[".private"], "permissions");
});

test("format 1: the record still knows every kind of entry as ours", (m) => {
  machineOfFormat1(m);
  m.ok("setup", "-u");
  m.git("rm", "-rqf", ".");
  assertEquals(
    m.states(),
    Object.fromEntries(
      [".config/app/rc", ".conflict", ".copy", ".hard", ".ingested", ".null", ".private", ".t", "README.md"]
        .map((name) => [name, "stale"]),
    ),
  );
  assertMatch(m.ok("setup", "-u").out, /^rmdir .*\.config\/app$/m);
});

test("format 1: history is listed, and undone from its backups", (m) => {
  machineOfFormat1(m);
  assertMatch(m.ok("undo").err, /rolled back an interrupted run/);
  m.ok("undo");
  m.ok("undo");
  assertEquals(m.json("history").map(({ command, state }) => [command, state]).slice(-2), [[
    "ingest .ingested",
    "undone",
  ], ["setup -uy -U README.md", "undone"]]);
  const files = Object.entries(m.snapshot().home).filter(([name]) => !name.startsWith(".config"));
  assertEquals(Object.fromEntries(files), {
    ".conflict": "file 644 the home had this\n",
    ".ingested": "file 644 ingested\n",
    ".half": "file 644 half done\n",
  });
});

test("format 1: the stamp gives the last check", (m) => {
  machineOfFormat1(m);
  const { checked, lastSuccess } = m.json("status").lastCheck;
  assertEquals([checked.slice(0, 10), lastSuccess.slice(0, 10)], ["2026-12-20", "2026-12-20"]);
});

Deno.test("format 1: a home's state stays in the same folder", () => {
  assertEquals(storeFor("/state", "/home/user").folder, "/state/user-8f4b200009ba673d");
});
