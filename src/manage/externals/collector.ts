/** Gathers an external's members as they are read, and stops at the limits. */
import type { Member } from "../../source/externals/external.ts";
import { plainName } from "../../source/externals/members.ts";
import { digestOf } from "../../system/bytes.ts";
import { Failure } from "../../system/errors.ts";
import { LIMITS, MIB } from "../../system/limits.ts";

const TOO_MUCH = "check that it is the right address; a script can fetch something larger";

export function overTheLimit(): Failure {
  return new Failure(`it is larger than the limit of ${LIMITS.externalBytes / MIB} MiB`, TOO_MUCH);
}

export function fileMember(name: string, bytes: Uint8Array, isExecutable: boolean): Member {
  return {
    kind: "file",
    name,
    isExecutable,
    size: bytes.length,
    digest: digestOf({ bytes }),
    read: () => bytes,
  };
}

export class Collector {
  /** A later member of the same name takes the place of the earlier, as it does for tar. */
  readonly #members = new Map<string, Member>();
  #count = 0;
  #bytes = 0;

  get members(): Member[] {
    return [...this.#members.values()];
  }

  /** To be called for every entry, before its bytes are read. */
  makeRoom(size: number): void {
    if ((this.#bytes += size) > LIMITS.externalBytes) throw overTheLimit();
    if (++this.#count <= LIMITS.externalFiles) return;
    throw new Failure(
      `it holds more than the limit of ${LIMITS.externalFiles.toLocaleString("en-US")} entries`,
      TOO_MUCH,
    );
  }

  addFile(name: string, bytes: Uint8Array, mode: number): void {
    this.#add(fileMember(name, bytes, (mode & 0o100) !== 0));
  }

  addLink(name: string, to: string): void {
    this.#add({ kind: "link", name, to });
  }

  /** It becomes a second file with the same bytes. */
  addHardLink(name: string, to: string): void {
    const first = to.startsWith("/") || to.split("/").includes("..")
      ? undefined
      : this.#members.get(plainName(to));
    if (first === undefined) {
      throw new Failure(
        `its entry ${JSON.stringify(name)} is a hard link to ${
          JSON.stringify(to)
        }, which points outside the target`,
        "check that it is the right address",
      );
    }
    if (first.kind === "file") this.makeRoom(first.size);
    this.#add({ ...first, name });
  }

  #add(member: Member): void {
    const name = plainName(member.name);
    this.#members.set(name, { ...member, name });
  }
}
