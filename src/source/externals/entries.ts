/** From an external to its entries. This reads the cache alone, and never the network. */
import { Failure } from "../../system/errors.ts";
import { child } from "../../system/path.ts";
import type { Entry, Form, UnavailableForm } from "../entry.ts";
import { manifestFile } from "../layout.ts";
import type { External, Member } from "./external.ts";
import { membersToPlace } from "./members.ts";
import { readPack } from "./pack.ts";

function formOf({ executable, isNamed }: External, member: Member, written: number): Form {
  const staysIfFound = isNamed || undefined;
  if (member.kind === "link") return { kind: "link", to: member.to, isBare: true, staysIfFound };
  const { name, size, digest } = member;
  const isExecutable = typeof executable === "boolean"
    ? executable
    : member.isExecutable || executable?.matches(name, false);
  return {
    kind: "file",
    origin: "external",
    staysIfFound,
    made: new CachedFile(member.read, size, digest, isExecutable ? 0o777 : 0o666, written),
  };
}

class CachedFile {
  constructor(
    private readonly read: () => Uint8Array,
    readonly size: number,
    readonly digest: string,
    readonly mode: number,
    readonly written: number,
  ) {}

  get bytes(): Uint8Array {
    return this.read();
  }
}

export function failedForm({ name, address }: External, { message, hint }: Failure): UnavailableForm {
  return {
    kind: "unavailable",
    message: `cannot get the external ${name} from ${address}: ${message}`,
    hint,
    failed: true,
    mayWorkLater: true,
  };
}

/** If its files cannot be had, it has one entry, at its target, which is unavailable. */
export function entriesOf(external: External): Entry[] {
  const { name, repo, target, pin, failure } = external;
  const source = manifestFile(repo);
  const entry = (inner: string, form: Form): Entry => ({
    target: child(target, inner),
    source,
    repo,
    form,
    external,
  });
  try {
    const pack = pin === undefined ? undefined : readPack(external, pin);
    if (pack) {
      return membersToPlace(external, pack.members).map((member) =>
        entry(member.name, formOf(external, member, pack.written))
      );
    }
    if (failure) throw failure;
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    return [entry("", failedForm(external, error))];
  }
  return [entry("", {
    kind: "unavailable",
    message: `the external ${name} has not been fetched yet`,
    hint: "run: dotfiler setup -u",
    failed: false,
    needs: { kind: "download", external },
  })];
}
