import type { Sent } from "../apply/journal.ts";
import type { Draft } from "../plan/draft.ts";

/** What a planner may say about its run, besides the plan. */
export interface RunDetails {
  readonly undoes?: number;
  readonly sent?: Sent;
  /** Called under the lock just before the plan is applied, and never in a dry run. */
  readonly prepare?: () => Promise<void>;
}

/** What a command wants, as additions to a draft. It may be called more than once. */
export type Planner = (draft: Draft) => void | RunDetails | Promise<void | RunDetails>;

/** Several planners as one plan, each seeing what those before it will do. */
export function together(planners: readonly Planner[]): Planner {
  return async (draft) => {
    let details: RunDetails = {};
    const preparations: NonNullable<RunDetails["prepare"]>[] = [];
    for (const planner of planners) {
      const { prepare, ...rest } = await planner(draft) ?? {};
      details = { ...details, ...rest };
      if (prepare) preparations.push(prepare);
    }
    return {
      ...details,
      async prepare() {
        for (const prepare of preparations) await prepare();
      },
    };
  };
}
