/** From a change to what a tag printed, to a change to its var. */
import { ExactNumber, float, integer, isRecord, type Numeric } from "../../../system/toml.ts";
import type { Path } from "../../../system/path.ts";
import type { TomlValue } from "../../../system/toml_edit.ts";
import type { Piece } from "../dialect.ts";
import { Obstacle } from "./output.ts";
import type { Subject } from "./subject.ts";

type Scalar = string | Numeric | boolean;

export interface PlainVar {
  /** Its name, and the keys below it. */
  readonly keys: readonly string[];
  readonly file: Path;
  readonly keysInFile: readonly string[];
  readonly value: Scalar;
}

function isScalar(value: unknown): value is Scalar {
  return ["string", "number", "boolean"].includes(typeof value) || value instanceof ExactNumber;
}

/** The var that a piece prints as it is defined. */
export function plainVarOf(subject: Subject, piece: Piece): PlainVar | Obstacle {
  const keys = piece.kind === "printed" ? piece.keys : undefined;
  const obstacle = (what: string): Obstacle => new Obstacle(piece, `the edit changes ${what}`);
  if (!keys) return obstacle("what a tag works out");
  const definition = subject.definition(keys[0]!);
  if (!definition?.table) return obstacle("a built-in value, or one that no var sets");
  if (definition.isCommand) return obstacle("the output of a command var");
  const value = keys.slice(1).reduce(
    (table, key) => isRecord(table) ? table[key] : undefined,
    definition.value,
  );
  if (value === undefined) return obstacle("a value that no var of the manifest or the config sets");
  if (!isScalar(value)) return obstacle("a var that is not a string, a number or a boolean");
  if (typeof value === "string" && subject.varDialect.hasTags(value)) {
    return obstacle("a var whose own value holds tags");
  }
  const { file, keys: tableKeys } = definition.table;
  return { keys, file, keysInFile: [...tableKeys, "vars", ...keys], value };
}

/** What a text could stand for, if it replaces `old`. Those of the same type come first. */
function readingsOf(text: string, old: Scalar): Scalar[] {
  if (typeof old === "string") return [];
  if (typeof old === "boolean") return [true, false];
  // TOML's integers have 64 bits.
  const isInteger = /^-?\d{1,19}$/.test(text) && BigInt.asIntN(64, BigInt(text)) === BigInt(text);
  const asInteger = isInteger ? [integer(BigInt(text))] : [];
  const asFloat = [float(Number(text))];
  const wasFloat = old instanceof ExactNumber ? old.isFloat : !Number.isInteger(old);
  return wasFloat ? [...asFloat, ...asInteger] : [...asInteger, ...asFloat];
}

export function valuePrinting({ dialect, varDialect }: Subject, text: string, old: Scalar): TomlValue {
  return readingsOf(text, old).find((value) => dialect.print(value) === text) ?? varDialect.escape(text);
}
