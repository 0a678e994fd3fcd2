/** A render that notes where each piece of the output is from. */
import type { Piece, Template, TemplateContext } from "../dialect.ts";
import { textsEndingMidLine, textsStartingMidLine } from "../jinja/line_edges.ts";
import type { Segment } from "../jinja/segments.ts";
import { interpret } from "./interpreter.ts";
import type { Node, Parsed } from "./syntax.ts";

/** The starts of the texts next to a block that may meet them in the middle of a line. */
interface Edges {
  readonly starting: ReadonlySet<number>;
  readonly ending: ReadonlySet<number>;
}

/** The outline of Jinja that would branch in the same way, which is what `line_edges.ts` reads. */
function segmentsOf(node: Node): Segment[] {
  const segment = (kind: Segment["kind"], body: string): Segment => ({
    kind,
    body,
    start: node.start,
    line: 0,
  });
  switch (node.kind) {
    case "text":
      return [segment("text", node.text)];
    case "action": {
      const { variables, commands } = node.pipeline;
      const first = commands[0]![0]!;
      if (variables.length > 0) return [];
      const includes = commands.length === 1 && first.kind === "function" && first.name === "includeTemplate";
      return [includes ? segment("statement", "include") : segment("value", "")];
    }
    case "template":
      return [segment("statement", "include")];
    case "break":
    case "continue":
      return [];
    default:
      return [
        ...node.branches.flatMap(({ body }, index) => [
          segment("statement", index === 0 ? "if true" : "elif true"),
          ...body.flatMap(segmentsOf),
        ]),
        ...node.otherwise ? [segment("statement", "else"), ...node.otherwise.flatMap(segmentsOf)] : [],
        segment("statement", "endif"),
      ];
  }
}

function edgesIn({ body, defined }: Parsed): Edges {
  const outlines = [body, ...defined.values()].map((nodes) => nodes.flatMap(segmentsOf));
  const starts = (find: (all: readonly Segment[]) => Set<Segment>): Set<number> =>
    new Set(outlines.flatMap((outline) => [...find(outline)].map(({ start }) => start)));
  return { starting: starts(textsStartingMidLine), ending: starts(textsEndingMidLine) };
}

export function trace(template: Template, context: TemplateContext): Piece[] {
  const pieces: Piece[] = [];
  const edges = new Map<Parsed, Edges>();
  const isWhole = interpret(template, context, (text, { kind, start }, { file, depth, loops }, keys) => {
    const stretch = { text, template: file.template, start, depth, loops };
    if (kind === "action") {
      pieces.push({ kind: "printed", ...stretch, keys });
      return;
    }
    const { starting, ending } = edges.getOrInsertComputed(file, edgesIn);
    pieces.push({
      kind: "literal",
      ...stretch,
      isRaw: false,
      mayStartMidLine: starting.has(start),
      mayEndMidLine: ending.has(start),
    });
  });
  return isWhole ? pieces : [{ kind: "printed", text: "", template, start: 0, depth: 0, loops: 0 }];
}
