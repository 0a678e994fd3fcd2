import type { Entry } from "../../source/entry.ts";

/** What `list` calls a form. Scripts read these names. */
export function formName({ form, external }: Pick<Entry, "form" | "external">): string {
  if (external) return "external";
  switch (form.kind) {
    case "link":
    case "hardlink":
      return form.kind;
    case "file":
      if (form.part) return form.part.format.name === "block" ? "block" : "merge";
      if (form.usesVault) return "secret";
      return form.isOnce ? "once" : form.origin;
    case "unavailable":
      return "secret";
  }
}
