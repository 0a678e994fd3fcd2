/** Text as a template that gives it. */

/** A tag that prints a text with no white space at its ends. dotter takes no string by itself as a tag. */
export function printing(text: string): string {
  return `{{trim ${JSON.stringify(text)}}}`;
}

/** A backslash keeps two braces, or four, as text. Where the text has backslashes of its own, a tag prints it. */
export function escapeText(text: string): string {
  return text.replace(/[{\\]+/g, (run) => {
    if (!run.includes("{{")) return run;
    return run.includes("\\") ? printing(run) : run.replace(/\{\{(?:\{\{)?/g, "\\$&");
  });
}
