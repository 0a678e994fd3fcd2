/** A git folder whose work tree is the home. Its clone mirrors the home, so there is little to say. */
import { isGitFolder } from "../../git/git_folder.ts";
import { Failure } from "../../system/errors.ts";
import { Description } from "../description.ts";
import { isYadms } from "../home_repo/find.ts";
import type { OldRepo, Reader, Sign } from "../reader.ts";

function detect({ disk, folder }: OldRepo): Sign | undefined {
  return isGitFolder(disk, folder) && !isYadms(disk, folder) ? { path: folder, kind: "config" } : undefined;
}

/** Each file and link is placed as git would check it out. */
export function describeCheckout({ disk, folder, home }: OldRepo): Description {
  if (isGitFolder(disk, folder)) {
    throw new Failure(
      `${folder} is a git folder, and has no files`,
      "name that folder itself: dotfiler migrate FOLDER",
    );
  }
  const description = new Description(folder, home);
  Object.assign(description.manifest, { mirror: undefined, keep_links: true });
  return description;
}

export const bare: Reader = {
  name: "bare",
  looksFor: "a git folder whose work tree is the home",
  detect,
  read: describeCheckout,
};
