/** A parsed YAML text: where its keys and values stand, and what they mean once aliases and merge keys are followed. */
import {
  type Alias,
  isAlias,
  isMap,
  isScalar,
  isSeq,
  type Pair,
  type ParsedNode,
  parseDocument,
  visit,
  type YAMLMap,
} from "yaml";
import { Failure } from "../../system/errors.ts";
import { withExactNumber } from "../../system/toml.ts";
import { listMeaning, meaningOf, tableMeaning } from "./meaning.ts";
import { blanksBefore, lineNumber, matchAt } from "./splice.ts";

export type YamlNode = ParsedNode | null;
export type YamlPair = Pair<ParsedNode, YamlNode>;
export type YamlMap = YAMLMap.Parsed;

/** Aliases of aliases can make a small file stand for billions of values. */
const MOST_VALUES = 1_000_000;

export function isMergeKey({ key }: YamlPair): boolean {
  return isScalar(key) && key.type === "PLAIN" && key.source === "<<";
}

export class YamlDocument {
  /** Null if the text has only comments and markers. */
  readonly top: YamlNode;
  readonly #targets = new Map<Alias, ParsedNode>();
  #valuesRead = 0;

  constructor(readonly text: string, readonly file: string) {
    const { contents, errors } = parseDocument(text, {
      intAsBigInt: true,
      uniqueKeys: false,
      prettyErrors: false,
      resolveKnownTags: false,
      schema: "core",
    });
    const [error] = errors;
    if (error?.code === "MULTIPLE_DOCS") {
      throw this.notMergeable(error.pos[0], "a second document starts here");
    }
    // The parser's own message may quote a value.
    if (error) throw this.#invalid(error.pos[0], error.code.toLowerCase().replaceAll("_", " "));
    this.top = isScalar(contents) && contents.range[0] === contents.range[1] ? null : contents;
    if (text.includes("*")) this.#findTargets();
  }

  notMergeable(at: number, cause: string): Failure {
    return this.#failure(
      at,
      cause,
      "take it out of the manifest's `merge` list, so that it is tracked whole",
    );
  }

  #invalid(at: number, cause: string): Failure {
    return this.#failure(at, cause, "mend that line; the file must be YAML");
  }

  #failure(at: number, cause: string, hint: string): Failure {
    return new Failure(`${this.file}:${lineNumber(this.text, at)}: ${cause}`, hint);
  }

  /** In one pass, where the library would search the document for each alias. */
  #findTargets(): void {
    const anchors = new Map<string, ParsedNode>();
    visit(this.top, {
      Value: (_, node) => void (node.anchor && anchors.set(node.anchor, node as ParsedNode)),
      Alias: (_, alias, path) => {
        const target = anchors.get(alias.source);
        if (!target) throw this.#invalid(alias.range![0], "no anchor above has the name of this alias");
        if (path.includes(target)) throw this.notMergeable(alias.range![0], "this value contains itself");
        this.#targets.set(alias, target);
      },
    });
  }

  resolve(node: YamlNode): YamlNode {
    if (++this.#valuesRead > MOST_VALUES + 10 * this.text.length) {
      throw this.notMergeable(node?.range[0] ?? 0, "its aliases stand for too many values");
    }
    return isAlias(node) ? this.#targets.get(node)! : node;
  }

  nameOf({ key }: YamlPair): string {
    const node = this.resolve(key);
    return isScalar(node) ? node.source : this.meaning(node);
  }

  /** The pairs that count, by name. A table's own keys come before merged ones, and an earlier merge before a later. */
  pairsOf(map: YamlMap): Map<string, YamlPair> {
    const pairs = new Map<string, YamlPair>();
    for (const pair of map.items) {
      const merged = isMergeKey(pair) && this.#mergedBy(pair);
      if (!merged) pairs.set(this.nameOf(pair), pair);
      for (const [name, inherited] of (merged || []).flatMap((source) => [...this.pairsOf(source)])) {
        if (!pairs.has(name)) pairs.set(name, inherited);
      }
    }
    return pairs;
  }

  #mergedBy(pair: YamlPair): YamlMap[] | undefined {
    const value = this.resolve(pair.value);
    const sources = isSeq(value) ? value.items.map((item) => this.resolve(item as ParsedNode)) : [value];
    return sources.every(isMap) ? sources as YamlMap[] : undefined;
  }

  meaning(given: YamlNode): string {
    const node = this.resolve(given);
    const tag = node?.tag && !node.tag.startsWith("tag:yaml.org,2002:") ? `${node.tag} ` : "";
    if (isSeq(node)) return tag + listMeaning(node.items.map((item) => this.meaning(item as ParsedNode)));
    if (!isMap(node)) return tag + meaningOf(withExactNumber(isScalar(node) ? node.value : null));
    return tag +
      tableMeaning([...this.pairsOf(node)].map(([name, { value }]) => [name, this.meaning(value)]));
  }

  /** Just after the colon, or after the key if it has none. */
  afterKey({ key }: YamlPair): number {
    return key.range[1] + matchAt(/\s*:/y, this.text, key.range[1]).length;
  }

  /** Just after its last character. The parser's own ranges take in the comments and line ends that follow. */
  endOf(pair: YamlPair): number {
    return pair.value ? this.#endOfNode(pair.value) : this.afterKey(pair);
  }

  #endOfNode(node: ParsedNode): number {
    if (isMap(node) && !node.flow) return this.endOf(node.items.at(-1)!);
    if (isSeq(node) && !node.flow) return this.#endOfNode(node.items.at(-1) as ParsedNode);
    const [start, end] = node.range;
    if (start === end) return end - blanksBefore(this.text, end).length;
    return this.text[end - 1] === "\n" ? end - 1 : end;
  }
}
