/** For work whose failure is an answer: a config of another tool, or a template that cannot be rendered. */
import { Failure } from "../../system/errors.ts";

export function attempt<Result>(work: () => Result): Result | Failure {
  try {
    return work();
  } catch (error) {
    if (error instanceof Failure) return error;
    throw error;
  }
}
