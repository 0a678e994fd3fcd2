// For generated files of an app: `setup -u`, `undo` and `unlink` change our part of them, and nothing else.
import { assert, assertEquals } from "@std/assert";
import * as fc from "fast-check";
import { runInProcess } from "../support/engine.ts";
import { comments, FORMATS, isSubsequence, members, overlap } from "../support/generated_settings.ts";
import { put, withMachine } from "../support/machine.ts";
import { check } from "../support/property.ts";

const RUNS = 25;
const BOM = "\uFEFF";

const saving = fc.record({ bom: fc.constantFrom("", BOM), lineEnd: fc.constantFrom("\n", "\r\n") });
const takingOut = fc.constantFrom("undo", "unlink");

const savedAs = ({ bom, lineEnd }, text) => bom + text.replaceAll("\n", lineEnd);

/** The home's file without its BOM, once it is known to be saved as it was. */
function textIn(m, name, { bom, lineEnd }) {
  const saved = new TextDecoder("utf-8", { ignoreBOM: true, fatal: true }).decode(
    Deno.readFileSync(m.at(name)),
  );
  const text = saved.replace(BOM, "");
  assertEquals(saved, bom + text, "the BOM stays as it was");
  assertEquals(text, text.replace(/\r?\n/g, lineEnd), "the line ends stay as they were");
  return text;
}

async function run(m, command, { mayWarn = false, assume } = {}) {
  const { actions, open, notices } = await runInProcess(m, command, { assume });
  assertEquals([...open, ...mayWarn ? [] : notices], [], `${command} has nothing to ask or to warn of`);
  return actions;
}

async function setUpTwice(m, form, name, source, appFile, assume) {
  put(m.repo, { "dotfiler.toml": `${form} = ["${name}"]\n`, [name]: source });
  m.put({ [name]: appFile });
  await run(m, "setup -u", { assume });
  const after = m.snapshot();
  assertEquals(await run(m, "setup -u"), [], "a second run does nothing");
  assertEquals(m.snapshot(), after);
}

function testFormat(title, format, write) {
  const name = `.app.${title.toLowerCase()}`;
  const settingsFile = fc.tuple(members(2), fc.nat(11)).map(([table, form]) => write(table, form));
  const read = (text) => format.read(text, name);
  const edit = (text, changes) => format.edit(text, name, new Map(changes));
  const values = (settings) => Object.fromEntries([...settings].map(([key, { meaning }]) => [key, meaning]));
  /** The settings of `text` but for our keys, and for a table or value at the place of one. */
  function outside(source, text) {
    const ours = [...read(source).keys()];
    return [...read(text)].filter(([key]) => !ours.some((other) => overlap(key, other)));
  }

  function assertOnlyOursChanged(source, before, after) {
    const [ours, others] = [read(source), new Map(outside(source, before))];
    const now = values(read(after));
    for (const [key, value] of Object.entries(values([...ours, ...others]))) {
      assertEquals(now[key], value, key);
    }
    assertEquals(outside(source, after), [...others], "other keys are written as they were");
    const inOurWay = [...read(before).keys()].filter((key) => !others.has(key));
    // A table that gives way to a value of ours has comments and brackets that are inside our key.
    if (!inOurWay.every((key) => ours.has(key))) return;
    const theRest = edit(before, inOurWay.map((key) => [key, undefined]));
    assert(isSubsequence(theRest, after), `no other byte goes:\n${after}`);
    assert(comments(after) >= comments(before), `no comment goes:\n${after}`);
    if (inOurWay.length > 0) return;
    assertEquals(edit(after, ours.keys().map((key) => [key, undefined])), before, "no other byte comes");
  }

  async function play(m, { source, appFile, later, saved, command }) {
    const before = appFile.replaceAll("\n", saved.lineEnd);
    await setUpTwice(m, "merge", name, source, saved.bom + before);
    const placed = textIn(m, name, saved);
    assertOnlyOursChanged(source, before, placed);

    const appsKeys = outside(source, later);
    const written = edit(placed, appsKeys);
    m.edit(name, saved.bom + written);
    // An old value cannot come back where the app now has a table, and undo says so.
    const isDisplaced = (old) => appsKeys.some(([key]) => key !== old && overlap(key, old));
    await run(m, command, { mayWarn: command === "undo" && read(before).keys().some(isDisplaced) });
    const left = textIn(m, name, saved);
    assertEquals(values(outside(source, left)), values(outside(source, written)), "the app's keys stay");
    assert(comments(left) >= comments(written), `no comment goes:\n${left}`);
    if (command === "undo") {
      assertEquals(
        values(read(left)),
        values(read(edit(before, appsKeys))),
        "our keys have their old values",
      );
    } else {
      const stillSet = [...read(source).keys()].filter((key) => read(left).has(key));
      assertEquals(stillSet, [], "our keys are gone");
    }
  }

  const story = fc.record({
    source: settingsFile,
    appFile: settingsFile,
    later: settingsFile,
    saved: saving,
    command: takingOut,
  });
  Deno.test(`${title}: only our keys are set, and taking them out keeps what the app wrote since`, () =>
    check(fc.asyncProperty(story, (story) => withMachine((m) => play(m, story))), RUNS));
}

for (const [title, [format, write]] of Object.entries(FORMATS)) testFormat(title, format, write);

const line = fc.tuple(
  fc.constantFrom("", "  ", "    ", "\t"),
  fc.constantFrom("", "a=1", "# note", "é >>> x", "fi "),
);
const lines = (least) =>
  fc.array(line, { minLength: least, maxLength: 4 }).map((list) =>
    list.map((parts) => `${parts.join("")}\n`).join("")
  );
const marked = (block) => `# >>> dotfiler >>>\n${block}# <<< dotfiler <<<\n`;

Deno.test("block: only the block is set, and taking it out keeps what was written around it since", () =>
  check(
    fc.asyncProperty(
      fc.record({ block: lines(1), top: lines(1), old: fc.option(lines(1), { freq: 2 }), end: lines(0) }),
      fc.record({ above: lines(0), below: lines(0) }),
      saving,
      takingOut,
      ({ block, top, old, end }, { above, below }, saved, command) =>
        withMachine(async (m) => {
          fc.pre(old !== block);
          const assertHas = (text) => assertEquals(saved.bom + textIn(m, ".rc", saved), savedAs(saved, text));
          const before = top + (old === null ? "" : marked(old)) + end;
          // A block that is there already is a conflict.
          await setUpTwice(
            m,
            "block",
            ".rc",
            block,
            savedAs(saved, before),
            old === null ? undefined : "yes",
          );
          const placed = old === null ? before + marked(block) : top + marked(block) + end;
          assertHas(placed);

          m.edit(".rc", savedAs(saved, above + placed + below));
          await run(m, command);
          assertHas(above + (command === "undo" ? before : top + end) + below);
        }),
    ),
    RUNS,
  ));
