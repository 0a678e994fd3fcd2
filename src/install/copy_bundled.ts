import { isCheckout } from "../git/run.ts";
import { type Context, modulesFolder, requireRepo } from "../manage/context.ts";
import type { Planner } from "../manage/planner.ts";
import { writeThrough } from "../plan/folders.ts";
import { utf8 } from "../system/bytes.ts";
import { child, isWithin } from "../system/path.ts";
import { BUNDLED } from "./bundled.ts";
import { readModules } from "./modules.ts";

/** `install --init`: copies the bundled modules into the repo, but for any that it has under the same name. */
export function copyBundled(context: Context): Planner {
  const { repo } = context;
  const folder = modulesFolder(context, repo);
  return (draft) => {
    requireRepo(draft, repo);
    const present = readModules(draft, folder).map(({ name }) => name);
    for (const [fileName, text] of Object.entries(BUNDLED)) {
      if (present.includes(fileName.replace(/^\d+-|\.toml$/g, ""))) continue;
      const path = child(folder, fileName);
      writeThrough(draft, path, utf8(text));
      if (isWithin(repo, path) && isCheckout(repo)) draft.stage(repo, path);
    }
  };
}
