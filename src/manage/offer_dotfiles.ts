import type { Question } from "../plan/plan.ts";
import type { Notice } from "../source/entry.ts";
import { scanHome } from "../source/scan.ts";
import type { Path } from "../system/path.ts";
import { plural } from "../system/words.ts";
import type { Context } from "./context.ts";
import { ingest } from "./ingest.ts";
import { ownFiles } from "./own_files.ts";
import type { Planner } from "./planner.ts";
import { wantedIn } from "./read_repos.ts";

export interface Offer extends Question {
  /** Those that a yes would take. */
  readonly files: readonly Path[];
}

export function isOffer(question: Question): question is Offer {
  return question.kind === "offer";
}

/** `setup -s`: asks about each dotfile in the home, and ingests those that are accepted. */
export function offer(context: Context, passedOver: (notice: Notice) => void): Planner {
  let reported = false;
  return async (draft) => {
    const { entries, layout } = await wantedIn(context, draft);
    const tracked = new Set(entries.map(({ target }) => target));
    const { own, local } = ownFiles(context, draft);
    const scan = scanHome(draft, {
      home: context.home,
      rules: layout.rules,
      avoid: [...context.repos, ...own, ...local],
      isTracked: (path) => tracked.has(path),
    });
    for (const { path, reason } of reported ? [] : scan.passedOver) {
      passedOver({ message: `passed over ${path}: ${reason}` });
    }
    reported = true;

    const accepted = scan.candidates.flatMap(({ path, files }): readonly Path[] => {
      const reason = files[0] === path ? "a file" : `a folder with ${plural(files.length, "file")}`;
      const question: Offer = { kind: "offer", path, reason, choices: ["take"], files };
      return draft.ask(question) === "take" ? files : [];
    });
    await ingest(context, accepted)(draft);
  };
}
