// The files that people edit. Each has an id, such as f07, which stays in its name through every rename.
// Its text is a row of slots, kept apart by fixed lines because git takes edits to neighbouring lines for a
// clash. What people write in a slot is a token, such as line-f07-12, that appears nowhere else.
// In a `merge` file a slot is a key, and its tokens stand in the value.

export const SLOTS = 6;

/** The id in a path or a token, if it has one. */
export const fileOf = (name) => /[.-](f\d\d)\b[^/]*$/.exec(name)?.[1];

export const tokensIn = (text) => text.match(/line-f\d\d-\w+/g) ?? [];

const heading = (file, slot) => `# ${file} slot ${slot}`;
const valueStart = (file, slot) => `${file} slot ${slot} has`;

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

/** The keys of a new `merge` file, each with its value. */
export function newSettings(file, token) {
  return Array.from({ length: SLOTS }, (_, slot) => [
    [`slot${slot}`, [valueStart(file, slot), ...slot === 0 ? [token] : []].join(" ")],
    [`end${slot}`, `${file} end of ${slot}`],
    [`gap${slot}`, `${file} gap after ${slot}`],
  ]).flat();
}

/** False for a file that holds only an app's text, or what was left of our part. */
export const hasSlots = (text) => text.includes(" gap after ");

export function withLine(text, slot, token) {
  const start = valueStart(fileOf(token), slot);
  if (text.includes(start)) return text.replace(start, `${start} ${token}`);
  const pattern = new RegExp(`${heading(fileOf(token), slot)}(\r?\n)`);
  return text.replace(pattern, (line, ending) => line + token + ending);
}

export const withoutLine = (text, token) => text.replace(new RegExp(`^${token}\r?\n| ${token}`, "m"), "");

// Paths in the repo: one that starts with a dot is in the mirror, and any other is in a package.

export const packageOf = (source) => source.startsWith(".") ? undefined : source.split("/")[0];
export const isSecret = (source) => source.endsWith(".age");
export const isTemplate = (source) => source.endsWith(".tmpl");
export const isJson = (source) => source.endsWith(".json");
/** No pattern of the first manifest covers it, so `ingest --merge` has to add its name there. */
export const isListedByName = (source) => source.endsWith(".conf");
export const isIni = (source) => source.endsWith(".ini") || isListedByName(source);
export const isMerged = (source) => isJson(source) || isIni(source);
export const isPart = (source) => isMerged(source) || /\.block\b/.test(source);
export const isOnce = (source) => source.endsWith(".once");
/** Whether an app writes to the home's file too. */
export const isShared = (source) => isPart(source) || isOnce(source);
/** Whether the home has a file of its own, whose edits dotfiler merges with the repo's. */
export const isCopied = (source) =>
  source.endsWith(".copy") || isTemplate(source) || isSecret(source) || isPart(source);
export const isInSubmodule = (source) => source.startsWith(".module");

/** Where a file of the repo belongs, relative to the home. */
export const targetOf = (source) => source.replace(/^[^.][^/]*\//, "").replace(/\.(age|tmpl)$/, "");
