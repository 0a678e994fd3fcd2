// `merge`, `block` and `once`: files that an app or the user writes too.
import { assertEquals, assertMatch } from "@std/assert";
import { file, link, modeOf, put, test } from "../support/machine.ts";
import { twoMachines } from "../support/pair.ts";
import { assertPromises } from "../support/promises.ts";

const SETTINGS = "settings.json";
const APPS = '{\n\t// the app\'s\n\t"zoom": 1,\n\t"font": { "size": 10, "hinting": true }\n}\n';
const OURS = '{ "font": { "size": 14 }, "theme": "dark" }\n';
const MERGED = APPS.replace("10", "14").replace("true }\n", 'true },\n\t"theme": "dark"\n');

const withMerge = (m, source = OURS) =>
  m.withRepo({ "dotfiler.toml": 'merge = ["*.json"]', [SETTINGS]: source });
const change = (m, from, to, name = SETTINGS) => m.edit(name, m.read(name).replace(from, to));

function merged(m) {
  withMerge(m).put({ [SETTINGS]: file(APPS, 0o640) }).ok("setup", "-u");
  return m;
}

test("our keys are set, and changes to the others are no drift", (m) => {
  withMerge(m).put({ [SETTINGS]: file(APPS, 0o640) });
  assertEquals(m.ok("cat", SETTINGS).out, MERGED);
  assertPromises(m, ["setup", "-u"]);
  m.ok("setup", "-u");
  assertEquals([m.read(SETTINGS), modeOf(m.at(SETTINGS)), m.ok("list").out.split(" ")[0]], [
    MERGED,
    0o640,
    "merge",
  ]);
  m.put({ [SETTINGS]: file('{"theme":"dark","zoom":3,"font":{"size":14.0}}', 0o640) });
  assertEquals([m.states(), m.ok("setup", "-u").out, m.ok("ingest", "--changed").out], [
    { [SETTINGS]: "ok" },
    "",
    "",
  ]);
});

test("an edit to one of our keys is taken back alone, and the rest of the source stays as it is", (m) => {
  merged(m);
  change(m, '"zoom": 1', `"token": "ghp_${"x1".repeat(18)}"`);
  change(m, "14", "16");
  assertMatch(m.ok("status").out, /^modified .*\(edited here: font\/size\)/);
  assertPromises(m, ["ingest", "--changed"]);
  const edited = m.read(SETTINGS);
  m.ok("ingest", "--changed");
  assertEquals([m.read(`.dotfiles/${SETTINGS}`), m.read(SETTINGS)], [OURS.replace("14", "16"), edited]);
});

test("a key that leaves the repo leaves the file, unless it was edited", (m) => {
  change(merged(m), "14", "16").commit({ [SETTINGS]: '{ "other": 1 }' }).ok("setup", "-u");
  assertEquals(m.read(SETTINGS), APPS.replace("10", "16").replace("true }\n", 'true },\n\t"other": 1\n'));
  m.git("rm", "-q", SETTINGS);
  m.ok("setup", "-u");
  assertEquals([m.read(SETTINGS), m.states()], [APPS.replace("10", "16"), {}]);
});

test("an update sets what the repo changed around an edited key, and a clash is asked about", (m) => {
  const [laptop, desktop] = twoMachines(m, { "dotfiler.toml": 'merge = ["*.json"]', [SETTINGS]: OURS });
  change(laptop, "dark", "light").ok("sync", "--changed");
  change(desktop, "14", "16").ok("update");
  assertEquals(JSON.parse(desktop.read(SETTINGS)), { font: { size: 16 }, theme: "light" });

  change(laptop, "14", "18").ok("sync", "--changed");
  assertMatch(desktop.run("update").err, /edited here, and in the repo too: font\/size/);
  desktop.refuses(["ingest", "--changed"], /conflict at/);
  desktop.ok("sync", "--changed", "-y");
  laptop.ok("sync");
  assertEquals(JSON.parse(laptop.read(SETTINGS)), { font: { size: 16 }, theme: "light" });
});

test("an app that removes one key has edited it, but one that resets its file gets our keys back", (m) => {
  change(merged(m), /,\n\t"theme.*/, "").ok("ingest", "--changed");
  assertEquals(JSON.parse(m.read(`.dotfiles/${SETTINGS}`)), { font: { size: 14 } });
  m.edit(SETTINGS, "{}").ok("ingest", "--changed");
  m.ok("setup", "-u");
  assertEquals(JSON.parse(m.read(SETTINGS)), { font: { size: 14 } });
});

test("undo, its undo, and unlink keep what the app has written since", (m) => {
  const zoomed = (text, zoom) => text.replace('"zoom": 1', `"zoom": ${zoom}`);
  merged(m).edit(SETTINGS, zoomed(MERGED, 2)).ok("undo");
  assertEquals(m.read(SETTINGS), zoomed(APPS, 2));
  m.edit(SETTINGS, zoomed(APPS, 3)).ok("undo", "2");
  assertEquals([m.read(SETTINGS), m.states()], [zoomed(MERGED, 3), { [SETTINGS]: "ok" }]);
  change(m, "dark", "mine");
  assertMatch(m.ok("unlink").err, /edited since it was set, and so left in .*: theme/);
  assertEquals(JSON.parse(m.read(SETTINGS).replace(/\/\/.*/, "")), {
    zoom: 3,
    font: { hinting: true },
    theme: "mine",
  });
});

test("a file that we made goes with our keys, unless the app has written to it", (m) => {
  withMerge(m).ok("setup", "-u");
  m.ok("unlink");
  assertEquals(m.has(SETTINGS), false);
  m.ok("setup", "-u");
  change(m, "{", '{ "zoom": 2,').ok("undo");
  assertEquals(JSON.parse(m.read(SETTINGS)), { zoom: 2 });
});

test("a file that cannot be parsed is left alone and named, on either side", (m) => {
  withMerge(m).commit({ ".a": "", "b.json": "{\n,}" }).put({ [SETTINGS]: '{\n"a": }' });
  const { code, err } = m.run("setup", "-uy");
  assertMatch(err, /\.dotfiles\/b\.json:2: [^]*home\/settings\.json:2: /);
  assertEquals([code, m.read(SETTINGS), m.has("b.json"), m.has(".a")], [1, '{\n"a": }', false, true]);
});

test("a BOM, UTF-16 and CRLF stay", (m) => {
  const utf16 = (text) => new Uint8Array(Uint16Array.from(`\uFEFF${text}`, (c) => c.charCodeAt(0)).buffer);
  const crlf = (text) => text.replaceAll("\n", "\r\n");
  withMerge(m).commit({ "b.json": OURS }).put({
    [SETTINGS]: utf16(crlf(APPS)),
    "b.json": `\uFEFF${crlf(APPS)}`,
  });
  m.ok("setup", "-u");
  assertEquals(Deno.readFileSync(m.at(SETTINGS)), utf16(crlf(MERGED)));
  assertEquals(Deno.readFileSync(m.at("b.json")), new TextEncoder().encode(`\uFEFF${crlf(MERGED)}`));
});

test("a link of the user's own is written through", (m) => {
  withMerge(m).put({ "cloud/s.json": APPS, [SETTINGS]: link("cloud/s.json") }).ok("setup", "-u");
  change(m, "dark", "light").ok("ingest", "--changed");
  assertEquals([m.linkOf(SETTINGS), m.read(`.dotfiles/${SETTINGS}`)], [
    "cloud/s.json",
    OURS.replace("dark", "light"),
  ]);
});

test("ingest --merge starts one from a linked file, and the other machine keeps its other keys", (m) => {
  const [laptop, desktop] = twoMachines(m, { [SETTINGS]: APPS });
  laptop.refuses(["ingest", "--merge", SETTINGS], /--merge needs the keys.*\nhint: .*zoom, font/, 2);
  laptop.refuses(["ingest", "--merge", SETTINGS, "--key", "font.size"], /pointer: \/font\/size/);
  assertPromises(laptop, ["ingest", "--merge", SETTINGS, "--key", "/font/size"]);
  laptop.ok("ingest", "--merge", SETTINGS, "--key", "/font/size");
  laptop.ok("ingest", "--merge", SETTINGS, "--key", "zoom");
  assertEquals(JSON.parse(laptop.read(`.dotfiles/${SETTINGS}`)), { font: { size: 10 }, zoom: 1 });
  laptop.ok("sync");
  desktop.ok("update");
  for (const machine of [laptop, desktop]) {
    assertEquals([machine.read(SETTINGS), machine.linkOf(SETTINGS), machine.states()[SETTINGS]], [
      APPS,
      undefined,
      "ok",
    ]);
  }
});

test("each format is chosen by its ending, and may be a template", (m) => {
  m.withRepo({
    "dotfiler.toml": 'templates = ["*.tmpl"]\nmerge = ["*.TOML", "*.yml", "apprc"]\nvars.n = 1',
    "a.TOML.tmpl": "[t]\nn = {{ n }}\ns = 'old'\n",
    "b.yml.tmpl": "t:\n  n: {{ n }}\n  s: old\n",
    "apprc.tmpl": "[t]\nn={{ n }}\ns=old\n",
  }).put({ "a.TOML": "[t]\nx = 0\n", "b.yml": "t:\n    x: 0\n", apprc: "[t]\nx=0\n" }).ok("setup", "-u");
  assertEquals(m.read("b.yml"), "t:\n    x: 0\n    n: 1\n    s: old\n");
  for (const name of ["a.TOML", "b.yml", "apprc"]) change(m, "old", "new", name);
  m.ok("ingest", "--changed");
  assertEquals(m.inRepo("cat *.tmpl").match(/\{\{ n \}\}\n.*new/g).length, 3);
});

const block = (text, sign = "#") => `${sign} >>> dotfiler >>>\n${text}${sign} <<< dotfiler <<<\n`;
const withBlock = (m) => m.withRepo({ "dotfiler.toml": 'block = [".*rc"]', ".bashrc": "one\ntwo\nthree" });

test("a block stands between comments of the file's kind, wherever the user moves it", (m) => {
  withBlock(m).commit({ ".vimrc": "set list\n" }).put({ ".bashrc": "mine" });
  assertPromises(m, ["setup", "-u"]);
  m.ok("setup", "-u");
  assertEquals([m.read(".bashrc"), m.read(".vimrc")], [
    `mine\n${block("one\ntwo\nthree\n")}`,
    block("set list\n", '"'),
  ]);
  m.edit(".bashrc", `${block("one\ntwo\nthree\n")}mine\n`).commit({ ".bashrc": "new\n" }).ok("setup", "-u");
  assertEquals(m.read(".bashrc"), `${block("new\n")}mine\n`);
  m.ok("unlink");
  assertEquals([m.read(".bashrc"), m.has(".vimrc")], ["mine\n", false]);
});

test("an edit inside a block is merged back, and undo keeps the lines around it", (m) => {
  withBlock(m).put({ ".bashrc": "mine\r\n" }).ok("setup", "-u");
  m.edit(".bashrc", `${m.read(".bashrc").replace("one", "ONE")}later\r\n`);
  put(m.repo, { ".bashrc": "one\ntwo\nTHREE\n" });
  m.ok("ingest", "--changed");
  assertEquals(m.read(".dotfiles/.bashrc"), "ONE\ntwo\nTHREE\n");
  assertEquals(m.read(".bashrc"), `mine\n${block("ONE\ntwo\nTHREE\n")}later\n`.replaceAll("\n", "\r\n"));
  change(m, "later", "last", ".bashrc").ok("undo");
  assertMatch(m.read(".bashrc"), /ONE\r\ntwo\r\nthree\r\n.*\r\nlast\r\n$/);
});

test("a marker that has lost its partner is named, and nothing is written", (m) => {
  withBlock(m).ok("setup", "-u");
  change(m, /.*<<<\n/, "mine\n", ".bashrc").refuses(["setup", "-uy"], /\.bashrc:1: this marker/);
});

test("a first version is placed if absent, and from then on is the user's", (m) => {
  m.withRepo({ "dotfiler.toml": 'once = [".*"]', ".a": "first", ".b": "first", ".c": "first" });
  m.put({ ".c": "mine" }).ok("setup", "-u");
  m.edit(".a", "edited").commit({ ".a": "second", ".b": "second" });
  assertEquals([m.ok("setup", "-u").out, m.ok("ingest", "--changed").out, m.run("status", "--check").code], [
    "",
    "",
    0,
  ]);
  const files = () => [".a", ".b", ".c"].map((name) => m.has(name) && m.read(name));
  assertEquals(files(), ["edited", "first", "mine"]);
  m.ok("undo");
  assertEquals(files(), ["edited", false, "mine"]);
  m.ok("setup", "-u");
  m.ok("unlink");
  assertEquals(files(), ["edited", false, "mine"]);
  m.ok("ingest", ".a");
  assertEquals(m.read(".dotfiles/.a"), "edited");
});

test("a file in two lists, and a merge source with no key, are refused", (m) => {
  m.withRepo({ "dotfiler.toml": 'merge = [".a"]\nonce = [".*"]', ".a": "Host x\n" });
  m.refuses(["setup", "-u"], /matches both merge and once/);
  m.commit({ "dotfiler.toml": 'merge = [".a"]' }).refuses(["setup", "-u"], /no line of the form KEY = VALUE/);
});

test("two machines clash only where they changed the same key", (m) => {
  const source = '{\n  "a": 1,\n  "b": 2,\n  "c": 3\n}\n';
  const [laptop, desktop] = twoMachines(m, { "dotfiler.toml": 'merge = ["*.json"]', [SETTINGS]: source });
  change(change(laptop, ": 1", ": 10"), "3", '3,\n  "x": 1').ok("ingest", "--merge", SETTINGS, "--key", "x");
  laptop.ok("sync");
  change(change(desktop, ": 2", ": 20"), "3", '3,\n  "y": 2').ok("ingest", "--merge", SETTINGS, "--key", "y");
  desktop.ok("sync");
  laptop.ok("sync");
  assertEquals(JSON.parse(laptop.read(SETTINGS)), { a: 10, b: 20, c: 3, x: 1, y: 2 });

  change(change(laptop, "10", "11"), "20", "21").ok("sync", "--changed");
  change(desktop, "20", "22").refuses(["sync", "--changed"], /both changed/);
  desktop.ok("sync", "--changed", "--prefer", "mine");
  assertEquals(JSON.parse(desktop.read(SETTINGS)), { a: 11, b: 22, c: 3, x: 1, y: 2 });
});

test("an edit that waits in a copy outlives the copy's becoming a part", (m) => {
  const [laptop, desktop] = twoMachines(m, {
    "dotfiler.toml": 'copy = ["*"]',
    [SETTINGS]: OURS,
    ".rc": "one\ntwo\n",
  });
  change(change(desktop, "dark", "mine"), "two\n", "two\nmine\n", ".rc");
  put(laptop.repo, { "dotfiler.toml": 'merge = ["*.json"]\nblock = [".rc"]' });
  laptop.ok("sync");
  assertEquals(desktop.run("sync").err.match(/conflict at/g).length, 2);
  desktop.ok("sync", "--changed", "--prefer", "mine");
  laptop.ok("sync");
  for (const machine of [laptop, desktop]) {
    assertEquals(machine.read(".rc"), "# >>> dotfiler >>>\none\ntwo\nmine\n# <<< dotfiler <<<\n");
    assertEquals(JSON.parse(machine.read(SETTINGS)).theme, "mine");
  }
});

test("a value in place of the table of our keys is an edit, and no reset", (m) => {
  withMerge(m, '{ "font": { "size": 14 } }').ok("setup", "-u");
  m.edit(SETTINGS, '{ "font": "Hack 12" }').ok("ingest", "--changed");
  assertEquals(JSON.parse(m.read(`.dotfiles/${SETTINGS}`)), { font: "Hack 12" });
});

test("undo does not put an old value in place of a table that the app has added to", (m) => {
  withMerge(m).put({ [SETTINGS]: '{ "font": null }' }).ok("setup", "-u");
  change(m, "14", '14, "family": "Hack"').ok("undo");
  assertEquals(JSON.parse(m.read(SETTINGS)), { font: { family: "Hack" } });
});

test("unlink keeps the user's comment beside a key whose value takes several lines", (m) => {
  m.withRepo({ "dotfiler.toml": 'merge = ["*.yaml"]', "a.yaml": "c:\n  - 1\n" });
  m.put({ "a.yaml": "c: 8 # mine\nb: 2\n" }).ok("setup", "-u");
  m.ok("unlink");
  assertEquals(m.read("a.yaml"), "# mine\nb: 2\n");
});

test("setup -x takes the file's own pattern out of the manifest", (m) => {
  m.withRepo().put({ [SETTINGS]: APPS }).ok("ingest", "--merge", SETTINGS, "--key", "zoom");
  m.ok("setup", "-x", SETTINGS);
  m.ok("ingest", SETTINGS);
  m.assertLinked(SETTINGS);
});

test("a block that is there with other lines, and that the record lacks, is a conflict", (m) => {
  withBlock(m).put({ ".bashrc": "mine\n" }).ok("setup", "-u");
  change(m, "two", "edited", ".bashrc").ok("unlink");
  const edited = m.read(".bashrc");
  m.refuses(["setup", "-u"], /conflict at .*\.bashrc/);
  m.ok("setup", "-un");
  assertEquals(m.read(".bashrc"), edited);
  m.ok("setup", "-uy");
  assertEquals(m.read(".bashrc"), `mine\n${block("one\ntwo\nthree\n")}`);
  m.ok("undo");
  m.ok("ingest", "-y", ".bashrc");
  assertEquals([m.read(".bashrc"), m.read(".dotfiles/.bashrc")], [edited, "one\nedited\nthree\n"]);
});

for (const [where, written] of [["top", (text) => `app\n${text}`], ["end", (text) => `${text}app\n`]]) {
  test(`undo puts a block back between its neighbours, when an app has written at the ${where}`, (m) => {
    const before = `above\n${block("one\ntwo\nthree\n")}below\n`;
    withBlock(m).put({ ".bashrc": before }).ok("setup", "-u");
    m.ok("unlink");
    m.edit(".bashrc", written(m.read(".bashrc"))).ok("undo");
    assertEquals(m.read(".bashrc"), written(before));
  });
}

test("undo makes a file private again before it puts that file's values back", (m) => {
  withMerge(m).put({ [SETTINGS]: { text: APPS, mode: 0o600 } }).ok("setup", "-u");
  m.ok("unlink");
  change(m, '"zoom": 1', '"zoom": 2').sh(`chmod 644 ${SETTINGS}`);
  m.ok("undo");
  assertEquals([m.read(SETTINGS).includes("dark"), m.sh(`stat -c %a ${SETTINGS}`)], [true, "600\n"]);
});
