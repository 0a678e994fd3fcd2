/** Reading and rewriting a file of which dotfiler owns only some settings. */
import type { PartFormat, Setting, SettingChanges, Settings } from "../source/parts/format.ts";
import { digestOf, utf8 } from "../system/bytes.ts";
import { describeNode, type Disk } from "../system/disk.ts";
import { Failure } from "../system/errors.ts";
import { LIMITS, MIB } from "../system/limits.ts";
import type { Path } from "../system/path.ts";
import { decodeAsSaved, type Decoded, encodeLike } from "../system/text.ts";
import type { Shared } from "./plan.ts";
import type { RecordedPart } from "./record.ts";

/** The record and the journal keep this, and never the value, which may be secret. */
export function digestOfValue(setting: Setting | undefined): string | null {
  return setting ? digestOf({ bytes: utf8(setting.meaning) }).slice(0, 16) : null;
}

/** By pointer, the digest of each value as we set it. */
export function placedValues({ values }: RecordedPart): Map<string, string> {
  return new Map(Object.entries(JSON.parse(values)));
}

/** The bytes at a physical path. None if it is absent. */
export function bytesAt(disk: Disk, path: Path): Uint8Array {
  const node = disk.node(path);
  if (node.kind === "absent") return new Uint8Array();
  if (node.kind !== "file") throw new Failure(`${path} is ${describeNode(node)}`, "move it away");
  if (node.size <= LIMITS.templateBytes) return disk.read(path, node.size);
  throw new Failure(
    `${path} is larger than the limit of ${LIMITS.templateBytes / MIB} MiB for a file that is shared`,
    "check that it is the right file",
  );
}

export class SharedFile {
  readonly #saved: Decoded;
  readonly settings: Settings;

  /** Throws if it cannot be parsed. `name` is for that message, and tells a block which comments to use. */
  constructor(readonly format: PartFormat, readonly name: Path, readonly bytes: Uint8Array) {
    this.#saved = decodeAsSaved(bytes, name);
    this.settings = format.home.read(this.#saved.text, name);
  }

  digestAt(pointer: string): string | null {
    return digestOfValue(this.settings.get(pointer));
  }

  /** Whether it has nothing of anyone's, not even a comment. */
  get isBlank(): boolean {
    return /^\s*(\{\s*\}\s*)?$/.test(this.#saved.text);
  }

  with(changes: SettingChanges): SharedFile {
    if (changes.size === 0) return this;
    const text = this.format.home.edit(this.#saved.text, this.name, changes);
    return new SharedFile(this.format, this.name, encodeLike(this.#saved, text));
  }

  /** For the step that turns this file into `after`. */
  changeTo(after: SharedFile): Shared {
    const pointers = new Set([...this.settings.keys(), ...after.settings.keys()]);
    const changed = [...pointers].filter((pointer) =>
      this.settings.get(pointer)?.meaning !== after.settings.get(pointer)?.meaning
    );
    return {
      format: this.format.name,
      left: Object.fromEntries(changed.map((pointer) => [pointer, after.digestAt(pointer)])),
    };
  }
}
