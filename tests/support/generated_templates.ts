// Seeded templates, and edits to what they give. A literal word is `w` and a number, or `r` where it is repeated.
// A word in a branch that only the profile `home` takes starts with `h`. Printed values are in capitals.
import { inHandlebars } from "./in_handlebars.ts";
import { MAIN } from "./renderer.ts";

export const VARS = { name: "NAME", size: 11, table: { key: "KEY" }, list: ["ONE", "TWO", "THREE"] };

const one = (dice, items) => items[dice.below(items.length)];

/** How a statement on a line of its own is written. */
const STYLES = {
  jinja: [
    (body) => `{% ${body} %}\n`,
    (body) => `{%- ${body} %}\n`,
    (body) => `{% ${body} -%}\n`,
    (body) => `{% ${body} %}`,
  ],
  dotdrop: [
    (body) => `{%@@ ${body} @@%}\n`,
    (body) => `  {%@@ ${body} @@%}\n`,
    (body) => `{%@@ ${body} -@@%}\n`,
  ],
  go: [
    (body) => `{{ ${body} }}\n`,
    (body) => `{{- ${body} }}\n`,
    (body) => `{{ ${body} -}}\n`,
    (body) => `{{ ${body} }}`,
  ],
};

class Writer {
  files = {};
  words = 100;
  /** Go has these only outside every block. */
  defines = "";

  constructor(dice, syntax) {
    this.dice = dice;
    this.mark = syntax === "dotdrop" ? "@@" : "";
    this.isGo = syntax === "go";
    this.statement = one(dice, STYLES[syntax]);
  }

  word(letter) {
    return letter + this.words++;
  }

  value(name) {
    if (this.isGo) {
      const tags = [
        "{{ $.name }}",
        "{{ $.size }}",
        "{{- $.table.key }}",
        "{{ $.name -}}",
        "{{ upper $.name }}",
      ];
      return name ? `{{ ${name} }}` : one(this.dice, tags);
    }
    return `{{${this.mark} ${
      name ?? one(this.dice, ["name", "size", "table.key", "name | upper"])
    } ${this.mark}}}`;
  }

  line(letter) {
    return `${one(this.dice, ["", "", "  ", "\t"])}${this.word(letter)} = ${this.word(letter)}\n`;
  }

  block(letter, depth) {
    return Array.from({ length: 1 + this.dice.below(depth === 0 ? 6 : 3) }, () => this.part(letter, depth))
      .join("");
  }

  part(letter, depth) {
    const { dice, mark, statement } = this;
    const own = this.isGo ? { with: 1, define: 1 } : { raw: 1, macro: 1 };
    const blocks = depth > 1 ? {} : { if: 4, inline: 1, for: 1, include: 1, ...own };
    const inner = (own) => {
      // A gap in the numbers marks each edge of a block.
      this.words++;
      const text = this.line(own) + this.block(own, depth + 1);
      this.words++;
      return text;
    };
    const inline = (body) => this.isGo ? `{{ ${body} }}` : `{%${mark} ${body} ${mark}%}`;
    const end = (keyword) => this.isGo ? "end" : `end${keyword}`;
    const ifHome = (is) =>
      this.isGo ? `if ${is ? "eq" : "ne"} $.profile "home"` : `if profile ${is ? "==" : "!="} "home"`;
    const home = letter === "r" ? "r" : "h";
    switch (dice.weighted({ line: 6, blank: 1, value: 3, comment: 1, ...blocks })) {
      case "line":
        return this.line(letter);
      case "blank":
        return "\n";
      case "value":
        return `${this.word(letter)} = ${this.value()}${
          one(dice, ["", ` ${this.word(letter)}`, `:${this.value()}`])
        }\n`;
      case "comment":
        return this.isGo
          ? one(dice, ["{{/* note */}}\n", "{{- /* note */}}\n", "{{/* note */ -}}\n"])
          : `{#${mark} note ${mark}#}\n`;
      case "if": {
        const isOurs = dice.chance(60);
        const otherwise = dice.chance(50) ? statement("else") + inner(isOurs ? letter : home) : "";
        return statement(ifHome(isOurs)) + inner(isOurs ? home : letter) +
          otherwise + statement(end("if"));
      }
      case "inline":
        return `${this.word(letter)} ${inline(ifHome(true))}${this.word(home)}${inline("else")}${
          this.word(letter)
        }${inline(end("if"))} ${this.word(letter)}\n`;
      case "for":
        return `${statement(this.isGo ? "range $.list" : "for item in list")}${this.word("r")} ${
          this.value(this.isGo ? "." : "item")
        }\n${this.block("r", 2)}${statement(end("for"))}`;
      case "include": {
        const name = this.word("part");
        this.files[`/repo/${name}`] = inner(letter);
        return statement(
          this.isGo ? `${one(dice, ["template", "includeTemplate"])} "${name}" $` : `include "${name}"`,
        );
      }
      case "with":
        return `${statement("with $.table")}${this.word(letter)} = {{ .key }}\n${inner(letter)}${
          statement("end")
        }`;
      case "define": {
        const name = this.word("defined");
        const body = inner(letter);
        this.defines += `{{ define "${name}" }}${body}{{ end }}`;
        return statement(`template "${name}" $`);
      }
      case "raw":
        return `${statement("raw")}${this.word(letter)} {{${mark} kept\n${this.line(letter)}${
          statement("endraw")
        }`;
      case "macro": {
        const name = this.word("macro");
        return `${statement(`macro ${name}()`)}${inner(letter)}${statement("endmacro")}${
          this.value(`${name}()`)
        }\n`;
      }
    }
  }
}

export function generatedFiles(dice, syntax) {
  if (syntax === "handlebars") return inHandlebars(generatedFiles(dice, "dotdrop"));
  const writer = new Writer(dice, syntax);
  const text = writer.line("w") + writer.block("w", 0) + (dice.chance(50) ? writer.line("w") : "");
  return { ...writer.files, [MAIN]: writer.defines + (dice.chance(10) ? text.replace(/\n$/, "") : text) };
}

const AWKWARD = [
  "{{ x }}",
  "{% if",
  "${#a}",
  "{",
  "{{@@ x @@}}",
  "{%@@",
  "{% endraw %}",
  "{%@@ endraw @@%}",
  " ",
  "}}",
  "# chezmoi:template:a=b",
];

export const newText = (dice) => `new${dice.below(1000)}${dice.chance(25) ? ` ${one(dice, AWKWARD)}` : ""}`;
export const newLine = (dice) => dice.chance(10) ? "" : one(dice, ["", "", "  ", "\t"]) + newText(dice);

/** An edit that leaves every value alone, and treats the turns of a loop alike. */
export function editLiteral(dice, text) {
  const words = text.match(/\b[whr]\d{3}/g);
  if (!words) return text;
  const word = one(dice, words);
  const hasValue = (line) => /[A-Z]|(?<![whr\d])11/.test(line);
  const onLines = (change) =>
    text.split("\n").flatMap((line) => line.includes(word) ? change(line) : [line]).join("\n");
  const [added, line] = [newText(dice), newLine(dice)];
  return one(dice, [
    () => text.replaceAll(word, () => added),
    () => onLines((old) => [old, line]),
    () => onLines((old) => [line, old]),
    () => onLines((old) => [`${old} # ${added}`]),
    () => onLines((old) => [`# ${old}`]),
    () => onLines((old) => [`  ${old}`]),
    () => onLines((old) => hasValue(old) ? [old.replace(word, "")] : []),
    () => onLines((old) => hasValue(old) ? [old] : [added, line]),
  ])();
}

/** Any edit at all. */
export function editAnywhere(dice, text) {
  const start = dice.below(text.length + 1);
  const added = one(dice, ["", "\n", "x", "7", "\n\n  ", ...AWKWARD]);
  return text.slice(0, start) + added + text.slice(start + one(dice, [0, 0, 1, 3, 12, 40]));
}
