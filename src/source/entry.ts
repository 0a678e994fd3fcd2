import type { Content } from "../system/disk.ts";
import type { Path } from "../system/path.ts";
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

/** A real file in the home. */
export interface FileForm {
  readonly kind: "file";
  readonly origin: "copy" | "template" | "secret";
  /** The bytes that were made for it. Without them, it is a copy of its source. */
  readonly made?: { readonly bytes: Uint8Array; readonly digest: string; readonly mode?: number };
  /** Its source does not decide its executable bit: a new one has none, and an old one keeps what it has. */
  readonly ignoresExecutableBit?: boolean;
  /** Absent for a template, and where an edit cannot be taken back. */
  readonly store?: Encoder;
  /** For a template. The notice says why the edit has to stay in the home. */
  readonly takeBack?: (edited: Uint8Array) => Promise<SourceChanges | Notice>;
  /** With this, `made`, `store` and `takeBack` are of the part alone. */
  readonly part?: Part;
  /** It is only a first version: whatever is at its target is left alone. */
  readonly isOnce?: true;
}

/** Wanted, but its bytes cannot be had here. Whatever is at its target is left alone. */
export interface UnavailableForm extends Notice {
  readonly kind: "unavailable";
  /** False when this is to be expected, as on a machine with no identity. */
  readonly failed: boolean;
}

/** How an entry is placed. Planning handles each kind in `plan/forms.ts`. */
export type Form =
  /** `to` is the link's text. `isBare` marks one of the manifest's `[links]`. */
  | { readonly kind: "link"; readonly to: string; readonly isBare?: true }
  | { readonly kind: "hardlink" }
  | FileForm
  | UnavailableForm;

/** One thing that should be in the home. */
export interface Entry {
  /** Where the user sees it; its folders may be links. */
  readonly target: Path;
  /** For one of the manifest's `[links]`, the manifest. */
  readonly source: Path;
  readonly repo: Path;
  readonly form: Form;
  readonly package?: string;
  /** The private mode noted for it. Git still decides the executable bit. */
  readonly notedMode?: number;
  /** The mode that the manifest gives it. */
  readonly manifestMode?: number;
  /** Excluded, and wanted all the same because of `setup -U`. */
  readonly forced?: true;
}

/** Whether the entry is one of the manifest's `[links]`, with no file of its own in the repo. */
export function isBareLink({ form }: Entry): boolean {
  return form.kind === "link" && form.isBare === true;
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
}

/** Everything that the repos ask for. */
export interface Wanted {
  readonly entries: readonly Entry[];
  /** Private modes of what is not an entry: folders, and the files inside a folder that is linked whole. */
  readonly privateModes: ReadonlyMap<Path, number>;
  /** Folders that should exist even when empty. */
  readonly folders: readonly Path[];
  readonly notices: readonly Notice[];
  /** Whether this machine leaves the path alone. No entry has such a target. */
  readonly isSkipped?: (target: Path) => boolean;
  /** The hooks of an entry's package; for one that has gone, of the active package that its source was in. */
  hooksOf(entry: Pick<Entry, "repo" | "source" | "package">): readonly Hook[];
}
