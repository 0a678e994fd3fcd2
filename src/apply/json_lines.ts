import { chunks } from "../system/bytes.ts";
import type { Path } from "../system/path.ts";

/** The values of a file with one JSON value a line, read as they are needed. Throws `SyntaxError` on damage. */
export function* readJsonLines(file: Path): Generator<unknown, void> {
  const decoder = new TextDecoder();
  let rest = "";
  for (const chunk of chunks({ file })) {
    const lines = decoder.decode(chunk, { stream: true }).split("\n");
    lines[0] = rest + lines[0];
    rest = lines.pop()!;
    for (const line of lines) yield JSON.parse(line);
  }
  if (rest !== "") yield JSON.parse(rest);
}
