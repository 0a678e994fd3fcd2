import { digestOf } from "../system/bytes.ts";
import type { Content } from "../system/disk.ts";
import type { Path } from "../system/path.ts";
import type { External } from "./externals/external.ts";
import type { PartFormat, Settings } from "./parts/format.ts";
import type { VarChange } from "./template/taken_back.ts";

/** Turns the home's bytes into those that the repo keeps. */
export type Encoder = (mine: Content) => Promise<Content>;

/** What must be written for a template to give an edited text. */
export interface SourceChanges {
  /** The new bytes of the template and of its includes, as the repo keeps them. */
  readonly files: ReadonlyMap<Path, Uint8Array>;
  readonly vars: readonly VarChange[];
}

/** The keys or the block that an entry owns, in a file that is otherwise an app's or the user's. */
export interface Part {
  readonly format: PartFormat;
  readonly settings: Settings;
}

/** The bytes that were made for a file. */
export interface Made {
  /** An external's are read when this is, so a run that has nothing to place reads none. */
  readonly bytes: Uint8Array;
  readonly size: number;
  readonly digest: string;
  readonly mode?: number;
  /** A time to give the file, in ms since 1970. While it has that time and its size, it counts as not edited. */
  readonly written?: number;
}

export function madeOf(bytes: Uint8Array, mode?: number): Made {
  return { bytes, size: bytes.length, digest: digestOf({ bytes }), mode };
}

/** What reading a repo does not get by itself, since it takes the network or a password manager. */
export type Needs =
  | { readonly kind: "download"; readonly external: External }
  /** `digest` is of the output with a mask for each value, so it tells when the template or a var has changed. */
  | { readonly kind: "secrets"; readonly references: readonly string[]; readonly digest?: string };

/** A real file in the home. */
export interface FileForm {
  readonly kind: "file";
  readonly origin: "copy" | "template" | "secret" | "external";
  /** Without it, the file is a copy of its source. */
  readonly made?: Made;
  /** Its template took a value from a password manager. */
  readonly usesVault?: true;
  /** With `usesVault`: the texts by which what its template made of such a value is known in another file. */
  readonly clues?: () => readonly string[];
  /** Its source does not decide its executable bit: a new one has none, and an old one keeps what it has. */
  readonly ignoresExecutableBit?: boolean;
  /** In place of its source's executable bit. */
  readonly isExecutable?: boolean;
  /** Its source's name says that with no content, there is no file. */
  readonly cannotBeEmpty?: boolean;
  /** Absent for a template, and where an edit cannot be taken back. */
  readonly store?: Encoder;
  /** For a template. The notice says why the edit has to stay in the home. */
  readonly takeBack?: (edited: Uint8Array) => Promise<SourceChanges | Notice>;
  /** With this, `made`, `store` and `takeBack` are of the part alone. */
  readonly part?: Part;
  /** It is only a first version: whatever is at its target is left alone. */
  readonly isOnce?: true;
  /** `made` was worked out from the file that is at its target, so it loses nothing of that. */
  readonly reworksTarget?: boolean;
  /** Another tool may have placed it, and may still. If dotfiler found it there, `unlink` leaves it. */
  readonly staysIfFound?: true;
  /** This run gives it a new source, and it counted as found under the old one. */
  readonly wasFound?: boolean;
}

/** Wanted, but its bytes cannot be had here. Whatever is at its target is left alone. */
export interface UnavailableForm extends Notice {
  readonly kind: "unavailable";
  /** False when this is to be expected, as on a machine with no identity. */
  readonly failed: boolean;
  /** It is of a kind that dotfiler places on no machine. */
  readonly isUnsupported?: boolean;
  /** Another machine may well have what it lacks here. */
  readonly dependsOnMachine?: boolean;
  /** The network or a password manager was at fault, so every run tries again, and says if that fails. */
  readonly mayWorkLater?: true;
  /** With this, nothing has been tried yet. `manage/complete_wanted.ts` does that. */
  readonly needs?: Needs;
  /** For a template whose password manager gave nothing: the values that a file has from an earlier render. */
  readonly valuesIn?: (placed: string) => readonly string[];
}

/** How an entry is placed. Planning handles each kind in `plan/forms.ts`. */
export type Form =
  /** `to` is the link's text. `isBare` marks one that does not lead to its source, such as one of `[links]`. */
  | { readonly kind: "link"; readonly to: string; readonly isBare?: true; readonly staysIfFound?: true }
  | { readonly kind: "hardlink" }
  | FileForm
  | UnavailableForm;

/** One thing that should be in the home. */
export interface Entry {
  /** Where the user sees it; its folders may be links. */
  readonly target: Path;
  /** For one of the manifest's `[links]` or `[externals]`, the manifest. */
  readonly source: Path;
  readonly repo: Path;
  readonly form: Form;
  readonly package?: string;
  readonly external?: External;
  /** The private mode noted for it. Git still decides the executable bit. */
  readonly notedMode?: number;
  /** The mode that the manifest gives it. */
  readonly manifestMode?: number;
  /** Excluded, and wanted all the same because of `setup -U`. */
  readonly forced?: true;
}

/** Whether the entry is a link that leads to no file of the repo. */
export function isBareLink({ form }: Entry): boolean {
  return form.kind === "link" && form.isBare === true;
}

/** False if the repo has no file for it, and only the manifest names it. */
export function hasOwnSource(entry: Entry): boolean {
  return entry.external === undefined && !isBareLink(entry);
}

export function usesVault({ form }: Entry): boolean {
  return form.kind === "file" && form.usesVault === true;
}

/** Whether the home's file must be private, and its text be kept out of pipes. */
export function isSecret(entry: Entry): boolean {
  return isEncrypted(entry) || usesVault(entry);
}

/** Whether the repo holds the entry encrypted or encoded, so that a secret is safe in it. */
export function isEncrypted({ form }: Entry): boolean {
  return form.kind === "file" && form.origin === "secret";
}

export function partOf({ form }: Entry): Part | undefined {
  return form.kind === "file" ? form.part : undefined;
}

export function isOnce({ form }: Entry): boolean {
  return form.kind === "file" && form.isOnce === true;
}

/** Whether an edit reaches the entry's source by way of a template. */
export function isRendered({ form }: Entry): boolean {
  return form.kind === "file" && form.takeBack !== undefined;
}

/** Something worth saying that does not stop the run. */
export interface Notice {
  readonly message: string;
  readonly hint?: string;
}

/** A shell command from a manifest. */
export interface Hook {
  readonly when: "before" | "after";
  readonly command: string;
  readonly repo: Path;
  readonly package?: string;
  /** For one of the manifest's `[scripts]`. `command` then only names it. */
  readonly script?: Script;
}

export interface Script {
  readonly name: string;
  /** What is run. It may hold a secret, so it is never shown or stored. */
  readonly text: string;
  readonly source?: Path;
  /** Where it runs, if not in the repo, and more variables for it. They too may hold a secret. */
  readonly folder?: Path;
  readonly env?: Readonly<Record<string, string>>;
  /** Whether its text holds a password manager's value. */
  readonly usesVault: boolean;
  /** Of its text without such values, and of the files that it watches. */
  readonly digest: string;
}

/**
 * What becomes of a file that was placed, and has no entry now. One that is `forgotten` stays, and is the user's. One
 * that is `kept` is still ours: its source could not be read whole, and may yet want it.
 */
export type Fate = "removed" | "forgotten" | "kept";

/** Everything that the repos ask for. */
export interface Wanted {
  readonly entries: readonly Entry[];
  /** Private modes of what is not an entry: folders, and the files inside a folder that is linked whole. */
  readonly privateModes: ReadonlyMap<Path, number>;
  /** Folders that should exist even when empty. */
  readonly folders: readonly Path[];
  /** Paths that should not exist, unless an entry needs them. */
  readonly removals?: readonly Path[];
  /** By default, `removed`. */
  readonly fateOf?: (placed: Pick<Entry, "repo" | "source" | "target">) => Fate | undefined;
  readonly notices: readonly Notice[];
  /** Whether this machine leaves the path alone. No entry has such a target. */
  readonly isSkipped?: (target: Path) => boolean;
  /** The hooks of an entry's package; for one that has gone, of the active package that its source was in. */
  hooksOf(entry: Pick<Entry, "repo" | "source" | "package">): readonly Hook[];
}
