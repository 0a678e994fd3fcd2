/** Coloured text, shared by the command line and the terminal interface. */

const CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, blue: 34, magenta: 35, cyan: 36 } as const;
export type Colour = keyof typeof CODES;

/** A piece of a line. Its text is escaped when it is shown, so nothing that a repo holds can drive the terminal. */
export type Span = string | readonly [colour: Colour, text: string];
export type Line = readonly Span[];

export function textOf(span: Span): string {
  return typeof span === "string" ? span : span[1];
}

export function paint(colour: Colour, text: string): string {
  return `\x1b[${CODES[colour]}m${text}\x1b[${CODES[colour] < 30 ? 22 : 39}m`;
}

export function colourAllowed(): boolean {
  return !Deno.env.get("NO_COLOR") && Deno.env.get("TERM") !== "dumb";
}

/** Returns a function that writes `~` for `home` wherever a path in a text starts with it. */
export function tildeFor(home: string): (text: string) => string {
  const pattern = new RegExp(`(?<=^|[ (])${RegExp.escape(home)}(?=/)`, "g");
  return (text) => home === "/" ? text : text.replace(pattern, "~");
}
