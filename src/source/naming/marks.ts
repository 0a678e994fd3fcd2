/** Tells from the names at a repo's top that they are written for a naming. It loads none. */
import { isSurelyDotfile } from "../home_names.ts";
import type { NamingName } from "./naming.ts";

const CHEZMOI_NAME =
  /^(((private|exact|readonly|encrypted|executable|create|symlink|modify|empty)_)*dot_.|run_(once|onchange)_)/;

const YADM_NAME =
  /.##(default|template|(os|class|hostname|user|arch|distro|distro_family|[ochuadf])\.[^,]+)(,|\.|$)/;

export interface Mark {
  readonly naming: NamingName;
  /** The name that shows it. */
  readonly name: string;
}

/** In a repo that mirrors the home, one stray name such as `dot_product.py` is no mark. */
export function markAmong(names: readonly string[]): Mark | undefined {
  const special = names.find((name) => name.startsWith(".chezmoi"));
  const encoded = names.find((name) => CHEZMOI_NAME.test(name));
  const isSure = names.includes(".chezmoiroot") || (special && encoded) || !names.some(isSurelyDotfile);
  const name = special ?? encoded;
  if (name && isSure) return { naming: "chezmoi", name };
  const alternate = names.find((name) => YADM_NAME.test(name));
  return alternate ? { naming: "yadm", name: alternate } : undefined;
}
