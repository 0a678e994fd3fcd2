/** Between a template's bytes and its text, in both directions. */
import { sameBytes, utf8, wholeContent } from "../../system/bytes.ts";
import type { Disk } from "../../system/disk.ts";
import { Failure } from "../../system/errors.ts";
import { LIMITS } from "../../system/limits.ts";
import type { Path } from "../../system/path.ts";
import { decode, type Decoded, encodeLike, readText } from "../../system/text.ts";
import type { Encoder, Notice, SourceChanges } from "../entry.ts";
import type { Dialect } from "../template/dialect.ts";
import type { TakenBack } from "../template/taken_back.ts";
import { whyUnquotable } from "../template/unquotable.ts";

/** A template's text, or undefined for a file with nothing to fill in, which stays byte for byte. */
export function templateText(bytes: Uint8Array, file: Path, dialect: Dialect): string | undefined {
  const utf16 = /^(255,254|254,255)$/.test(bytes.subarray(0, 2).join());
  const glance = new TextDecoder("latin1").decode(bytes);
  if (
    !dialect.hasTags(glance.replaceAll("\0", "")) ||
    (bytes.includes(0) && !utf16 && !/^(.\0)+$|^(\0.)+$/s.test(glance.slice(0, 64)))
  ) return undefined;
  return decode(bytes, file).text;
}

const OUTPUT_IS_PLAIN = "a template's output is UTF-8 with LF line ends";
const EDIT_BY_HAND = "dotfiler diff shows your edit, and dotfiler edit PATH opens the template";

/** A new template must give back the file that it was made from. */
export function asTemplate(source: Path, dialect: Dialect): Encoder {
  return (mine) => {
    const bytes = wholeContent(mine);
    const text = templateText(bytes, source, dialect);
    if (text !== undefined && !sameBytes(utf8(text), bytes)) {
      throw new Failure(
        `${source} would not give the same bytes: ${OUTPUT_IS_PLAIN}`,
        "save the file that way first, or use --copy",
      );
    }
    const reason = whyUnquotable(dialect, text ?? "");
    if (reason) {
      throw new Failure(
        `${source} would not give the same text: ${reason}`,
        "if it is meant as a tag, take it out for now, and add it afterwards with dotfiler edit PATH; if not, use --copy",
      );
    }
    return Promise.resolve({ bytes: text === undefined ? bytes : utf8(dialect.escape(text)) });
  };
}

/** A template as it has been rendered. */
export interface RenderedTemplate {
  readonly disk: Disk;
  readonly source: Path;
  readonly dialect: Dialect;
  /** Decrypted, if it is a secret. */
  readonly bytes: Uint8Array;
  readonly seal?: Encoder;
  /** What it took from password managers. */
  hidden(): readonly string[];
  takeBack(text: string, edited: string): Promise<TakenBack>;
}

/** Undefined if no template could give these bytes. */
function asOutput(bytes: Uint8Array): string | undefined {
  const text = new TextDecoder().decode(bytes);
  return !/[\r\0]/.test(text) && sameBytes(utf8(text), bytes) ? text : undefined;
}

export async function changesFor(
  template: RenderedTemplate,
  edited: Uint8Array,
): Promise<SourceChanges | Notice> {
  const { disk, source, dialect, seal } = template;
  const stored = async (bytes: Uint8Array): Promise<Uint8Array> =>
    seal ? wholeContent(await seal({ bytes })) : bytes;
  const [text, editedText] = [templateText(template.bytes, source, dialect), asOutput(edited)];
  const hasNoTags = text === undefined &&
    !dialect.hasTags(new TextDecoder().decode(edited).replaceAll("\0", ""));
  if (hasNoTags) return { files: new Map([[source, await stored(edited)]]), vars: [] };
  if (editedText === undefined) {
    return { message: `it is made from a template, and ${OUTPUT_IS_PLAIN}`, hint: "save the file that way" };
  }
  if (text === undefined) {
    const reason = whyUnquotable(dialect, editedText);
    if (reason) return { message: `${source}: ${reason}`, hint: EDIT_BY_HAND };
    return { files: new Map([[source, await stored(utf8(dialect.escape(editedText)))]]), vars: [] };
  }

  const result = await template.takeBack(text, editedText);
  if (result.kind === "left") {
    return { message: `${result.place}: ${result.reason}`, hint: EDIT_BY_HAND };
  }
  const plainFile = [...result.texts.keys(), ...result.vars.map(({ file }) => file)].find((file) =>
    file !== source
  );
  if (seal && plainFile) {
    return {
      message: `it is a secret, and the edit would go into ${plainFile}, which is not encrypted`,
      hint: "dotfiler edit PATH opens the secret's own template",
    };
  }
  const oldText = (file: Path): Decoded =>
    file === source ? decode(template.bytes, file) : readText(disk, file, { limit: LIMITS.templateBytes })!;
  const changes = [
    ...[...result.texts].map(([file, newText]) => [oldText(file).text, newText] as const),
    ...result.vars.map(({ from, to }) => [String(from), String(to)] as const),
  ];
  const count = (word: string, text: string): number => text.split(word).length;
  if (template.hidden().some((word) => changes.some(([from, to]) => count(word, to) > count(word, from)))) {
    return {
      message: "the edit holds a value from a password manager, which must stay out of the repo",
      hint: "dotfiler edit PATH opens the template, where secret() can give it",
    };
  }
  const files = new Map<Path, Uint8Array>();
  for (const [file, newText] of result.texts) {
    const bytes = encodeLike(oldText(file), newText);
    files.set(file, file === source ? await stored(bytes) : bytes);
  }
  return { files, vars: result.vars };
}
