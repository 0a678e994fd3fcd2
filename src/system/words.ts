/** Small helpers for messages. */

export function plural(count: number, noun: string, nouns = `${noun}s`): string {
  return `${count} ${count === 1 ? noun : nouns}`;
}

/** A list for a message, cut short when it is long. */
export function listed(items: readonly string[], most = 8): string {
  const rest = items.length - most;
  return items.slice(0, most).join(", ") + (rest > 0 ? ` and ${rest} more` : "");
}

export function octal(mode: number): string {
  return mode.toString(8).padStart(3, "0");
}

/** Edits needed to turn `a` into `b`, where swapping two neighbours is one edit. */
function distance(a: string, b: string): number {
  let older: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const changed = previous[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1);
      row[j] = Math.min(previous[j]! + 1, row[j - 1]! + 1, changed, swapped ? older[j - 2]! + 1 : Infinity);
    }
    [older, previous] = [previous, row];
  }
  return previous[b.length]!;
}

/** The known word that `typed` most likely stands for. */
export function closest(typed: string, known: Iterable<string>): string | undefined {
  let best: string | undefined;
  let bestScore = Math.min(3, Math.floor(typed.length / 3)) + 1;
  for (const word of known) {
    const score = typed.length > 2 && word.startsWith(typed)
      ? 1
      : distance(typed.slice(0, 80).toLowerCase(), word.toLowerCase());
    if (score < bestScore) [best, bestScore] = [word, score];
  }
  return best;
}

/** A hint for an unknown name: the nearest known one, else all of them. */
export function suggest(typed: string, known: readonly string[]): string {
  const word = closest(typed, known);
  if (word !== undefined) return `did you mean "${word}"?`;
  return known.length > 0 ? `the choices are ${listed(known, 30)}` : "none is defined";
}

// deno-lint-ignore no-control-regex
const UNPRINTABLE = /[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]/g;
const PLAIN = /^[ -~]*$/;
const ESCAPES: Readonly<Record<string, string>> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/** Spells out control characters, and those that reorder text, so that they are seen and not obeyed. */
export function printable(text: string, { tabs = false } = {}): string {
  if (PLAIN.test(text)) return text;
  return text.replace(UNPRINTABLE, (character) => {
    if (tabs && character === "\t") return character;
    const code = character.charCodeAt(0).toString(16).padStart(2, "0");
    return ESCAPES[character] ?? (code.length > 2 ? `\\u${code}` : `\\x${code}`);
  });
}

/** A word as a POSIX shell would need it. */
export function shellQuote(word: string): string {
  return /^[\w@%+:,./-][\w@%+=:,./-]*$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

export function shortCommit(commit: string | null): string {
  return commit === null
    ? "no commit"
    : commit.startsWith("ref: ")
    ? commit.replace("ref: refs/heads/", "")
    : commit.slice(0, 7);
}

export function localTime(iso: string): string {
  const time = new Date(iso);
  return iso &&
    new Date(time.getTime() - time.getTimezoneOffset() * 60_000).toISOString().slice(0, 16).replace("T", " ");
}

export function byteCount(bytes: number): string {
  const power = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), 3);
  return power === 0
    ? plural(bytes, "byte")
    : `${(bytes / 1000 ** power).toFixed(1)} ${["kB", "MB", "GB"][power - 1]}`;
}

/** The text with no user name or password in its web addresses. */
export function withoutCredentials(text: string): string {
  return text.replace(/(\bhttps?:\/\/)[^/@\s]+@/g, "$1");
}
