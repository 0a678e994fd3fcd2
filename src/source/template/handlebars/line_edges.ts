/** Which texts may share a line with a block. The rule is Jinja's, so the tags are put in Jinja's words. */
import { textsEndingMidLine, textsStartingMidLine } from "../jinja/line_edges.ts";
import type { Segment } from "../jinja/segments.ts";
import { INCLUDE } from "./helpers.ts";
import type { Token } from "./tokens.ts";

/** Each text is given by where it starts. */
export interface LineEdges {
  readonly startingMidLine: ReadonlySet<number>;
  readonly endingMidLine: ReadonlySet<number>;
}

function asSegment(token: Token): Segment[] {
  const statement = (body: string): Segment[] => [{ ...token, kind: "statement", body }];
  switch (token.kind) {
    case "text":
      return [token];
    case "silent":
      return [];
    case "open":
      return statement("if");
    case "else":
      return statement(token.body === "" ? "else" : "elif");
    case "close":
      return statement("endif");
    default:
      return token.body.startsWith(`${INCLUDE} `) ? statement("include") : [{ ...token, kind: "value" }];
  }
}

export function lineEdgesOf(tokens: readonly Token[]): LineEdges {
  const segments = tokens.flatMap(asSegment);
  const starts = (texts: Set<Segment>): Set<number> => new Set(texts.values().map(({ start }) => start));
  return {
    startingMidLine: starts(textsStartingMidLine(segments)),
    endingMidLine: starts(textsEndingMidLine(segments)),
  };
}
