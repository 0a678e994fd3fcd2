/** Spells YAML values so that they can stand in another file. A spelling starts after the colon and its blank. */
import { isAlias, isMap, isScalar, isSeq, type ParsedNode, visit } from "yaml";
import { dedented, indentAt, matchAt, nextLine } from "./splice.ts";
import { YamlDocument, type YamlMap, type YamlNode, type YamlPair } from "./yaml_document.ts";

/** Text that needs no quotes, even inside brackets. */
const PLAIN = /^(?:[\p{L}\p{N}_$/~.+(]|-\w)(?:[\p{L}\p{N}_$/~.+()@=-]| (?=\w))*$/u;

function quoted(text: string): string {
  return JSON.stringify(text).replace(
    /[\x7f-\x9f\u2028\u2029\ufeff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

export function yamlKey(key: string): string {
  return PLAIN.test(key) && !/^(?:null|true|false|~|\.\.\..*)$/i.test(key) ? key : quoted(key);
}

/** Whether a spelling is a list of dashes or a block of text, so that a comment can follow only its first line. */
export function isBlock(written: string): boolean {
  return /^(?:!\S* ?)?[|>\n]/.test(written);
}

function tagOf(node: YamlNode): string {
  if (!node?.tag) return "";
  const short = node.tag.replace(/^tag:yaml\.org,2002:/, "!!");
  return short.startsWith("!") ? `${short} ` : `!<${short}> `;
}

function inOneLine(document: YamlDocument, given: YamlNode): string {
  const node = document.resolve(given);
  const tag = tagOf(node);
  if (isSeq(node)) {
    return `${tag}[${node.items.map((item) => inOneLine(document, item as ParsedNode)).join(", ")}]`;
  }
  if (isMap(node)) {
    const pairs = [...document.pairsOf(node).values()];
    const members = pairs.map(({ key, value }) =>
      `${inOneLine(document, key)}: ${inOneLine(document, value)}`
    );
    return `${tag}{${members.join(", ")}}`;
  }
  if (!isScalar(node)) return "null";
  if (typeof node.value !== "string") return tag + (node.source || "null");
  return tag + (node.type === "PLAIN" && PLAIN.test(node.value) ? node.value : quoted(node.value));
}

/** A spelling that means the same wherever it stands, also inside braces. */
export function oneLineSpelling(written: string): string {
  const document = new YamlDocument(`key: ${written}\n`, "YAML");
  return inOneLine(document, (document.top as YamlMap).items[0]!.value);
}

/** Anchors and aliases have their meaning only in their own file. */
function usesAnchors(list: ParsedNode): boolean {
  let found = false;
  visit(list, { Node: (_, node) => void (found ||= node !== list && (isAlias(node) || !!node.anchor)) });
  return found;
}

/** As the file has it, for a key that is not indented, where that can stand alone. */
export function spellingOf(document: YamlDocument, pair: YamlPair, isInBraces: boolean): string {
  const { text } = document;
  const node = document.resolve(pair.value);
  if (!node) return "";
  const isAliased = node !== pair.value;
  const source = text.slice(node.range[0], isAliased ? node.range[1] : document.endOf(pair));
  if (isSeq(node) && usesAnchors(node)) return inOneLine(document, node);
  const isDashes = isSeq(node) && !node.flow;
  if (!isDashes && !source.includes("\n")) return (tagOf(node) + source).trimEnd();
  if (isAliased || isInBraces) return inOneLine(document, node);

  const column = indentAt(text, pair.key.range[0]).length;
  if (isDashes) {
    return tagOf(node).trimEnd() + dedented(`\n${indentAt(text, node.range[0])}${source}`, column);
  }
  const header = matchAt(/[|>][-+\d]*/y, source, 0);
  return tagOf(node) + dedented(header ? header + source.slice(nextLine(source, 0) - 1) : source, column);
}
