/** YAML as the other tools' libraries read it, which take more than the standard allows. */
import { CST, Lexer, parseDocument, visit, type YAMLError } from "yaml";
import type { Disk } from "../../system/disk.ts";
import { messageOf } from "../../system/errors.ts";
import type { Path } from "../../system/path.ts";
import { ExactNumber, withExactNumber } from "../../system/toml.ts";
import { brokenConfig } from "../description.ts";
import { textOf } from "./files.ts";

/** The brackets and the quoted strings of a text, with where they start and end. */
function* bracketsAndQuotes(text: string): Generator<{ mark: string; start: number; end: number }> {
  let start = 0;
  let isUnquoted = false;
  for (const token of new Lexer().lex(text)) {
    // These are the lexer's own signals, and stand for no text.
    if (token === CST.SCALAR) isUnquoted = true;
    if (token === CST.SCALAR || token === CST.DOCUMENT || token === CST.FLOW_END) continue;
    if (!isUnquoted && /^[[\]{}"']/.test(token)) yield { mark: token[0]!, start, end: start + token.length };
    start += token.length;
    isUnquoted = false;
  }
}

/** The length of the list, table or quoted string that `text` starts with. Undefined if it never ends. */
function lengthOfValue(text: string): number | undefined {
  let depth = 0;
  for (const { mark, end } of bracketsAndQuotes(text)) {
    if ("[{".includes(mark)) depth++;
    if ("]}".includes(mark)) depth--;
    if (depth === 0) return end;
  }
  return undefined;
}

/** Inside brackets and quotes, indentation means nothing. The standard asks for it all the same, so it is added. */
function withValuesIndented(text: string, from = 0): string {
  for (const { mark, start } of bracketsAndQuotes(text)) {
    if (start < from || "]}".includes(mark)) continue;
    const value = text.slice(start, start + (lengthOfValue(text.slice(start)) ?? 0));
    from = start + value.length;
    if (!value.includes("\n")) continue;
    const column = start - text.lastIndexOf("\n", start);
    const indented = value.replaceAll("\n", `\n${" ".repeat(column)}`);
    return withValuesIndented(text.slice(0, start) + indented + text.slice(from), start + indented.length);
  }
  return text;
}

/** A comment that touches a quote or a bracket. The library reports it, and reads on rightly. */
function isHarmless({ message }: YAMLError): boolean {
  return message.startsWith("Comments must be separated");
}

/**
 * YAML, and so JSON too. In version 1.1, which most Python tools read, `yes` is true. With `exactNumbers`,
 * numbers are as `parseToml` gives them, so that 11.0 stays a float.
 */
export function readYaml(
  disk: Disk,
  file: Path,
  { version = "1.2", exactNumbers = false }: { version?: "1.1" | "1.2"; exactNumbers?: boolean } = {},
): unknown {
  const text = textOf(disk, file);
  const options = {
    version,
    intAsBigInt: exactNumbers,
    merge: true,
    uniqueKeys: false,
    logLevel: "error",
  } as const;
  let document = parseDocument(text, options);
  if (document.errors.length > 0) document = parseDocument(withValuesIndented(text), options);
  const error = document.errors.find((error) => !isHarmless(error));
  if (error) {
    throw brokenConfig(
      `${file}:${error.linePos?.[0].line ?? 1}` as Path,
      error.message.split(" at line ")[0]!,
    );
  }
  visit(document, {
    Scalar(role, node) {
      // The library's 1.1 takes these for a number or for true and false, which Python does not.
      if (/^[.yYnN]$/.test(node.source ?? "")) node.value = node.source;
      if (!exactNumbers) return;
      node.value = withExactNumber(node.value);
      if (role === "key" && node.value instanceof ExactNumber) node.value = String(node.value);
    },
  });
  try {
    return document.toJS({ maxAliasCount: 10_000 });
  } catch (error) {
    throw brokenConfig(file, messageOf(error));
  }
}
