/** Finds the prompts in a config template's text. It is not rendered, since it may run commands. */
import {
  PROMPT_KINDS,
  promptCall,
  type PromptKind,
  varNameOf,
} from "../../../source/naming/chezmoi/prompt_calls.ts";
import type { ManifestDraft } from "../../description.ts";

type PromptDraft = NonNullable<ManifestDraft["prompts"]>[string];

export interface FoundPrompt {
  readonly name: string;
  readonly spec: PromptDraft;
  /** Where the data of chezmoi's own config has its answer. */
  readonly keys?: readonly string[];
}

const STRING = String.raw`"(?:[^"\\\n]|\\.)*"|\x60[^\x60]*\x60`;
const CALL = new RegExp(String.raw`\bprompt(${PROMPT_KINDS.join("|")})(Once)?\b`, "g");
const WORD = new RegExp(String.raw`\s*(${STRING}|[()]|(?!-?\}\})[^\s()|}]+)`, "y");

/** The arguments that start at `from`. One in parentheses is all of its words. */
function argumentsAt(text: string, from: number): string[][] {
  const args: string[][] = [];
  let depth = 0;
  WORD.lastIndex = from;
  for (let word = WORD.exec(text)?.[1]; word !== undefined; word = WORD.exec(text)?.[1]) {
    if (word === ")" && depth-- === 0) break;
    if (depth === 0 && word !== ")") args.push([]);
    if (word === "(") depth++;
    else if (word !== ")") args.at(-1)!.push(word);
  }
  return args;
}

/** Undefined for what only a render could tell. */
function valueOf(words: readonly string[] | undefined, text: string): unknown {
  const [first, ...rest] = words ?? [];
  if (first === "list") {
    const items = rest.map((word) => valueOf([word], text));
    return items.includes(undefined) ? undefined : items;
  }
  if (first === undefined || rest.length > 0) return undefined;
  if (first.startsWith("$")) {
    const [only, another] = text.matchAll(new RegExp(`${RegExp.escape(first)}\\s*:?=`, "g"));
    const given = only && !another ? argumentsAt(text, only.index + only[0].length).flat() : undefined;
    return given?.some((word) => word.startsWith("$")) ? undefined : valueOf(given, text);
  }
  if (first.startsWith("`")) return first.slice(1, -1);
  try {
    return JSON.parse(first);
  } catch {
    return undefined;
  }
}

function specOf(kind: PromptKind, question: unknown, choices: unknown, usual: unknown): PromptDraft {
  const listed = Array.isArray(choices) ? choices.map(String) : undefined;
  const text = typeof question === "string" ? question.trim().replace(/\s*[:?]$/, "") : undefined;
  if (kind === "Multichoice") {
    return {
      text: `${text} (any of ${listed?.join(", ") ?? "its choices"})`,
      default: Array.isArray(usual) ? usual.join(", ") : "",
    };
  }
  const type = kind === "Bool" ? "bool" : kind === "Int" ? "int" : undefined;
  const fits = typeof usual === { bool: "boolean", int: "number", none: "string" }[type ?? "none"] &&
    (listed?.includes(String(usual)) ?? true);
  return { text, type, choices: listed, default: fits ? usual as PromptDraft["default"] : undefined };
}

export function findPrompts(template: string): FoundPrompt[] {
  const text = template.replace(/\{\{-?\s*\/\*[^]*?\*\/\s*-?\}\}/g, "");
  const found = new Map<string, FoundPrompt>();
  for (const match of text.matchAll(CALL)) {
    const kind = match[1] as PromptKind;
    const args = argumentsAt(text, match.index + match[0].length).map((words) => valueOf(words, text));
    const call = promptCall(kind, match[2] !== undefined, args);
    if (typeof (match[2] ? call.key : call.text) !== "string") continue;
    const name = varNameOf(call);
    const keys = call.key === undefined ? undefined : String(call.key).split(".");
    found.getOrInsert(name, { name, keys, spec: specOf(kind, call.text, call.choices, call.usual) });
  }
  return [...found.values()];
}
