/** The namings. Each is loaded only for a repo that has it. */
import type { Naming, NamingContext, NamingName, Spellings } from "./naming.ts";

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

export async function spellingsOf(name: NamingName | undefined): Promise<Spellings | undefined> {
  return name === "chezmoi" ? (await import("./chezmoi/attributes.ts")).SPELLINGS : undefined;
}
