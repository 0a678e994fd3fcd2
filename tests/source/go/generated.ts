// Seeded Go templates over `DATA`. Most are sound; some mix types, so that both sides must refuse the same ones.

export const DATA = `{
  "name": "Ann é", "blank": "", "n": 7, "zero": 0, "big": 9007199254740993, "f": 2.5, "whole": 3.0, "on": true,
  "off": false, "nothing": null, "list": ["x", "y", "z"], "empty": [], "mixed": [1, "a", null, 2.0, [true], {"k": 0}],
  "table": {"b": 2, "a": "one", "B": [1], "10": 1, "9": {"deep": "er"}, "é": null}, "bare": {},
  "people": [{"name": "p", "n": 1}, {"name": "", "n": 0}]
}`;

const words = (text) => text.split(/\s+/);

const VALUES = {
  string: [...words('$.name $.blank $.table.a "" "a\\tb\\"" "\\u00e9\\x41" `r\\n` "}}" "b"'), '"a b"'],
  int: words("$.n $.zero $.big 0 1 -3 +4 0x1F 0o17 017 0b11 1_000 'a' '\\n'"),
  float: words("$.f $.whole 0.0 1.5 -0.25 .5 1e3 1e6 123456789.0 1e21 1e-5 0.125 0x1p-2 99.995"),
  bool: words("$.on $.off true false"),
  many: words("$.list $.empty $.mixed $.table $.bare $.people $.nothing"),
};

class Writer {
  variables = ["$"];
  defined = [];

  constructor(dice) {
    this.dice = dice;
  }

  one(items) {
    return items[this.dice.below(items.length)];
  }

  some(most, make) {
    return Array.from({ length: 1 + this.dice.below(most) }, make);
  }

  value(kind = this.one(Object.keys(VALUES))) {
    return this.one(VALUES[kind]);
  }

  operand(depth) {
    switch (this.dice.weighted({ value: 8, variable: 2, dot: 1, inner: depth < 2 ? 4 : 0 })) {
      case "value":
        return this.value();
      case "variable":
        return this.one(this.variables);
      case "dot":
        return this.dice.chance(85) ? "." : this.one([".name", ".n", ".table.a", ".nope"]);
      case "inner":
        return `(${this.pipeline(depth + 1)})`;
    }
  }

  printf() {
    const kind = this.one(Object.keys(VALUES));
    const suited = { string: "sqvxX", int: "dvxXobcqU", float: "feEgGv", bool: "tv", many: "vsdq" }[kind];
    const verb = this.one(this.dice.chance(90) ? suited : "sdftT");
    const flags = this.one(["", "", "-", "+", "0", " ", "+0", ..."string int".includes(kind) ? ["#"] : []]);
    const size = this.one(["", "", "3", "9"]) + this.one(["", "", "", ".0", ".2", ".7"]);
    return `printf "<%${flags}${size}${verb}>" ${this.value(kind)}`;
  }

  pipeline(depth = 0) {
    const operands = () => this.some(3, () => this.operand(depth)).join(" ");
    const kind = this.one(["string", "int", "float"]);
    return this.one([
      () => this.operand(depth),
      () => this.operand(depth),
      () => `${this.one(["and", "or", "print", "println", "list", "html", "urlquery"])} ${operands()}`,
      () => `not ${this.operand(depth)}`,
      () =>
        `${this.one(words("eq ne lt le gt ge"))} ${this.value(kind)} ${
          this.value(this.dice.chance(95) ? kind : undefined)
        }`,
      () => this.printf(),
      () => this.printf(),
      () => `len ${this.value(this.one(["string", "many"]))}`,
      () =>
        this.one([
          "index $.mixed 2",
          'index $.table "9" "deep"',
          'index $ "nope"',
          "(index $.people 0).name",
        ]),
      () =>
        `${this.operand(depth)} | ${
          this.one(["not", "print 1", 'default "d"', "and 1", "or 0", "toJson", "empty"])
        }`,
    ])();
  }

  tag(body) {
    return this.one(["{{", "{{ ", "{{ ", "{{- ", "{{-\n"]) + body +
      this.one(["}}", " }}", " }}", " -}}", "\t-}}"]);
  }

  text() {
    return this.some(3, () => this.one(["", " ", "\n", "\t", "\r\n", "w", "\u00a0", "}", "-"])).join("");
  }

  scoped(variables, make) {
    const outer = this.variables;
    this.variables = variables;
    const text = make();
    this.variables = outer;
    return text;
  }

  body(depth, isInLoop, added = []) {
    const parts = () => this.some(3, () => this.part(depth, isInLoop) + this.text()).join("");
    return this.scoped([...this.variables, ...added], () => this.text() + parts());
  }

  part(depth, isInLoop) {
    const { dice } = this;
    const inner = (added) => this.body(depth + 1, isInLoop, added);
    const ending = () => (dice.chance(40) ? this.tag("else") + inner() : "") + this.tag("end");
    const blocks = depth < 2 ? { if: 3, with: 2, range: 3, template: 1 } : {};
    switch (
      dice.weighted({ print: 5, comment: 1, declare: 2, assign: 1, jump: Number(isInLoop), ...blocks })
    ) {
      case "print":
        return this.tag(this.pipeline());
      case "comment":
        return `${this.one(["{{", "{{- "])}/* }} \n */${this.one(["}}", " -}}"])}`;
      case "declare": {
        const [name, value] = [this.one(["$a", "$b"]), this.pipeline()];
        this.variables.push(name);
        return this.tag(`${name} := ${value}`);
      }
      case "assign":
        return this.variables.length > 1 ? this.tag(`${this.variables.at(-1)} = ${this.pipeline()}`) : "";
      case "jump":
        return this.tag(`if ${this.pipeline()}`) + this.tag(this.one(["break", "continue"])) +
          this.tag("end");
      case "if":
        return this.tag(`if ${this.pipeline()}`) + inner() +
          (dice.chance(30) ? this.tag(`else if ${this.pipeline()}`) + inner() : "") + ending();
      case "with": {
        const names = this.one([[], ["$w"]]);
        return this.tag(`with ${names.map((name) => `${name} := `)}${this.pipeline()}`) + inner(names) +
          ending();
      }
      case "range": {
        const names = this.one([[], ["$v"], ["$k", "$v"]]);
        return this.tag(`range ${names.join(", ")}${names.length ? " := " : ""}${this.value("many")}`) +
          this.body(depth + 1, true, names) + ending();
      }
      case "template": {
        const name = `"t${dice.throws}"`;
        const body = this.scoped(["$"], () => this.body(depth + 1, false)) + this.tag("end");
        if (dice.chance(50)) return this.tag(`block ${name} $`) + body;
        this.defined.push(this.tag(`define ${name}`) + body + this.text());
        return this.tag(`template ${name} $`);
      }
    }
  }
}

export function generatedTemplate(dice) {
  const writer = new Writer(dice);
  return writer.body(0, false) + writer.defined.join("");
}

export function generatedRegex(dice, depth = 0) {
  const one = (items) => items[dice.below(items.length)];
  const atom = () =>
    depth < 2 && dice.chance(25)
      ? `${one(["(", "(", "(?:", "(?i:", "(?s:", "(?m:"])}${generatedRegex(dice, depth + 1)})`
      : one(words("a a b B . é \\d \\w \\s \\S [ab] [^a] [[:upper:]] ^ $ \\b \\n"));
  const repeat = () => one(["", "", "", "", "*", "+", "?", "*?", "+?", "{2}", "{1,2}"]);
  const sequence = () => Array.from({ length: 1 + dice.below(3) }, () => atom() + repeat()).join("");
  return dice.chance(25) ? `${sequence()}|${sequence()}` : sequence();
}
