/** The namings. Each is loaded only for a repo that has it. */
import type { Syntax } from "../template/dialect.ts";
import type { Naming, NamingContext, NamingName } from "./naming.ts";

type MakeNaming = (context: NamingContext) => Naming;

const LOADERS: Readonly<Record<NamingName, () => Promise<MakeNaming>>> = {
  chezmoi: async () => await (await import("./chezmoi/mod.ts")).load(),
  yadm: async () => (await import("./yadm/mod.ts")).yadmNaming,
};

const loaded = new Map<NamingName, MakeNaming>();

export async function loadNaming(name: NamingName): Promise<void> {
  if (!loaded.has(name)) loaded.set(name, await LOADERS[name]());
}

/** It must have been loaded. */
export function namingOf(name: NamingName, context: NamingContext): Naming {
  return loaded.get(name)!(context);
}

/** What can be told of a repo's paths by their text alone, for a naming in which one source has several spellings. */
export interface Spellings {
  /** The same for all the spellings of one folder. */
  plainFolder(path: string): string;
  /** The same for the spellings of one file between which an edit can be carried. */
  plainFile(path: string): string;
  /** That of its templates. */
  readonly syntax: Syntax;
}

export async function spellingsOf(name: NamingName | undefined): Promise<Spellings | undefined> {
  return name === "chezmoi" ? (await import("./chezmoi/attributes.ts")).SPELLINGS : undefined;
}
