/** Writes text so that a template gives it as it is. */

export interface Delimiters {
  readonly left: string;
  readonly right: string;
}

export const BRACES: Delimiters = { left: "{{", right: "}}" };

export const DIRECTIVE_MARK = "chezmoi:template:";

export function tagGiving(text: string, { left, right }: Delimiters): string {
  return `${left} ${JSON.stringify(text)} ${right}`;
}

export function escape(text: string, delimiters = BRACES): string {
  const { left } = delimiters;
  // The first character of a delimiter, left before a tag, would start that tag too early.
  const special = new RegExp(
    `${RegExp.escape(left[0]!)}*(?:(?:${RegExp.escape(left)})+|chezmoi:(?=template:))${
      RegExp.escape(left[0]!)
    }*`,
    "g",
  );
  return text.includes(left) || text.includes(DIRECTIVE_MARK)
    ? text.replace(special, (found) => tagGiving(found, delimiters))
    : text;
}
