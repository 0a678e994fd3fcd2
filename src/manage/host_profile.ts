/** The profile that the host's name has picked is noted, so that it outlasts a change of that name. */
import { addNotes, removeNotes } from "../apply/notes.ts";
import type { Context } from "./context.ts";

export function noteHostProfiles({ store, cache: { hostProfiles } }: Context): void {
  if (hostProfiles.size === 0) return;
  removeNotes(store, "host profile", (name) => !hostProfiles.has(name));
  addNotes(store, "host profile", [...hostProfiles]);
}
