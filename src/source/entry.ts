import type { Path } from "../system/path.ts";

/** How an entry is placed. Planning handles each kind in `plan/forms.ts`. */
export type Form = { readonly kind: "link"; readonly to: string };

/** One thing that should be in the home. */
export interface Entry {
  /** Where the user sees it; its folders may be links. */
  readonly target: Path;
  readonly source: Path;
  readonly repo: Path;
  readonly form: Form;
  /** The private mode noted for it. */
  readonly mode?: number;
  /** Excluded, and wanted all the same because of `setup -U`. */
  readonly forced?: true;
}

/** Something worth saying that does not stop the run. */
export interface Notice {
  readonly message: string;
  readonly hint?: string;
}

/** Everything that the repos ask for. */
export interface Wanted {
  readonly entries: readonly Entry[];
  /** Folders, in home or in a repo, that were noted as private. */
  readonly folderModes: ReadonlyMap<Path, number>;
  readonly notices: readonly Notice[];
}
