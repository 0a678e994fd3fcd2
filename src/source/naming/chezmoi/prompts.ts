/** The prompts of a config template. Each is answered by a var, and asked only if the template reaches it. */
import { DependsOnMachine, Failure } from "../../../system/errors.ts";
import { listed } from "../../../system/words.ts";
import { type Answer, howToAnswer, type Prompt, readAnswer } from "../../manifest/prompts.ts";
import { Table } from "../../template/go/values.ts";
import type { NamingContext } from "../naming.ts";

const KINDS = ["String", "Bool", "Int", "Choice", "Multichoice"] as const;
type Kind = typeof KINDS[number];

/** What the template goes on with where an answer is missing, so that its later prompts are found too. */
const STAND_INS: Readonly<Record<Kind, unknown>> = {
  String: "",
  Bool: false,
  Int: 0,
  Choice: "",
  Multichoice: [],
};

function varName(text: string): string {
  return (text.match(/[A-Za-z\d_]+/g) ?? []).slice(0, 8).join("_");
}

/** `args` are the question, the choices if its kind has any, and the default. */
function promptFor(kind: Kind, name: string, [question, ...rest]: readonly unknown[]): Prompt {
  const text = String(question).trim().replace(/\s*[:?]$/, "");
  if (kind === "Bool" || kind === "Int") {
    return { name, text, type: kind === "Bool" ? "bool" : "int", default: rest[0] as Answer | undefined };
  }
  if (kind === "String") {
    return { name, text, type: "string", default: rest[0]?.toString(), mayBeEmpty: true };
  }
  const choices = [rest[0]].flat().map(String);
  if (kind === "Choice") return { name, text, type: "string", choices, default: rest[1]?.toString() };
  return {
    name,
    text: `${text} (any of ${choices.join(", ")})`,
    type: "string",
    default: rest[1] === undefined ? undefined : [rest[1]].flat().join(", "),
    mayBeEmpty: true,
  };
}

export class ConfigPrompts {
  /** By the name of their var. */
  readonly reached = new Map<string, Prompt>();
  readonly #missing = new Set<string>();

  constructor(private readonly vars: NamingContext["vars"]) {}

  /** The functions that only a config template has. */
  functions(): Record<string, (...args: unknown[]) => unknown> {
    const prompts = KINDS.flatMap((kind) => [
      // Without the prefix, an answer could be taken for data of the same name.
      [
        `prompt${kind}`,
        (...args: unknown[]) => this.#answer(kind, varName(`answer ${args[0]}`.toLowerCase()), args),
      ],
      [
        `prompt${kind}Once`,
        (data: unknown, key: unknown, ...args: unknown[]) => {
          const keys = Array.isArray(key) ? key.map(String) : String(key).split(".");
          const name = varName(keys.join(" "));
          const known = keys.reduce(
            (table, key) => table instanceof Table ? table.get(key) : undefined,
            data,
          );
          return known === undefined || this.vars.names.includes(name)
            ? this.#answer(kind, name, args)
            : known;
        },
      ],
    ]);
    return { ...Object.fromEntries(prompts), stdinIsATTY: () => true, writeToStdout: () => "" };
  }

  #answer(kind: Kind, name: string, args: readonly unknown[]): unknown {
    const prompt = this.reached.getOrInsert(name, promptFor(kind, name, args));
    const given = this.vars.get(name) ?? prompt.default;
    if (given === undefined) {
      this.#missing.add(name);
      return STAND_INS[kind];
    }
    if (kind === "Multichoice") return String(given).split(/\s*[,/]\s*/).filter(Boolean);
    const answer = given === "" && kind === "String" ? "" : readAnswer(prompt, String(given));
    if (answer !== undefined) return answer;
    throw new Failure(
      `the var ${name} is not an answer that its prompt allows`,
      `change it with: ${howToAnswer(prompt)}`,
    );
  }

  /** Throws if a stand-in has been used. */
  requireAnswers(): void {
    const [first, ...others] = this.#missing;
    if (first === undefined) return;
    const prompt = this.reached.get(first)!;
    throw new DependsOnMachine(
      `the prompt ${first} (${prompt.text}) has no answer on this machine${
        others.length > 0 ? `; nor ${others.length > 1 ? "have" : "has"} ${listed(others, 20)}` : ""
      }`,
      `at a terminal, dotfiler setup -u asks; or give it with: ${howToAnswer(prompt)}`,
    );
  }
}
