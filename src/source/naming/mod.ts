/** The namings. Each is loaded only for a repo that has it. */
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

/** For a naming in which a folder has several spellings: from a folder's path in the repo to the same path, spelled plainly. */
export async function folderReaderOf(name: NamingName): Promise<((folder: string) => string) | undefined> {
  return name === "chezmoi" ? (await import("./chezmoi/attributes.ts")).plainFolderPath : undefined;
}
