import type { Form } from "../../source/entry.ts";

/** What `list` calls a form. Scripts read these names. */
export function formName(form: Form): string {
  switch (form.kind) {
    case "link":
    case "hardlink":
      return form.kind;
    case "file":
      if (form.part) return form.part.format.name === "block" ? "block" : "merge";
      return form.isOnce ? "once" : form.origin;
    case "unavailable":
      return "secret";
  }
}
