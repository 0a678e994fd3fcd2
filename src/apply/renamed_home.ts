/**
 * What was stored while the home had another path is read as if it had always had this one. The text of a link stays
 * as it was, since that is what is on disk.
 */
import type { Action, Step } from "../plan/plan.ts";
import type { Recorded } from "../plan/record.ts";
import { isWithin, type Path, rebase } from "../system/path.ts";
import type { Store } from "./store.ts";

export class Renaming {
  constructor(private readonly from: Path, private readonly to: Path) {}

  path(path: Path): Path {
    return isWithin(this.from, path) ? rebase(path, this.from, this.to) : path;
  }

  recorded(recorded: Recorded): Recorded {
    if (recorded.kind === "folder") return recorded;
    return { ...recorded, repo: this.path(recorded.repo), source: this.path(recorded.source) };
  }

  #step(step: Step): Step {
    const path = this.path(step.path);
    return step.kind === "rename" ? { ...step, path, to: this.path(step.to) } : { ...step, path };
  }

  action(action: Action): Action {
    return {
      ...action,
      path: this.path(action.path),
      to: action.to && this.path(action.to as Path),
      steps: action.steps.map((step) => this.#step(step)),
      records: action.records.map(({ path, before, after }) => ({
        path: this.path(path),
        before: before && this.recorded(before),
        after: after && this.recorded(after),
      })),
    };
  }
}

/** Undefined if the file was written for the home as it is. */
export function renamingFrom(storedHome: unknown, { home }: Store): Renaming | undefined {
  return typeof storedHome === "string" && storedHome !== home
    ? new Renaming(storedHome as Path, home)
    : undefined;
}
