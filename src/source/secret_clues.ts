/**
 * The texts by which a password manager's value is known in another file. An entry or a decrypted document also holds
 * names, addresses and settings, which other files have for good reasons.
 */

/** A shorter text equals a secret by chance. */
export const LEAST_SECRET_LENGTH = 8;

const FIELD = /(?<![\w.-])([\w.-]+)["']?[ \t]*[:=][ \t]*(?:"((?:[^"\\\n]|\\.)*)"|'([^'\n]*)'|([^\s{[].*))/g;
const SECRET_NAME = /(pass(word|wd|phrase)?|pwd?|secret|token|(api|access|private|secret)[_-]?key)s?$/i;
/** A path, a variable, a URL with no login, or the name of a host or a mailbox. */
const ADDRESS = /^(~?\/|\.\.?\/|\$\{?[A-Z_]+\b|\w+:\/\/[^@]*$|([\w.+-]+@)?[a-z\d-]+(\.[a-z\d-]+)+$)/;

export function isLongEnough(text: string): boolean {
  return text.length >= LEAST_SECRET_LENGTH;
}

/** Unlike `xterm-256color` or `ed25519`, it has a long run of both cases with digits, or a longer one of one case. */
export function looksRandom(word: string): boolean {
  return (word.match(/[A-Za-z\d]{8,}/g) ?? []).some((run) =>
    /\d/.test(run) && (run.length >= 16 || (/[A-Z]/.test(run.slice(1)) && /[a-z]/.test(run)))
  );
}

function secretFieldsIn(line: string): string[] {
  return [...line.matchAll(FIELD)].filter(([, name]) => SECRET_NAME.test(name!))
    .map(([, , double, single, bare]) => double ?? single ?? bare!);
}

function cluesInLine(line: string): string[] {
  const words = line.split(/[\s"'=:,;]+/);
  // A word by itself may be a keyword or a name, unless it has a digit.
  const isLoneWord = words.length === 1 && /\d/.test(line) && /^[^[<#-]/.test(line);
  return [...isLoneWord ? [line] : [], ...secretFieldsIn(line), ...words.filter(looksRandom)]
    .filter((clue) => !ADDRESS.test(clue));
}

/** The value itself, and those of its parts that are secrets by their place, their name or their look. */
export function cluesInValue(reference: string, value: string): string[] {
  const lines = value.split("\n").map((line) => line.trim());
  const password = /^(go)?pass:.*#\*$/s.test(reference) ? [lines[0]!] : [];
  return [value.trim(), ...password, ...lines.flatMap(cluesInLine)].filter(isLongEnough);
}
