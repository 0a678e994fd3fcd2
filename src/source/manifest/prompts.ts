/** The manifest's `[prompts]`: vars that each machine's user gives. */
import { DependsOnMachine, Failure } from "../../system/errors.ts";
import type { Path } from "../../system/path.ts";
import { tomlKey } from "../../system/toml.ts";
import { listed, shellQuote } from "../../system/words.ts";

export type Answer = string | boolean | number;

export interface Prompt {
  readonly name: string;
  readonly text: string;
  readonly type: "string" | "bool" | "int";
  readonly choices?: readonly string[];
  readonly default?: Answer;
  /** With no default, Enter gives the empty text. */
  readonly mayBeEmpty?: boolean;
}

function isAllowed({ type, choices }: Prompt, value: unknown): boolean {
  if (choices) return choices.includes(String(value));
  if (type === "bool") return typeof value === "boolean";
  return type === "string" || Number.isInteger(value);
}

function allowedValues({ type, choices }: Prompt): string {
  if (choices) return `one of ${listed(choices, 20)}`;
  return { string: "any text", bool: "true or false", int: "a whole number" }[type];
}

export function promptOf(name: string, spec: Partial<Prompt>, manifest: Path): Prompt {
  const typeOfDefault = { boolean: "bool", number: "int" } as const;
  const type = spec.type ?? Reflect.get(typeOfDefault, typeof spec.default) ?? "string";
  const prompt: Prompt = { ...spec, name, text: spec.text ?? name, type };
  const where = `${manifest}: prompts.${tomlKey(name)}`;
  if (spec.choices && type !== "string") {
    throw new Failure(`${where}: choices are only for a string`, "take out type, or choices");
  }
  if (spec.default === undefined || isAllowed(prompt, spec.default)) return prompt;
  throw new Failure(
    `${where}.default: it is not an answer that is allowed`,
    `make it ${allowedValues(prompt)}`,
  );
}

export function howToAnswer(prompt: Prompt): string {
  const { name, type, choices } = prompt;
  const line = `dotfiler config set ${shellQuote(`vars.${tomlKey(name)}`)} VALUE`;
  return type === "string" && !choices ? line : `${line}, where VALUE is ${allowedValues(prompt)}`;
}

/** The var's value until there is an answer. A `Failure` is thrown if a template uses it. */
export function valueWithoutAnswer(prompt: Prompt): Answer | Failure {
  return prompt.default ?? new DependsOnMachine(
    `the prompt ${prompt.name} (${prompt.text}) has no answer on this machine`,
    `at a terminal, dotfiler setup -u asks; or give it with: ${howToAnswer(prompt)}`,
  );
}

/** Why a value of the config is no answer, if it is none. */
export function whyNoAnswer(prompt: Prompt, value: unknown, configFile: Path): Failure | undefined {
  if (isAllowed(prompt, value)) return undefined;
  return new DependsOnMachine(
    `${configFile}: vars.${tomlKey(prompt.name)}: it is not an answer that its prompt allows`,
    `change it with: ${howToAnswer(prompt)}`,
  );
}

/** How the prompt shows what may be typed, and what Enter gives. */
export function promptOptions({ type, choices, default: usual }: Prompt): string {
  if (type === "bool") return usual === undefined ? "[y/n]" : usual ? "[Y/n]" : "[y/N]";
  const numbered = choices?.map((choice, index) => `${index + 1} ${choice}`).join(", ");
  return [numbered && `(${numbered})`, usual !== undefined && `[${usual}]`].filter(Boolean).join(" ");
}

/** What a typed line means. Undefined if it is no answer. */
export function readAnswer(
  { type, choices, default: usual, mayBeEmpty }: Prompt,
  typed: string,
): Answer | undefined {
  if (typed === "") return usual ?? (mayBeEmpty ? "" : undefined);
  if (choices) return choices.includes(typed) ? typed : choices[Number(typed) - 1];
  if (type === "int") return /^-?\d{1,15}$/.test(typed) ? Number(typed) : undefined;
  if (type === "string") return typed;
  if (/^(y|yes|true)$/i.test(typed)) return true;
  return /^(n|no|false)$/i.test(typed) ? false : undefined;
}
