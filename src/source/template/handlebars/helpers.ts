/** The helpers. A new one is a line here, and a word in `docs/from-dotter.md`. */
import { which } from "../../../system/machine.ts";
import type { Finished } from "../../../system/process.ts";
import { isRecord } from "../../../system/toml.ts";
import { checkBytes } from "../budget.ts";
import { TemplateError, type TemplateMachine } from "../dialect.ts";
import { basename, dirname } from "../jinja/filters.ts";
import { isNumeric } from "../jinja/numbers.ts";
import { math } from "./math.ts";
import { isTrue, itemOf, textOf } from "./values.ts";

export interface Helper {
  /** How many values it needs at least. */
  readonly needs: number;
  /** A name that is not defined is no error among its values. */
  readonly takesUndefined?: true;
  call(args: readonly unknown[], machine: TemplateMachine | undefined): unknown;
}

/** It needs the template that is being rendered, so `render.ts` answers it. */
export const INCLUDE = "include_template";

function onValues(needs: number, work: (...args: unknown[]) => unknown): Helper {
  return { needs, takesUndefined: true, call: (args) => work(...args) };
}

function onTexts(work: (...args: string[]) => unknown): Helper {
  return { needs: work.length, call: (args) => work(...args.map(textOf)) };
}

function onCommand(answer: (result: Finished) => string): Helper {
  return {
    needs: 1,
    call([command], machine) {
      if (machine) return answer(machine.run(["sh", "-c", textOf(command)]));
      throw new TemplateError("no command can be run here", undefined, "use a var of [command_vars]");
    },
  };
}

function areEqual(a: unknown, b: unknown): boolean {
  if (isNumeric(a) && isNumeric(b)) return textOf(a) === textOf(b);
  if (!(Array.isArray(a) && Array.isArray(b)) && !(isRecord(a) && isRecord(b))) {
    return (a ?? null) === (b ?? null);
  }
  const keys = Object.keys(a);
  return keys.length === Object.keys(b).length &&
    keys.every((key) => areEqual(itemOf(a, key), itemOf(b, key)));
}

/** Two texts compare as texts, and anything else as numbers. */
function comparing(holds: (a: string | number, b: string | number) => boolean): Helper {
  return {
    needs: 2,
    call: ([a, b]) =>
      typeof a === "string" && typeof b === "string" ? holds(a, b) : holds(Number(a), Number(b)),
  };
}

function lengthOf(value: unknown): number {
  if (typeof value === "string") return new TextEncoder().encode(value).length;
  return Array.isArray(value) || isRecord(value) ? Object.keys(value).length : 0;
}

function replace(text: string, from: string, to: string): string {
  const parts = text.split(from);
  checkBytes(parts.length * to.length);
  return parts.join(to);
}

function environmentValue(name: string): string {
  const standIns = new Map([["OS", systemName()], ["ARCH", Deno.build.arch]]);
  return Deno.env.get(name) ?? standIns.get(name) ?? "";
}

const capital = (word: string): string => word.replace(/^./u, (first) => first.toUpperCase());

/** The text's words in lower case, each changed, and joined. */
function inCase(between: string, change: (word: string, index: number) => string = (word) => word): Helper {
  return onTexts((text) => {
    const words = text.replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2").toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
    return words.map(change).join(between);
  });
}

export const HELPERS: ReadonlyMap<string, Helper> = new Map(Object.entries<Helper>({
  eq: onValues(2, areEqual),
  ne: onValues(2, (a, b) => !areEqual(a, b)),
  gt: comparing((a, b) => a > b),
  gte: comparing((a, b) => a >= b),
  lt: comparing((a, b) => a < b),
  lte: comparing((a, b) => a <= b),
  and: onValues(1, (...values) => values.every(isTrue)),
  or: onValues(1, (...values) => values.some(isTrue)),
  not: onValues(1, (value) => !isTrue(value)),
  len: onValues(1, lengthOf),
  lookup: onValues(2, (value, key) => itemOf(value, textOf(key))),
  first_non_empty: onValues(1, (...values) => values.find((one) => typeof one === "string" && one) ?? ""),
  math: onTexts((first, ...rest) => math([first, ...rest].join(" "))),

  trim: onTexts((text) => text.trim()),
  trim_start: onTexts((text) => text.trimStart()),
  trim_end: onTexts((text) => text.trimEnd()),
  replace: onTexts(replace),
  unquote: onTexts((text) => /^(["'`])(.*)\1$/s.exec(text)?.[2]?.replace(/\\(["'`\\])/g, "$1") ?? text),
  quote: onTexts((mark, text) => mark + text.replaceAll("\\", "\\\\").replaceAll(mark, `\\${mark}`) + mark),
  to_lower_case: onTexts((text) => text.toLowerCase()),
  to_upper_case: onTexts((text) => text.toUpperCase()),
  to_snake_case: inCase("_"),
  to_screaming_snake_case: inCase("_", (word) => word.toUpperCase()),
  to_kebab_case: inCase("-"),
  to_train_case: inCase("-", capital),
  to_title_case: inCase(" ", capital),
  to_sentence_case: inCase(" ", (word, index) => index === 0 ? capital(word) : word),
  to_pascal_case: inCase("", capital),
  to_camel_case: inCase("", (word, index) => index === 0 ? word : capital(word)),
  parent: onTexts((path) => dirname(path)),
  file_name: onTexts((path) => basename(path)),
  extension: onTexts((path) => /.\.([^.]*)$/.exec(basename(path))?.[1] ?? ""),

  env_var: onTexts(environmentValue),
  // dotter's tests give a text, which is empty for false.
  is_executable: onTexts((name) => which(name) ? "true" : ""),
  command_success: onCommand(({ ok }) => ok ? "true" : ""),
  command_output: onCommand(({ stdout }) => stdout),
}));

/** As Rust names it. */
export function systemName(): string {
  return Deno.build.os === "darwin" ? "macos" : Deno.build.os;
}

export function unknownHelper(name: string, line?: number): TemplateError {
  return new TemplateError(
    `dotfiler has no helper "${name}"`,
    line,
    "put its result in a var, or get it from a program with command_output",
  );
}
