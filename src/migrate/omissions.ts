import type { Notice } from "../source/entry.ts";
import type { Description } from "./description.ts";
import { shortName } from "./write_manifest.ts";

export function omissionNotices(description: Description): Notice[] {
  return description.omissions.map(({ file, key, reason }) => ({
    message: `not carried over: ${shortName(description, file)}: ${key}: ${reason}`,
  }));
}

/** All that the user should be told, whether or not the manifest has it too. */
export function notesOf({ notes, machineNotes }: Description): string[] {
  return [...notes, ...machineNotes];
}
