import { assert, assertEquals } from "@std/assert";
import * as fc from "fast-check";
import { SYNTAXES } from "../../src/source/template/dialect.ts";
import { dialectOf } from "../../src/source/template/dialects/mod.ts";
import { Dice } from "../support/dice.ts";
import { editAnywhere, editLiteral, generatedFiles, newLine, VARS } from "../support/generated_templates.ts";
import { check, textOf } from "../support/property.ts";
import { MAIN, manifestLayer, rendererOf } from "../support/renderer.ts";

await dialectOf("handlebars").load();

const TAGS = {
  handlebars: /\{\{[^{}]*\}\}/g,
  jinja: /\{\{[^{}]*\}\}|\{%[^{}]*%\}|\{#[^{}]*#\}/g,
  dotdrop: /\{[{%#]@@[^{}]*@@[}%#]\}/g,
  go: /\{\{[^{}]*\}\}/g,
};

function withChanges(changes) {
  const vars = structuredClone(VARS);
  for (const { keys, to } of changes) {
    keys.slice(1, -1).reduce((table, key) => table[key], vars)[keys.at(-1)] = to;
  }
  return vars;
}

function assertTagsKept(before, after, syntax) {
  let at = 0;
  for (const tag of before.match(TAGS[syntax]) ?? []) {
    at = after.indexOf(tag, at);
    assert(at >= 0, `${tag} is lost`);
    at += tag.length;
  }
}

/** Takes a generated edit back, and checks what must hold of anything that is taken. */
async function trial(seed, syntax, edit) {
  const dice = new Dice(seed);
  const dialect = dialectOf(syntax);
  const render = (files, profile, vars = VARS) =>
    rendererOf(files, [manifestLayer({ vars })], { profile }).file(files[MAIN], MAIN, dialect);
  const files = generatedFiles(dice, syntax);
  const output = render(files, "home");
  const edited = edit(dice, output);
  const result = await rendererOf(files, [manifestLayer({ vars: VARS })]).takeBack(
    files[MAIN],
    MAIN,
    dialect,
    edited,
  );
  const story = JSON.stringify(
    { files, output, edited, result: { ...result, texts: [...result.texts ?? []] } },
    null,
    1,
  );
  if (result.kind === "left") return { result, story };
  const changed = { ...files, ...Object.fromEntries(result.texts) };
  assertEquals(render(changed, "home", withChanges(result.vars)), edited, story);
  for (const [path, text] of result.texts) assertTagsKept(files[path], text, syntax);
  return {
    result,
    story,
    isEdited: edited !== output,
    elsewhere: [render(files, "work"), render(changed, "work")],
  };
}

const forSeeds = (runs, work) => check(fc.asyncProperty(fc.noShrink(fc.noBias(fc.nat())), work), runs);

for (const syntax of SYNTAXES) {
  Deno.test(`whatever is taken gives the edited text, and loses no tag: ${syntax}`, () =>
    forSeeds(120, async (seed) => {
      await trial(seed, syntax, (dice, text) => editAnywhere(dice, editAnywhere(dice, text)));
    }));

  Deno.test(`at least 95% of edits to literal text are taken with no change to a var: ${syntax}`, async () => {
    const missed = [];
    let count = 0;
    await forSeeds(150, async (seed) => {
      const edit = (dice, text) => editLiteral(dice, dice.chance(50) ? editLiteral(dice, text) : text);
      const { result, story, isEdited = true } = await trial(seed, syntax, edit);
      if (isEdited) count++;
      if (result.kind === "left" || result.vars.length > 0) missed.push(story);
    });
    assert(missed.length <= count * 0.05, `${missed.length} of ${count}, such as ${missed[0]}`);
  });

  Deno.test(`an edit inside one branch leaves the other profiles' output as it was: ${syntax}`, () =>
    forSeeds(120, async (seed) => {
      const { result, story, elsewhere } = await trial(seed, syntax, (dice, text) => {
        const lines = text.match(/^[ \t]*h\d+ = h\d+$/gm) ?? [];
        const line = lines[dice.below(lines.length || 1)];
        if (!line) return text;
        // Words that follow each other in number are in the same branch.
        const next = new RegExp(`${line}\n(?=[ \t]*h${Number(line.slice(-3)) + 1} = h)`);
        return [
          () => text.replace(line, `${line} changed`),
          () => text.replace(line, `# ${line}`),
          () => text.replace(line, "something else"),
          () => text.replace(`\n${line}\n`, "\n"),
          () => text.replace(next, (found) => `${found}added\n`),
        ][dice.below(5)]();
      });
      assertEquals(result.kind, "taken", story);
      assertEquals(elsewhere[1], elsewhere[0], story);
    }));

  Deno.test(`a new line is never glued to a neighbour under another profile: ${syntax}`, () =>
    forSeeds(120, async (seed) => {
      let added;
      const { story, elsewhere } = await trial(seed, syntax, (dice, text) => {
        const lines = text.split("\n");
        added = newLine(dice);
        return lines.toSpliced(dice.below(lines.length + 1), 0, added).join("\n");
      });
      if (!elsewhere) return;
      const [before, after] = elsewhere.map((text) => text.split("\n").filter((line) => line !== added));
      assertEquals(after.filter(Boolean), before.filter(Boolean), story);
    }));
}

const scrap = textOf([" ", "\t", "\n", "\n", "w"], 3, 0);
const awkward = textOf(
  [" ", "\n", "\n", "w", "{", "{", "}", "%", "#", "@@", "-", "% endraw %}", "%@@ endraw @@%}"],
  8,
  0,
);

function silentHandlebars() {
  const control = fc.constantFrom("", "", "~");
  const tags = ["#if true", "else", "/if"].map((body) =>
    fc.tuple(control, control).map(([a, b]) => `{{${a}${body}${b}}}`)
  ).toSpliced(1, 0, fc.constant("{{! a }}"));
  return fc.tuple(scrap, ...tags.flatMap((one) => [one, scrap])).map((parts) => parts.join(""));
}

/** Tags that print nothing, with every kind of white-space control, and scraps of text between them. */
function silentTags(syntax) {
  if (syntax === "handlebars") return silentHandlebars();
  const mark = syntax === "dotdrop" ? "@@" : "";
  const control = fc.constantFrom("", "", "-", "+");
  const tag = (sign, body) =>
    fc.tuple(control, control).map(([a, b]) => `{${sign}${mark}${a} ${body} ${b}${mark}${sign}}`);
  const goTag = fc.constantFrom("{{/* a */}}", "{{- /* a */}}", "{{/* a */ -}}", "{{- /* a */ -}}");
  const inGo = (body) =>
    fc.constantFrom(`{{${body}}}`, `{{- ${body} }}`, `{{ ${body} -}}`, `{{- ${body} -}}`);
  const tags = syntax === "go" ? [goTag, inGo("if true"), goTag, inGo("else"), inGo("end")] : [
    tag("%", "if true"),
    tag("#", "a"),
    tag("%", "else"),
    tag("%", "endif"),
    tag("%", "raw"),
    tag("%", "endraw"),
  ];
  return fc.tuple(scrap, ...tags.flatMap((one) => [one, scrap])).map((parts) => parts.join(""));
}

for (const syntax of SYNTAXES) {
  Deno.test(`any text can be written between tags that trim: ${syntax}`, () =>
    check(
      fc.asyncProperty(silentTags(syntax), awkward, async (text, edited) => {
        const [renderer, dialect] = [rendererOf({}, []), dialectOf(syntax)];
        const { texts, reason } = await renderer.takeBack(text, MAIN, dialect, edited);
        assert(texts, reason);
        assertEquals(renderer.file(texts.get(MAIN) ?? text, MAIN, dialect), edited);
      }),
      200,
    ));
}
