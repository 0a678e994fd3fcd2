/** From texts and tags to a tree. Whether a function exists is not asked here, so an unused branch may name any. */
import type { Template } from "../dialect.ts";
import { withoutDirectives } from "./directives.ts";
import { Lexer, type Tag } from "./lexer.ts";
import { TagReader } from "./parse_tag.ts";
import type { Block, Branch, Node, Parsed, Text } from "./syntax.ts";

const MOST_NESTING = 400;

/** Nodes, and the `else` or `end` tag that came after them. */
interface Run {
  readonly nodes: Node[];
  readonly closer?: { readonly keyword: "else" | "end"; readonly reader: TagReader };
}

function isBlank(nodes: readonly Node[]): boolean {
  return nodes.every((node) => node.kind === "text" && node.text.trim() === "");
}

class Parser {
  readonly defined = new Map<string, readonly Node[]>();
  #variables = ["$"];
  #loops = 0;
  #depth = 0;

  constructor(private readonly text: string, private readonly parts: Iterator<Text | Tag>) {}

  whole(): Node[] {
    const { nodes, closer } = this.#run();
    if (closer) throw closer.reader.error(`this ${closer.keyword} belongs to no block`);
    return nodes;
  }

  #run(): Run {
    const nodes: Node[] = [];
    for (let next = this.parts.next(); !next.done; next = this.parts.next()) {
      if (next.value.kind === "text") {
        nodes.push(next.value);
        continue;
      }
      const reader = new TagReader(next.value, this.text, this.#variables);
      const keyword = reader.keyword();
      if (keyword === "else" || keyword === "end") return { nodes, closer: { keyword, reader } };
      if (keyword !== "define") nodes.push(this.#node(keyword, reader));
      else if (this.#depth > 0) throw reader.error("define cannot be inside a block");
      else this.#define(reader.templateName(), reader);
    }
    return { nodes };
  }

  #inside(opener: TagReader): Required<Run> {
    if (++this.#depth > MOST_NESTING) throw opener.error(`blocks are nested more than ${MOST_NESTING} deep`);
    const { nodes, closer } = this.#run();
    this.#depth--;
    if (!closer) throw opener.error(`this ${opener.tag.tokens[0]!.text} has no end`);
    return { nodes, closer };
  }

  #upToEnd(opener: TagReader): Node[] {
    opener.end();
    const { nodes, closer } = this.#inside(opener);
    if (closer.keyword === "else") throw closer.reader.error("expected end, found else");
    closer.reader.end();
    return nodes;
  }

  #node(keyword: string | undefined, reader: TagReader): Node {
    const { start } = reader.tag;
    switch (keyword) {
      case "if":
      case "with":
      case "range": {
        const known = this.#variables.length;
        const block = this.#block(keyword, reader);
        this.#variables.length = known;
        return block;
      }
      case "break":
      case "continue":
        reader.end();
        if (this.#loops === 0) throw reader.error(`this ${keyword} is in no range`);
        return { kind: keyword, start };
      case "template":
      case "block": {
        const name = reader.templateName();
        const pipeline = keyword === "template" && reader.isAtEnd ? undefined : reader.pipeline();
        if (keyword === "block") this.#define(name, reader);
        return { kind: "template", start, name, pipeline };
      }
      default:
        return { kind: "action", start, pipeline: reader.pipeline() };
    }
  }

  #block(kind: Block["kind"], opener: TagReader): Block {
    const branches: Branch[] = [];
    const block = { kind, start: opener.tag.start, branches };
    const isLoop = kind === "range";
    let reader = opener;
    do {
      const pipeline = reader.pipeline({ mostVariables: isLoop ? 2 : 1 });
      this.#loops += Number(isLoop);
      const { nodes, closer } = this.#inside(opener);
      this.#loops -= Number(isLoop);
      branches.push({ pipeline, body: nodes });
      reader = closer.reader;
      if (closer.keyword === "end") {
        reader.end();
        return block;
      }
    } while (!isLoop && reader.takes(kind));
    return { ...block, otherwise: this.#upToEnd(reader) };
  }

  #define(name: string, reader: TagReader): void {
    const [variables, loops] = [this.#variables, this.#loops];
    [this.#variables, this.#loops] = [["$"], 0];
    const body = this.#upToEnd(reader);
    [this.#variables, this.#loops] = [variables, loops];
    if (isBlank(this.defined.get(name) ?? [])) this.defined.set(name, body);
    else if (!isBlank(body)) throw reader.error(`the template "${name}" is defined twice`);
  }
}

/** Throws a `TemplateError` with the line. */
export function parse(template: Template): Parsed {
  const stripped = withoutDirectives(template.text);
  const parser = new Parser(template.text, new Lexer(template.text, stripped).parts());
  return { template, directives: stripped.directives, body: parser.whole(), defined: parser.defined };
}
