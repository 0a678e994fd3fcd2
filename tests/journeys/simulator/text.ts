// The files that people edit. Each has an id, such as f07, which stays in its name through every rename.
// Its text is a row of slots, kept apart by fixed lines because git takes edits to neighbouring lines for a
// clash. What people write in a slot is a token, such as line-f07-12, that appears nowhere else.

export const SLOTS = 6;

/** The id in a path or a token, if it has one. */
export const fileOf = (name) => /[.-](f\d\d)\b[^/]*$/.exec(name)?.[1];

export const tokensIn = (text) => text.match(/line-f\d\d-\w+/g) ?? [];

const heading = (file, slot) => `# ${file} slot ${slot}`;

/** A new file, with one token in its first slot. */
export function newText(file, token) {
  const slots = Array.from({ length: SLOTS }, (_, slot) => [
    heading(file, slot),
    ...slot === 0 ? [token] : [],
    `# ${file} end of ${slot}`,
    `# ${file} gap after ${slot}`,
  ]);
  return `${slots.flat().join("\n")}\n`;
}

export function withLine(text, slot, token) {
  const pattern = new RegExp(`${heading(fileOf(token), slot)}(\r?\n)`);
  return text.replace(pattern, (line, ending) => line + token + ending);
}

export const withoutLine = (text, token) => text.replace(new RegExp(`${token}\r?\n`), "");

// Paths in the repo: one that starts with a dot is in the mirror, and any other is in a package.

export const packageOf = (source) => source.startsWith(".") ? undefined : source.split("/")[0];
export const isSecret = (source) => source.endsWith(".age");
export const isTemplate = (source) => source.endsWith(".tmpl");
export const isInSubmodule = (source) => source.startsWith(".module");

/** Where a file of the repo belongs, relative to the home. */
export const targetOf = (source) => source.replace(/^[^.][^/]*\//, "").replace(/\.(age|tmpl)$/, "");
